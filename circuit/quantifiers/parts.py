"""Finds the parts of a formula that can be solved on their own."""

from collections import defaultdict

from circuit.dag import Dag
from circuit.formula import AND, EXISTS, Block, Formula, merged
from circuit.quantifiers.rename import Copying
from circuit.quantifiers.traversals import Rebinder, partition
from circuit.quantifiers.tree import quantifier_tree

MOST_GROUPS = 32
LARGEST_SHARE = 0.9


def components(formula: Formula) -> tuple[bool, list[Formula]]:
    """A player who wins exactly by winning all of some prenex formulas, and those. None if it does not pay.

    Conjuncts that share only universal variables are independent, and dually. No variable of that player is
    in two parts, so strategies simply add up. Small components are grouped.
    """
    dag, player = formula.dag, not formula.root & 1
    if dag.kind(formula.root) != AND or len(formula.prefix) < 2:
        return player, []
    literals = dag.conjuncts(formula.root & ~1)
    labels, _ = partition(dag, literals, set(formula.variables(player)))
    found: defaultdict[int, list[int]] = defaultdict(list)
    for label, literal in zip(labels, literals, strict=True):
        found[label].append(literal)
    if len(found) < 2:
        return player, []
    groups: list[list[int]] = [[] for _ in range(min(len(found), MOST_GROUPS))]
    for index, members in enumerate(sorted(found.values(), key=len, reverse=True)):
        groups[index % len(groups)] += members
    if max(dag.size(group) for group in groups) > LARGEST_SHARE * dag.size(literals):
        return player, []
    return player, [formula.with_root(dag.and_(group) ^ (not player)) for group in groups]


def closed_parts(formula: Formula, most: int) -> tuple[Formula, list[int]]:
    """The formula rectified, and its innermost closed quantifier nodes; none if over `most` are closed."""
    rebinder = Rebinder(formula.dag, formula.variables(), Copying.SHARE)
    root = rebinder.run(formula.root, 4 * formula.dag.size([formula.root]) + 1000)
    if root is None or not 0 < len(rebinder.closed) <= most:
        return formula, []
    formula, closed = formula._replace(root=root), set(rebinder.closed)
    scopes = quantifier_tree(formula)
    above: set[int] = set()
    innermost = []
    for index in reversed(range(len(scopes))):
        node = scopes[index].node
        if index in above or node in closed:
            above.update(scopes[index].parents)
        if node is not None and node in closed and index not in above:
            innermost.append(node)
    return formula, innermost


def opened(dag: Dag, literal: int) -> Formula:
    """A closed literal of a rectified formula, with its leading quantifiers as the prefix."""
    blocks = []
    while dag.kind(literal) == EXISTS:
        body, *variables = dag.inputs(literal)
        blocks.append(Block(not literal & 1, variables))
        literal = body ^ literal & 1
    return Formula(dag, merged(blocks), literal)
