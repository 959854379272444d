"""A latch that is a bad state of a game by itself is replaced by its next function, one step earlier.

Most games keep their error in such a latch, which hides how the error is made up. A model is left alone, so
that the length of its traces stays the same.
"""

from circuit.formula import FALSE
from circuit.system import System
from circuit.transform.sequential.embedding import Embedding
from circuit.verdict import Reduction


def retime_errors(system: System) -> Reduction[System]:
    """The resets must be constants."""
    if system.constraints or not system.controls:  # a constraint may fail in the step between
        return Reduction(system)
    dag = system.dag
    safe = set(dag.conjuncts(dag.or_(system.bad) ^ 1))
    errors = [old for old in system.latches if old.reset is not None and old.variable ^ old.reset ^ 1 in safe]
    if not errors:
        return Reduction(system)
    resets = {latch.variable: latch.reset or FALSE for latch in errors}
    earlier = system._replace(bad=system.bad + [latch.next ^ resets[latch.variable] for latch in errors])
    lost = dag.or_([variable ^ reset for variable, reset in resets.items()])
    return Embedding(system, earlier.substituted(resets), lost=lost).reduction()
