"""Gives a prenex formula its quantifier tree back, where its encoder has flattened one.

This is miniscoping that never copies a variable, so a strategy on the tree is one for the prefix as it is.
Only large subformulas get a quantifier of their own, since each costs an engine a SAT solver.
"""

from collections import defaultdict
from collections.abc import Generator

from circuit.formula import AND, EXISTS, Formula
from circuit.miniscope import Pusher, Request
from circuit.traversals import has_edges, partition
from circuit.tree import quantifier_tree
from circuit.verdict import Reduction

SMALLEST_SCOPE = 60  # edges
PASSES = 12  # over the formula, at most


def restore_tree(formula: Formula) -> Reduction:
    """The very same formula, unless some quantifier comes to have two of the other kind below it."""
    if not formula.is_prenex or len(formula.prefix) < 2:
        return Reduction(formula)
    dag, root = formula.dag, formula.root
    pusher = BranchPusher(dag, budget=PASSES * dag.size([root]) + 100_000)
    for exists, variables in reversed(formula.prefix[1:]):
        root = pusher.push((frozenset(variables), root ^ (not exists))) ^ (not exists)
    tree = Formula(dag, formula.prefix[:1], root)
    scopes = quantifier_tree(tree)
    alternations = sum(scopes[scope.parents[0]].exists != scope.exists for scope in scopes[1:])
    return Reduction(tree if alternations >= len(formula.prefix) else formula)


class BranchPusher(Pusher):
    def rules(self, variables: frozenset[int], body: int) -> Generator[Request, None, int]:
        dag = self.dag
        if dag.kind(body) == EXISTS and not body & 1:
            inner, *more = dag.inputs(body)
            return (yield from self.ask(variables.union(more), inner))
        if self.budget <= 0 or dag.kind(body) != AND:
            return dag.quantify(True, variables, body)
        sign = body & 1
        literals = [literal ^ sign for literal in dag.conjuncts(body ^ sign)]
        self.budget -= dag.size([body]) + 10
        components, owners = partition(dag, literals, variables)
        private: defaultdict[int, list[int]] = defaultdict(list)
        for variable, (index, is_shared) in owners.items():
            if not is_shared:
                private[index].append(variable)
        for index in list(private):
            if self.is_large([literals[index]]):
                literals[index] = yield from self.ask(frozenset(private[index]), literals[index])
                for variable in private[index]:
                    del owners[variable]

        bound: defaultdict[int, list[int]] = defaultdict(list)
        for variable, (index, _) in owners.items():
            bound[components[index]].append(variable)
        groups: defaultdict[int, list[int]] = defaultdict(list)
        for component, literal in zip(components, literals, strict=True):
            groups[component if component in bound else -1].append(literal ^ sign)
        parts = groups.pop(-1, [])
        small = [c for c in groups if not self.is_large(groups[c])]
        for component in small[1:]:
            groups[small[0]] += groups.pop(component)
            bound[small[0]] += bound[component]
        parts += [dag.quantify(True, bound[c], dag.and_(group) ^ sign) ^ sign for c, group in groups.items()]
        return dag.and_(parts) ^ sign

    def is_large(self, literals: list[int]) -> bool:
        return has_edges(self.dag, literals, SMALLEST_SCOPE)
