"""Constant and equivalent latches, by van Eijk's fixpoint (2000).

All latches with a reset start as one class, together with the constant, and each stands for whether it has
left its reset value. Random runs split the classes. Then a SAT solver looks for a state in which the classes
hold and after which they do not, until there is none. What is left is an inductive invariant.
"""

from random import Random

from circuit.formula import FALSE, TRUE
from circuit.sat.solver import CircuitSat
from circuit.sat.sweep import Simulator
from circuit.steps import Steps
from circuit.system import System
from circuit.transform.sequential.embedding import Embedding
from circuit.verdict import Reduction

RUNS = 64  # at once, each a bit
ALL = (1 << RUNS) - 1
PATIENCE = 8  # steps of the runs that split nothing


class Classes:
    def __init__(self, system: System) -> None:
        self.system, self.rng = system, Random(0)
        self.allowed = system.dag.and_(system.constraints)
        self.simulator = Simulator(system.dag, [self.allowed, *(latch.next for latch in system.latches)])
        self.free = system.inputs + system.controls
        moved = [latch.variable ^ latch.reset for latch in system.latches if latch.reset is not None]
        self.classes = [[FALSE, *moved]] if moved else []

    def leaders(self) -> dict[int, int]:
        """For each latch that is not the first of its class, the literal that it equals."""
        return {member & ~1: first ^ (member & 1) for first, *others in self.classes for member in others}

    def run(self, values: dict[int, int], patience: int) -> Steps[None]:
        """Splits by runs from states in which the classes hold. A run that breaks a constraint waits."""
        state, idle = self.system.state, 0
        while idle < patience and self.classes:
            before = self.simulator.steps
            allowed, *nexts = self.simulator.evaluate(values)
            if allowed != ALL:
                nexts = [new & allowed | values[v] & ~allowed for v, new in zip(state, nexts, strict=True)]
            values = dict(zip(state, nexts, strict=True)) | {v: self.rng.getrandbits(RUNS) for v in self.free}
            idle = 0 if self.split(values | {FALSE: 0}) else idle + 1
            yield self.simulator.steps - before + len(values) // 2

    def split(self, values: dict[int, int]) -> bool:
        parts: dict[tuple[int, int], list[int]] = {}
        for index, members in enumerate(self.classes):
            for member in members:
                parts.setdefault((index, values[member & ~1] ^ ALL * (member & 1)), []).append(member)
        has_split = len(parts) > len(self.classes)
        self.classes = [members for members in parts.values() if len(members) > 1]
        return has_split

    def refine(self) -> Steps[None]:
        system, dag = self.system, self.system.dag
        values = {v: self.rng.getrandbits(RUNS) for v in self.free + system.state}
        values |= {latch.variable: ALL * latch.reset for latch in system.latches if latch.reset is not None}
        yield from self.run(values, PATIENCE)
        while leaders := self.leaders():
            allowed, *nexts = dag.substitute([self.allowed, *(old.next for old in system.latches)], leaders)
            after = dict(zip(system.state, nexts, strict=True)) | {FALSE: FALSE}
            differences = [dag.xor(after[v], after[other & ~1] ^ (other & 1)) for v, other in leaders.items()]
            solver = CircuitSat(dag)
            solver.require(dag.and2(allowed, dag.or_(differences)))
            yield solver.literals // 2 + len(after)
            if not (yield from solver.search()):
                return
            yield from self.run(self.around(solver, leaders), 2)

    def around(self, solver: CircuitSat, leaders: dict[int, int]) -> dict[int, int]:
        """The solver's model as the first run, and in the others with a few values flipped."""
        values, bits = {FALSE: 0}, self.rng.getrandbits
        for variable in self.free + self.system.state:
            values[variable] = ALL * solver.value(variable) ^ bits(RUNS) & bits(RUNS) & bits(RUNS) & ~1
        return values | {v: values[other & ~1] ^ ALL * (other & 1) for v, other in leaders.items()}


def merge_latches(system: System, budget: float) -> Steps[Reduction[System]]:
    """The resets must be constants. Nothing is merged if the budget ends before the proof."""
    classes, dag = Classes(system), system.dag
    for steps in classes.refine():
        yield steps
        if (budget := budget - steps) < 0:
            return Reduction(system)
    if not (leaders := classes.leaders()):
        return Reduction(system)
    fact = dag.and_([dag.xor(*pair) ^ TRUE for pair in leaders.items()])
    return Embedding(system, system.substituted(leaders), fact).reduction()
