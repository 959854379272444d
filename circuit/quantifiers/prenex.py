"""Prenexing with the fewest alternations, by the six strategies of Egly, Seidl, Tompits, Woltran and Zolda.

A quantifier that occurs in both polarities is copied while that stays small, which can save alternations.
Past that, each such `∃x φ(x)` is named by a variable g that its owner must be ready to defend:

    F[∃x φ(x)]  =  ∃g ∃x ∀x' (g ↔ φ(ite(g, x, x'))) ∧ F[g]  =  ∀g ∀x ∃x' (g ↔ φ(ite(g, x, x'))) → F[g]

Certificates refer to the `eu-au` result, so that must not change without a new CANONICAL_VERSION.
"""

from circuit.formula import Block, Formula, merged
from circuit.quantifiers.rename import Copying, distinct_names, rectify, rectify_within
from circuit.quantifiers.traversals import strip_quantifiers
from circuit.quantifiers.tree import Scope, quantifier_tree
from circuit.verdict import Reduction

STRATEGIES = ("eu-au", "eu-ad", "ed-au", "ed-ad", "au-ed", "ad-eu")
CANONICAL_VERSION = 1


def prenex(formula: Formula, strategy: str = "eu-au", copy_limit: int | None = None) -> Reduction:
    """The input's outermost block stays outermost, so a move needs no way back. All names are distinct."""
    if formula.is_prenex:
        return Reduction(formula)
    return Reduction(flattened(rectified(formula, copy_limit), strategy))


def rectified(formula: Formula, copy_limit: int | None = None) -> Formula:
    """Each variable bound once, and each quantifier of one polarity if the copies stay within the limit."""
    if copy_limit is None:
        copy_limit = 8 * formula.dag.size([formula.root]) + 1000
    return rectify_within(formula, Copying.BY_SIGN, copy_limit) or rectify(formula)


def flattened(tree: Formula, strategy: str = "eu-au") -> Formula:
    """The prenex form of a formula that is `rectified`."""
    scopes, root = single_polarity(tree)
    result = Formula(tree.dag, place(scopes, strategy), root)
    tree.dag.names.update(distinct_names(result))
    return result


def named_scopes(tree: Formula, flat: Formula) -> dict[int, tuple[int, dict[int, int]]]:
    """For each quantifier node of both polarities, its g and the x' for each x, in the tree `flattened`."""
    scopes = quantifier_tree(tree)
    # `single_polarity` has made them in this order.
    made = iter(sorted(set(flat.variables()).difference(*(scope.variables for scope in scopes))))
    named = (scope for scope in scopes if scope.exists is None)
    return {node: (next(made), {v: next(made) for v in variables}) for _, variables, _, node in named if node}


def decisions(prefix: list[Block]) -> int:
    return sum(len(block.variables) * later for later, block in enumerate(reversed(prefix)))


def single_polarity(formula: Formula) -> tuple[list[Scope], int]:
    """The scopes of a rectified formula, each of one kind, and the quantifier-free matrix under them."""
    dag = formula.dag
    scopes: list[Scope] = []
    depths: list[int] = []
    innermost: list[int] = []  # for each scope of the tree, where its children attach
    replacements: dict[int, int] = {}
    owners: dict[int, bool] = {}

    def add(exists: bool, variables: list[int], parents: list[int]) -> None:
        depths.append(max((depths[p] + (scopes[p].exists != exists) for p in parents), default=not exists))
        scopes.append(Scope(exists, variables, parents))

    for exists, variables, outer, node in quantifier_tree(formula):
        parents = [innermost[p] for p in outer]
        if exists is not None:
            add(exists, variables, parents)
        else:
            assert node is not None
            owner = owners[node] = not parents or bool(scopes[max(parents, key=depths.__getitem__)].exists)
            claim = replacements[node] = dag.variable()
            challenges = [dag.variable(dag.names.get(v)) for v in variables]
            replacements.update((v, dag.ite(claim, v, c)) for v, c in zip(variables, challenges, strict=True))
            add(owner, [claim, *variables], parents)
            add(not owner, challenges, [len(scopes) - 1])
        innermost.append(len(scopes) - 1)

    root, bodies = strip_quantifiers(dag, formula.root, replacements)
    # The first false claim decides the game, and an inner claim is judged before those that rest on it.
    for node, body in reversed(bodies.items()):
        lie = dag.xor(replacements[node], body)
        root = dag.and2(lie ^ 1, root) if owners[node] else dag.or2(lie, root)
    return scopes, root


def place(scopes: list[Scope], strategy: str) -> list[Block]:
    """The prefix: one kind as far up or down as the fewest blocks allow, then the other around it.

    The strategy `auto` is the one of the six that leaves the fewest decisions in front of each alternation.
    """
    if strategy == "auto":
        return min((place(scopes, name) for name in STRATEGIES), key=decisions)
    lead = max(up(scopes, True, {}), default=0) <= max(up(scopes, False, {}), default=0)
    last = max(up(scopes, lead, {}), default=0)

    def levels(direction: str, fixed: dict[int, int]) -> list[int]:
        return up(scopes, lead, fixed) if direction == "u" else down(scopes, lead, fixed, last)

    first = levels(strategy[1], {})
    fixed = {i: first[i] for i, scope in enumerate(scopes) if scope.exists == (strategy[0] == "e")}
    blocks = [Block(lead == (level % 2 == 0), []) for level in range(last + 1)]
    for scope, level in zip(scopes, levels(strategy[4], fixed), strict=True):
        blocks[level].variables.extend(scope.variables)
    return merged(Block(exists, sorted(variables)) for exists, variables in blocks)


def up(scopes: list[Scope], lead: bool, fixed: dict[int, int]) -> list[int]:
    """Each scope's first possible block. Even blocks are existential if `lead`."""
    levels: list[int] = []
    for i, scope in enumerate(scopes):
        level = max((levels[p] for p in scope.parents), default=0)
        levels.append(fixed.get(i, level + (level + (scope.exists != lead)) % 2))
    return levels


def down(scopes: list[Scope], lead: bool, fixed: dict[int, int], last: int) -> list[int]:
    levels = [last] * len(scopes)
    for i in reversed(range(len(scopes))):
        levels[i] = fixed.get(i, levels[i] - (levels[i] + (scopes[i].exists != lead)) % 2)
        for parent in scopes[i].parents:
            levels[parent] = min(levels[parent], levels[i])
    return levels
