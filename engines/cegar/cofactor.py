"""A second way to ask an innermost scope: the outer moves are put into its circuit, not assumed.

A nearly right move in synthesis, repair or unlocking leaves two copies of one circuit to compare. Assumptions
hide that from a SAT solver, but hashing and sweeping merge the copies.
"""

from collections import Counter
from typing import NamedTuple

from circuit.dag import Dag
from circuit.interleave import first_of
from circuit.sat.solver import CircuitSat
from circuit.sat.sweep import Sweeper
from circuit.steps import Steps
from engines.cegar.kernel import Abstraction, Assignment

PATIENCE = 10_000  # steps that the incremental solver has alone, beside those for each of its literals
STEPS_PER_LITERAL = 2
SWEEP_PER_EDGE = 10  # steps
SLICE = 5000


class Cofactor(NamedTuple):
    move: list[int] | None  # a winning one, as literals


class Cofactors:
    """Races the scope's own solver. The one that answered last gets more of the next long call."""

    def __init__(self, assignment: Assignment, abstraction: Abstraction, goal: int, variables: list[int]):
        self.assignment, self.abstraction, self.dag = assignment, abstraction, abstraction.dag
        self.goal, self.variables = goal, variables
        self.handicap = 1.0  # steps of the incremental solver for each of the cofactor's
        self.core: list[int] | None = None  # after a refutation of the cofactor: all assumptions
        self.is_started = False  # whether the cofactor has had a turn in this call

    def search(self, assumptions: list[int], backend: str, counts: Counter[str]) -> Steps[bool]:
        sat, self.core, self.is_started = self.abstraction.sat, None, False
        contenders: list[tuple[float, Steps[bool | Cofactor | None]]] = [
            (self.handicap, sat.search(assumptions)),
            (1, self.solve_cofactor(backend)),
        ]
        patience = PATIENCE + STEPS_PER_LITERAL * self.abstraction.literals
        answer = yield from first_of(contenders, head_start=patience)
        if not isinstance(answer, Cofactor):
            self.handicap *= 1.5 if self.is_started else 1
            return bool(answer)
        counts["cofactors"] += 1
        self.handicap = max(self.handicap / 2, 0.25)
        if answer.move is None:
            self.core = assumptions
            return False
        return (yield from sat.search(assumptions + list(map(self.abstraction.load, answer.move))))

    def solve_cofactor(self, backend: str) -> Steps[Cofactor]:
        """The work is done in a DAG of its own, so none of it stays."""
        self.is_started = True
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
            return Cofactor(None)
        return Cofactor([v ^ (not solver.value(images[v])) for v in self.variables if v in images])
