"""Moves an existential variable out to the blocks that determine it (Reeves, Heule and Bryant).

By Padoa's method: some blocks determine a variable if it has the same value in any two models of the matrix
that agree on them. Its owner then loses nothing by choosing it right after those. No function is computed, so
there is no way back for a universal strategy, which may look at the variable too early.
"""

from collections import Counter

from circuit.formula import TRUE, Block, Formula, merged
from circuit.sat.solver import CircuitSat
from circuit.steps import Steps, within
from circuit.verdict import Reduction

CONFLICTS = 300
STEPS_PER_CONFLICT = 30
MOST_UNDECIDED = 5  # calls, after which the matrix counts as too hard


def move_outward(formula: Formula, statistics: Counter[str], budget: float) -> Steps[Reduction]:
    """Keeps the value and the move."""
    places: dict[int, int] = {}
    if sum(block.exists for block in formula.prefix) > 1:
        yield from within(budget, find_places(formula, places, budget))
    if not places:
        return Reduction(formula)
    statistics["variables moved outward"] += len(places)
    blocks = [
        Block(exists, [v for v in variables if v not in places]) for exists, variables in formula.prefix
    ]
    for variable, level in places.items():
        blocks[level].variables.append(variable)
    return Reduction(formula._replace(prefix=merged(blocks)))


def find_places(formula: Formula, places: dict[int, int], budget: float) -> Steps[None]:
    dag, size = formula.dag, formula.dag.size([formula.root])
    if formula.root <= TRUE or 10 * size > budget:
        return
    twins = {variable: dag.variable() for variable in dag.support([formula.root])}
    solver, undecided = CircuitSat(dag), 0
    solver.require(formula.root)
    solver.require(dag.substitute([formula.root], twins)[0])
    yield 2 * size

    def equate(variable: int) -> None:
        solver.add([variable, twins[variable] ^ 1])
        solver.add([variable ^ 1, twins[variable]])

    for level, (exists, variables) in enumerate(formula.prefix):
        for variable in twins.keys() & variables:
            equate(variable)
        later = [v for block in formula.prefix[level + 2 :: 2] for v in block.variables] if exists else []
        candidates = [v for v in reversed(later) if v in twins and v not in places]
        while candidates:
            variable = candidates.pop()
            solver.prefer([literal for v in candidates for literal in (v, twins[v] ^ 1)])
            differ = solver.solve([variable, twins[variable] ^ 1], CONFLICTS)
            yield 20 + len(candidates) // 2 + (size // 8 if differ else 0)
            if differ:
                candidates = [v for v in candidates if solver.value(v) == solver.value(twins[v])]
            elif differ is False:
                places[variable] = level
                equate(variable)
            else:
                yield CONFLICTS * STEPS_PER_CONFLICT
                if (undecided := undecided + 1) > MOST_UNDECIDED:
                    return
