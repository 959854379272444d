"""Dependencies that are fewer than the prefix's: those of the quantifier tree, and those of a scheme.

Either way the winner has a strategy that keeps to them, which makes reduction by them sound. Literals are
merged only as the prefix allows, whatever the dependencies: anything more is unsound for a tree.
"""

from circuit.formula import Formula
from circuit.quantifiers.prenex import place, single_polarity
from circuit.quantifiers.rename import Copying, rectify, rectify_within
from circuit.quantifiers.tree import Scope
from circuit.steps import Steps
from engines.qcdcl.encoding import EXISTENTIAL, Encoding
from engines.qcdcl.kernel import Paths, Relation

MOST_PAIRS = 1 << 30  # a relation takes one bit a pair; past this the prefix has to do
SCHEME_STEPS = 2_000_000  # variables that are left after that keep the dependencies of the prefix


def prenex_with_tree(formula: Formula, strategy: str) -> tuple[Formula, list[Scope]]:
    limit = 8 * formula.dag.size([formula.root]) + 1000
    scopes, root = single_polarity(rectify_within(formula, Copying.BY_SIGN, limit) or rectify(formula))
    return Formula(formula.dag, place(scopes, strategy), root), scopes


def fits(encoding: Encoding) -> bool:
    return len(encoding.origin) * encoding.inputs <= MOST_PAIRS


def by_tree(encoding: Encoding, scopes: list[Scope]) -> Steps[Relation]:
    """A variable depends on the scopes around it, and a gate on its inputs."""
    relation, dag = Relation(len(encoding.origin), encoding.inputs), encoding.formula.dag
    numbers = [[encoding.number[v] for v in scope.variables] for scope in scopes]
    for scope, own in zip(scopes, numbers, strict=True):
        relation.inherit(own, [number for parent in scope.parents for number in numbers[parent]])
    for player in range(2):
        number_of = dict(encoding.number)
        for gate in encoding.gates(player):
            number_of[encoding.origin[gate]] = gate
            relation.inherit([gate], [number_of[edge & ~1] for edge in dag.inputs(encoding.origin[gate])])
            yield 2
    return relation


def by_scheme(encoding: Encoding, resolving: bool) -> Steps[Relation]:
    """Each player's variables, as they depend on the other's in that player's clauses.

    A plain PCNF has one set of clauses, and that serves both.
    """
    relation, depth = Relation(len(encoding.origin), encoding.inputs), encoding.depth
    paths = [Paths(clauses, depth, player, resolving) for player, clauses in enumerate(encoding.clauses)]
    deepest, left = max(depth), SCHEME_STEPS
    unrelated: dict[int, list[int]] = {}
    for source in encoding.number.values():
        if depth[source] == deepest:
            continue
        if left < 0:
            unrelated.setdefault(depth[source], []).append(source)
            continue
        steps = paths[1 - depth[source] % 2 if encoding.is_dual else EXISTENTIAL].relate(source, relation)
        left -= steps
        yield steps
    for block, sources in unrelated.items():
        pin(encoding, relation, sources, block)
        yield len(depth) // 8
    return relation


def pin(encoding: Encoding, relation: Relation, sources: list[int], block: int) -> None:
    """Lets every variable after that block depend on these variables of it."""
    relation.inherit([number for number, depth in enumerate(encoding.depth) if depth > block], sources)
