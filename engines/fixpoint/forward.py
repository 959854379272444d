"""The reachable states of a model as BDDs, ring by ring, with a partitioned transition relation.

The latches' relations are joined into clusters. An image takes those in one at a time, and quantifies each
variable as soon as no further cluster reads it (Burch, Clarke and Long 1991).
"""

from collections import Counter

from circuit.bdd.space import Function, Space
from circuit.steps import Steps
from circuit.system import Invariant, System, Trace
from circuit.verdict import Verdict
from engines.fixpoint.symbolic import SymbolicWork, conditions, variable_order

CLUSTER = 2000  # nodes


class Reachable:
    """`ring` holds the states that the last step reached first, and `seen` all so far."""

    def __init__(self, system: System, roots: list[int], limit: int) -> None:
        """Only what influences the roots and the constraints is followed."""
        order = variable_order(system, roots + system.constraints)
        used = set(order)
        self.system, self.latches = (
            system,
            {old.variable: old for old in system.latches if old.variable in used},
        )
        self.primed = {variable: system.dag.variable() for variable in order if variable in self.latches}
        pairs = [(v, self.primed[v]) if v in self.primed else (v,) for v in order]
        self.space = Space(system.dag, [variable for pair in pairs for variable in pair], limit)
        self.inputs = [variable for variable in system.inputs if variable in used]
        self.allowed = self.ring = self.seen = self.space.true
        self.schedule: list[tuple[Function, list[int]]] = []  # clusters, and the variables that go with each

    def start(self) -> Steps[None]:
        self.allowed, self.ring = yield from conditions(self.system, self.space)
        self.seen = self.ring

    def clusters(self) -> Steps[list[Function]]:
        space, clusters = self.space, [self.allowed]
        nexts = yield from space.build([self.latches[variable].next for variable in self.primed])
        for primed in reversed(self.primed.values()):
            relation = yield from space.equal(space.variable(primed), nexts.pop())
            joined = (
                (yield from space.and_(clusters[-1], relation)) if relation.size() < CLUSTER else relation
            )
            if joined.size() < CLUSTER:
                clusters[-1] = joined
            else:
                clusters.append(relation)
        return clusters

    def plan(self) -> Steps[None]:
        """Next comes the cluster after which most variables go, less those that it brings in."""
        clusters, present, gone = (yield from self.clusters()), set(self.latches), set(self.primed.values())
        supports = {cluster: set(cluster.support()) for cluster in clusters}
        readers = Counter(variable for support in supports.values() for variable in support - gone)
        self.schedule = [(self.space.true, [variable for variable in self.latches if not readers[variable]])]
        while supports:
            leaving = {each: [v for v in support if readers[v] == 1] for each, support in supports.items()}
            best = max(supports, key=lambda each: len(leaving[each]) - len(supports[each] - present))
            self.schedule.append((best, leaving[best]))
            present |= supports[best]
            readers.subtract(supports.pop(best))
            yield sum(map(len, supports.values())) // 8

    def advance(self) -> Steps[None]:
        space = self.space
        if not self.schedule:
            yield from self.plan()
        image = yield from space.simplified(self.ring, (yield from space.or_(self.ring, ~self.seen)))
        for cluster, leaving in self.schedule:
            image = yield from space.exists(leaving, image, cluster)
        image = yield from space.compose(image, {new: space.variable(v) for v, new in self.primed.items()})
        self.ring = yield from space.and_(image, ~self.seen)
        self.seen = yield from space.or_(self.seen, self.ring)

    def step_into(self, ring: Function, state: set[int]) -> Steps[Function]:
        """The states of the ring, with inputs, that lead to the state where just those latches are true."""
        space = self.space
        values = {new: space.true if v in state else ~space.true for v, new in self.primed.items()}
        for cluster, _ in self.schedule:
            ring = yield from space.and_(ring, (yield from space.compose(cluster, values)))
        return ring


class Forward(SymbolicWork):
    def decide(self, system: System) -> Steps[Verdict]:
        states, rings = Reachable(system, system.bad, int(self.options["nodes"])), list[Function]()
        yield from states.start()
        [bad] = yield from states.space.build(
            [system.dag.and_([system.dag.or_(system.bad), *system.constraints])]
        )
        while states.ring:
            if failing := (yield from states.space.and_(states.ring, bad)):
                return Verdict(False, evidence=(yield from trace_to(failing, rings, states)))
            rings.append(states.ring)
            self.reached["depth"] = len(rings)
            yield from states.advance()
        return Verdict(True, evidence=Invariant(system.signals(), [], states.seen.gate(), []))


def trace_to(failing: Function, rings: list[Function], states: Reachable) -> Steps[Trace]:
    system, ones = states.system, [failing.example()]
    for ring in reversed(rings):
        ones.append((yield from states.step_into(ring, ones[-1])).example())
    start = [latch.variable in ones[-1] or bool(latch.reset) for latch in system.latches]
    return Trace(start, [[variable in step for variable in system.inputs] for step in reversed(ones)])
