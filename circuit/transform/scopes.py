"""Eliminates small scopes: a quantifier whose BDD is small becomes a quantifier-free circuit.

Inner scopes go first, so a nest collapses as far as its BDDs stay small, and the rest is left for a search.
The root keeps its function, so a move needs no way back. The eliminated variables get no strategy.
"""

from collections import Counter

from circuit.bdd.manager import MOST_VARIABLES
from circuit.bdd.symbolic import Evaluator, Overflow
from circuit.dag import Dag
from circuit.formula import AND, EXISTS, FALSE, VAR, XOR, Formula
from circuit.quantifiers.traversals import has_edges
from circuit.steps import Steps
from circuit.verdict import Reduction

# Each of these is multiplied by the effort.
SCOPE_STEPS = 60_000  # for one scope
WASTED_STEPS = 100_000  # for all scopes that stay
LARGEST_BODY = 6000  # edges
SMALL_RESULT = 300  # BDD nodes, beside one for each edge of the body

MOST_NODES = 4_000_000
FIRST_REORDERING = 4000  # nodes
STEPS_PER_NODE = 3  # for a node that Python visits


def eliminate_scopes(formula: Formula, statistics: Counter[str], effort: float = 1) -> Steps[Reduction]:
    """The very same formula if no scope is small."""
    if formula.is_prenex:
        return Reduction(formula)
    dag, eliminator = formula.dag, Eliminator(formula.dag, effort)
    images: dict[int, int] = {}
    for node in filter(dag.quantified, dag.cone([formula.root])):
        inputs = [images.get(edge & ~1, edge & ~1) ^ edge & 1 for edge in dag.inputs(node)]
        yield STEPS_PER_NODE
        if dag.kind(node) == AND:
            images[node] = dag.and_(inputs)
        elif dag.kind(node) != EXISTS:
            images[node] = dag.xor(*inputs) if dag.kind(node) == XOR else dag.ite(*inputs)
        else:
            images[node] = dag.quantify(True, inputs[1:], inputs[0])
            if dag.quantified(images[node]) and not dag.quantified(inputs[0]):
                images[node] = yield from eliminator.eliminated(images[node])
                statistics["eliminated scopes"] += not dag.quantified(images[node])
    root = images[formula.root & ~1] ^ formula.root & 1
    return Reduction(formula if root == formula.root else formula._replace(root=root))


class Eliminator:
    """All scopes share one variable order, so that an inner result is as small in the scope around it."""

    def __init__(self, dag: Dag, effort: float) -> None:
        self.dag, self.effort = dag, effort
        self.wasted = 0
        self.ranks: dict[int, tuple[int, int]] = {}  # of a variable: its group, and its place in that

    def eliminated(self, scope: int) -> Steps[int]:
        """The scope, whose body has no quantifier, as a circuit; or else as it is."""
        dag, effort = self.dag, self.effort
        if self.wasted > WASTED_STEPS * effort or has_edges(dag, [scope], int(LARGEST_BODY * effort)):
            return scope
        cone = dag.cone([scope])
        spent = STEPS_PER_NODE * len(cone)
        yield spent
        order = self.order(cone)
        if len(order) <= MOST_VARIABLES:
            evaluator = Evaluator(dag, order, MOST_NODES, groups={})
            evaluator.reorder_at = FIRST_REORDERING
            work = evaluator.evaluate(scope)
            try:
                while spent < SCOPE_STEPS * effort:
                    spent += (steps := next(work))
                    yield steps
            except Overflow:
                pass
            except StopIteration as end:
                evaluator.bdd.keep([end.value])
                if evaluator.bdd.live <= SMALL_RESULT * effort + dag.size([scope]):
                    self.ranks.update(zip(evaluator.order, [self.ranks[v] for v in order], strict=True))
                    yield STEPS_PER_NODE * evaluator.bdd.live
                    return as_circuit(evaluator, end.value)
        self.wasted += spent
        return scope

    def order(self, cone: list[int]) -> list[int]:
        """A new variable follows a known one that it meets in the nearest gate, as the bits of words do."""
        dag, ranks = self.dag, self.ranks
        groups: dict[int, int] = {}
        for node in cone:
            if node in ranks:
                groups[node] = ranks[node][0]
            elif known := [groups[edge & ~1] for edge in dag.inputs(node) if edge & ~1 in groups]:
                groups[node] = max(known)
        for node in reversed(cone):
            if node in groups and dag.kind(node) != EXISTS:
                for edge in dag.inputs(node):
                    groups.setdefault(edge & ~1, groups[node])
        variables = [node for node in cone if dag.kind(node) == VAR]
        for variable in variables:
            ranks.setdefault(variable, (groups.get(variable, len(ranks)), len(ranks)))
        return sorted(variables, key=ranks.__getitem__)


def as_circuit(evaluator: Evaluator, root: int) -> int:
    """One multiplexer for each node of the BDD."""
    bdd, gates = evaluator.bdd, {FALSE: FALSE}
    nodes = {edge & ~1 for edge in bdd.paths(root, len(evaluator.order))} - {FALSE}
    for node in sorted(nodes, key=lambda node: (-bdd.top(node), node)):
        level = bdd.top(node)
        _, low, high = (gates.get(edge & ~1, FALSE) ^ edge & 1 for edge in bdd.paths(node, level + 1))
        gates[node] = evaluator.dag.ite(evaluator.order[level], high, low)
    return gates[root & ~1] ^ root & 1
