"""A goal in which only one player still has variables is a question for a SAT solver."""

from circuit.dag import Dag
from circuit.sat.solver import CircuitSat
from circuit.steps import Steps
from engines.split.scopes import Goal

SOLVERS_KEPT = 32


class Leaves:
    def __init__(self, dag: Dag) -> None:
        self.dag = dag
        self.solvers: dict[tuple[Goal, bool], CircuitSat] = {}

    def solver(self, goal: Goal, mover: bool) -> CircuitSat:
        dag, solver = self.dag, self.solvers.pop((goal, mover), None)
        if solver is None:
            solver = CircuitSat(dag)  # to which a quantifier, solved or irrelevant, is an input
            solver.require(dag.and_(goal.conjuncts) ^ (mover != goal.player))
        if len(self.solvers) >= SOLVERS_KEPT:
            del self.solvers[next(iter(self.solvers))]
        self.solvers[goal, mover] = solver
        return solver

    def solve(
        self, goal: Goal, mover: bool, assigned: list[int], variables: list[int]
    ) -> Steps[tuple[bool, list[int]]]:
        """True and the mover's winning literals, or False and the assigned literals that beat it."""
        solver = self.solver(goal, mover)
        if (yield from solver.search(assigned)):
            return True, [variable ^ (not solver.value(variable)) for variable in variables]
        return False, solver.core()
