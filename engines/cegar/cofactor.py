"""A second way to ask an innermost scope: the outer moves are put into its circuit, not assumed.

A nearly right move in synthesis, repair or unlocking leaves two copies of one circuit to compare. Assumptions
hide that from a SAT solver, but hashing and sweeping merge the copies.
"""

from collections import Counter

from circuit.dag import Dag
from circuit.sat.solver import CircuitSat
from circuit.sat.sweep import Sweeper
from circuit.steps import Steps
from engines.cegar.kernel import Abstraction, Assignment

PATIENCE = 10_000  # steps that the incremental solver has alone, beside those for each of its literals
STEPS_PER_LITERAL = 2
SWEEP_PER_EDGE = 10  # steps
SLICE = 5000


class Cofactors:
    """Races the scope's own solver. The one that answered last gets more of the next long call."""

    def __init__(self, assignment: Assignment, abstraction: Abstraction, goal: int, variables: list[int]):
        self.assignment, self.abstraction, self.dag = assignment, abstraction, abstraction.dag
        self.goal, self.variables = goal, variables
        self.handicap = 1.0  # steps of the incremental solver for each of the cofactor's
        self.core: list[int] | None = None  # after a refutation of the cofactor: all assumptions

    def search(self, assumptions: list[int], backend: str, counts: Counter[str]) -> Steps[bool]:
        sat, self.core = self.abstraction.sat, None
        incremental, cofactor = sat.search(assumptions), self.solve_cofactor(backend)
        lead, started = self.handicap * (PATIENCE + STEPS_PER_LITERAL * self.abstraction.literals), False
        while True:
            work = incremental if lead > 0 else cofactor
            started |= work is cofactor
            try:
                steps = next(work)
            except StopIteration as end:
                answer = end.value
                break
            lead += -steps if work is incremental else self.handicap * steps
            yield steps
        if work is incremental:
            self.handicap *= 1.5 if started else 1
            return bool(answer)
        counts["cofactors"] += 1
        self.handicap = max(self.handicap / 2, 0.25)
        if answer is None:
            self.core = assumptions
            return False
        return (yield from sat.search(assumptions + [self.abstraction.load(literal) for literal in answer]))

    def solve_cofactor(self, backend: str) -> Steps[list[int] | None]:
        """A winning move, as literals. The work is done in a DAG of its own, so none of it stays."""
        outer = set(self.dag.support([self.goal])).difference(self.variables)
        dag, images = Dag(), self.assignment.move(list(outer))
        [root] = dag.adopt(self.dag, [self.goal], images)
        yield self.abstraction.literals // 10
        sweeper, reported = Sweeper(dag, [root], SWEEP_PER_EDGE * dag.size([root])), 0
        while sweeper.run(SLICE):
            yield sweeper.steps - reported
            reported = sweeper.steps
        solver = CircuitSat(dag, backend)
        solver.require(sweeper.result(root))
        yield solver.literals // 5
        if not (yield from solver.search()):
            return None
        return [v ^ (not solver.value(images[v])) for v in self.variables if v in images]
