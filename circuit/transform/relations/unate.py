"""An output is unate if one of its values satisfies the relation wherever the other does.

It then takes that value. This is the first phase of BFSS (Akshay, Chakraborty, Goel, Kulal and Shah 2018).
Fixing one output can make others unate, so the test is repeated.
"""

from collections import Counter

from circuit.formula import FALSE, TRUE
from circuit.sat.solver import CircuitSat
from circuit.steps import Steps
from circuit.transform.relations.partial import Partial

CONFLICTS = 300
STEPS_PER_CONFLICT = 20


def assign_unate(partial: Partial, statistics: Counter[str]) -> Steps[None]:
    found = True
    while found:
        found = False
        for output in partial.open_outputs():
            value = yield from better_value(partial, output)
            if value is not None:
                statistics["unate outputs"] += 1
                partial.choose({output: value})
                found = True


def better_value(partial: Partial, output: int) -> Steps[int | None]:
    dag, solver = partial.dag, CircuitSat(partial.dag)
    sides = [dag.substitute([partial.root], {output: value})[0] for value in (FALSE, TRUE)]
    yield dag.size(sides) // 10
    for value in (FALSE, TRUE):
        loaded = solver.literals
        is_worse = solver.solve([sides[value] ^ 1, sides[value ^ 1]], CONFLICTS)
        yield 50 + (solver.literals - loaded) // 2 + (is_worse is None) * CONFLICTS * STEPS_PER_CONFLICT
        if is_worse is False:
            return value
    return None
