"""Reset functions become a constraint, under one more latch that is set in the first step alone."""

from circuit.formula import FALSE, TRUE
from circuit.system import Latch, System
from circuit.transform.sequential.embedding import Embedding
from circuit.verdict import Reduction


def constant_resets(system: System) -> Reduction[System]:
    """The new latch is the last."""
    dag = system.dag
    functions = {variable: reset for variable, _, reset in system.latches if reset and reset != TRUE}
    if not functions:
        return Reduction(system)
    first = dag.variable()
    premise = dag.or2(first ^ 1, dag.and_([dag.xor(*pair) ^ 1 for pair in functions.items()]))
    latches = [old._replace(reset=None) if old.variable in functions else old for old in system.latches]
    latches.append(Latch(first, FALSE, TRUE))
    inner = system._replace(latches=latches, constraints=[*system.constraints, premise])
    return Embedding(system, inner, premise=premise).reduction()
