"""The quantifier tree: which quantifier lies in the scope of which. Shared gates make it a DAG."""

from typing import NamedTuple

from circuit.formula import Formula
from circuit.quantifiers.traversals import nearest_quantifiers


class Scope(NamedTuple):
    exists: bool | None  # as seen from the output; None if it occurs in both polarities
    variables: list[int]
    parents: list[int]  # indices of the nearest enclosing scopes
    node: int | None = None  # the quantifier node; None for a block of the prefix


def quantifier_tree(formula: Formula) -> list[Scope]:
    """The blocks of the prefix, then all quantifier nodes. A scope comes after its parents."""
    dag = formula.dag
    scopes = [Scope(b.exists, b.variables, [i - 1] if i else []) for i, b in enumerate(formula.prefix)]
    if formula.is_prenex:
        return scopes
    below = {formula.root: nearest_quantifiers(dag, formula.root)}  # by body
    nodes: set[int] = set()
    pending = list(below[formula.root])
    while pending:
        node = pending.pop() & ~1
        if node not in nodes:
            nodes.add(node)
            body = dag.inputs(node)[0]
            if body not in below:
                below[body] = nearest_quantifiers(dag, body)
                pending.extend(below[body])

    signs: dict[int, set[int]] = {node: set() for node in nodes}
    parents: dict[int, list[int]] = {node: [] for node in nodes}

    def pass_down(body: int, outer_signs: set[int]) -> None:
        for literal in below[body]:
            signs[literal & ~1].update(sign ^ literal & 1 for sign in outer_signs)
            if scopes and len(scopes) - 1 not in parents[literal & ~1][-1:]:
                parents[literal & ~1].append(len(scopes) - 1)

    pass_down(formula.root, {0})
    for node in sorted(nodes, reverse=True):
        body, *variables = dag.inputs(node)
        exists = None if len(signs[node]) == 2 else 0 in signs[node]
        scopes.append(Scope(exists, variables, parents[node], node))
        pass_down(body, signs[node])
    return scopes
