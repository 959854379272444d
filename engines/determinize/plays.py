"""A SAT solver that looks for plays of the universal player, given the functions on the trail."""

from circuit.dag import Dag
from circuit.sat.solver import CircuitSat
from circuit.steps import Steps
from engines.determinize.kernel import Case, Functions, Skolem

STEPS_PER_GATE = 5


class Plays:
    def __init__(self, skolem: Skolem, universals: int) -> None:
        self.dag = Dag()
        self.universals = [self.dag.variable() for _ in range(universals)]
        self.functions = Functions(skolem, self.dag, self.universals)
        self.solver = CircuitSat(self.dag)
        self.paid = 0

    @property
    def size(self) -> int:
        return self.solver.sat.variable_count

    def exclude(self, case: Case) -> None:
        self.solver.require(self.functions.covered(case) ^ 1)

    def find(self, conditions: list[int]) -> Steps[list[bool] | None]:
        """A play outside the excluded cases in which the conditions hold."""
        found = yield from self.solver.search(conditions)
        play = [self.solver.value(variable) for variable in self.universals] if found else None
        yield STEPS_PER_GATE * (self.size - self.paid) + self.size // 8 * found
        self.paid = self.size
        return play
