"""BDDs as values, for algorithms that keep many of them: a BDD lives as long as Python refers to it.

Each operation is a generator of steps. In its pauses garbage is collected and the variables are reordered.
"""

from collections.abc import Callable, Iterable, Mapping
from weakref import WeakSet

from circuit.bdd.manager import MOST_VARIABLES, Diagram, Sifter, ite, restricted
from circuit.bdd.symbolic import CALLS_PER_STEP, FUEL, SIFTED_NODES_PER_STEP, Evaluator, Overflow
from circuit.dag import Dag
from circuit.formula import FALSE, ITE, TRUE, XOR
from circuit.steps import Steps

FIRST_REORDERING = 4000  # nodes
GROWTH = 3  # of the nodes, from one reordering to the next
GARBAGE = 4  # times the nodes of the next reordering, at which it is collected
SIFTING_GROWTH = 1.1
SIFTING_PER_NODE = 2  # steps that a reordering gets before it has to pay
SIFTING_PER_STEP = 4  # of all operations so far, if it saves all nodes
LEAST_SIFTING = 20_000


class Function:
    __slots__ = ("__weakref__", "edge", "space")

    def __init__(self, space: "Space", edge: int) -> None:
        self.space, self.edge = space, edge
        space.alive.add(self)

    def __invert__(self) -> "Function":
        return Function(self.space, self.edge ^ 1)

    def __bool__(self) -> bool:
        """Whether it is true anywhere."""
        return self.edge != FALSE

    def size(self) -> int:
        return len(Diagram(self.space.bdd, self.edge))

    def support(self) -> list[int]:
        return [self.space.order[level] for level in sorted(Diagram(self.space.bdd, self.edge).levels())]

    def example(self) -> set[int]:
        """The variables that are true in one of its models."""
        return {self.space.order[level] for level in self.space.bdd.true_levels(self.edge)}

    def gate(self) -> int:
        """The same function, in the DAG."""
        return self.space.as_gate(self.edge)


class Space(Evaluator):
    """Functions of some variables of a DAG. Raises `Overflow` if there are too many of them, or of nodes."""

    def __init__(self, dag: Dag, order: list[int], limit: int) -> None:
        if len(order) > MOST_VARIABLES:
            raise Overflow
        super().__init__(dag, order, limit, {})
        self.alive: WeakSet[Function] = WeakSet()
        self.reorder_at, self.collect_at = FIRST_REORDERING, GARBAGE * FIRST_REORDERING
        self.worked = 0  # steps, but for those of reordering

    @property
    def true(self) -> Function:
        return Function(self, TRUE)

    def variable(self, literal: int) -> Function:
        return Function(self, self.bdd.node(self.levels[literal & ~1], FALSE, TRUE) ^ (literal & 1))

    def build(self, roots: list[int]) -> Steps[list[Function]]:
        functions = [Function(self, edge) for edge in (yield from self.evaluate_all(roots))]
        self.edges = {FALSE: FALSE}
        return functions

    def and_(self, a: Function, b: Function) -> Steps[Function]:
        return Function(self, (yield from self.conjoin(a.edge, b.edge)))

    def or_(self, a: Function, b: Function) -> Steps[Function]:
        return ~(yield from self.and_(~a, ~b))

    def equal(self, a: Function, b: Function) -> Steps[Function]:
        return Function(self, (yield from self.apply(lambda: ite(self.bdd, a.edge, b.edge, b.edge ^ 1))))

    def exists(self, variables: Iterable[int], a: Function, b: Function | None = None) -> Steps[Function]:
        """Of the conjunction, which is never built."""
        self.bdd.bind([self.levels[variable] for variable in variables])
        return Function(self, (yield from self.conjoin(a.edge, TRUE if b is None else b.edge, True)))

    def simplified(self, function: Function, care: Function) -> Steps[Function]:
        """The same where `care` holds, and no larger."""
        other = Function(
            self, (yield from self.apply(lambda: restricted(self.bdd, function.edge, care.edge)))
        )
        return min(other, function, key=Function.size)

    def compose(self, function: Function, mapping: Mapping[int, Function]) -> Steps[Function]:
        """With functions in place of some variables, all at once."""
        diagram = Diagram(self.bdd, function.edge)
        used = {level: self.order[level] for level in diagram.levels()}
        parts = {level: mapping[v] if v in mapping else self.variable(v) for level, v in used.items()}
        diagram.substitute({level: part.edge for level, part in parts.items()})
        yield len(diagram) // 4 + len(parts)
        return Function(self, (yield from self.apply(lambda: diagram.compose(self.bdd), diagram.needed)))

    def choose(self, relation: Function, variables: list[int], care: Function) -> Steps[dict[int, int]]:
        """Gates for the variables, over the others, that satisfy the relation where it can be and we care.

        `care` reads none of them. The lowest goes first, and reads those above until the gates are joined.
        """
        gates = {}
        relation = yield from self.simplified(relation, care)
        for variable in sorted(variables, key=self.levels.__getitem__, reverse=True):
            if_true = yield from self.exists([variable], relation, self.variable(variable))
            if_false = yield from self.exists([variable], relation, ~self.variable(variable))
            matters = yield from self.and_(care, ~(yield from self.equal(if_true, if_false)))
            choices = [
                (yield from self.simplified(if_true, matters)),
                (yield from self.simplified(~if_false, matters)),
            ]
            gates[variable] = min(choices, key=Function.size).gate()
            relation = yield from self.or_(if_true, if_false)
        return self.dag.compose(gates)

    def gate(self, node: int, operands: list[int]) -> Steps[int]:
        if self.dag.kind(node) not in (XOR, ITE):
            return (yield from super().gate(node, operands))
        first, *rest = (self.edges[literal & ~1] ^ literal & 1 for literal in operands)
        return (yield from self.apply(lambda: ite(self.bdd, first, rest[0] ^ (len(rest) == 1), rest[-1])))

    def conjoin(self, a: int, b: int, quantify: bool = False) -> Steps[int]:
        return self.apply(lambda: self.bdd.conjoin(a, b, quantify), lambda: [a, b])

    def apply(self, operation: Callable[[], int], needed: Callable[[], list[int]] = list) -> Steps[int]:
        bdd, fuel, collections = self.bdd, FUEL, 0
        while True:
            if bdd.live > self.collect_at * 1.5**collections:  # each undoes a part of the operation
                yield from self.collect(needed())
                collections += 1
            if bdd.live > self.limit:
                raise Overflow
            bdd.fuel = fuel
            result = operation()
            steps = 3 + (fuel - bdd.fuel) // CALLS_PER_STEP
            self.worked += steps
            yield steps
            if result >= 0:
                return result
            bdd.reserve(1 << min(fuel.bit_length() + 2, 22))
            fuel += fuel // 16  # the cache forgets, so a fixed amount might never be enough

    def collect(self, needed: list[int]) -> Steps[None]:
        bdd = self.bdd
        roots = [*needed, *self.held, *self.edges.values(), *(function.edge for function in self.alive)]
        self.worked += (steps := bdd.live // 30 + len(roots) // 10)
        yield steps
        bdd.keep(roots)
        if bdd.live > self.reorder_at:
            yield from self.reorder(roots)
            self.reorder_at = max(GROWTH * bdd.live, self.reorder_at * 11 // 10)
        self.collect_at = min(GARBAGE * self.reorder_at, (self.limit + bdd.live) // 2)

    def sift(self, sifter: Sifter) -> Steps[None]:
        """Goes on for as long as the nodes saved so far pay for it."""
        before = self.bdd.live
        left = LEAST_SIFTING + SIFTING_PER_NODE * before
        for level in sifter.largest_first():
            yield (steps := 1 + sifter.sift(level, SIFTING_GROWTH) // SIFTED_NODES_PER_STEP)
            left -= steps
            if left + SIFTING_PER_STEP * self.worked * (before - self.bdd.live) // before < 0:
                break
