"""A latch that only marks the first step is left out, if other resets make up for it.

Tools that want all latches to start false add such a latch, and read each other latch as `marked and x` or,
if it was to start true, as `not marked or x`. That hides the structure of the next functions.
"""

from circuit.formula import AND
from circuit.system import System
from circuit.transform.sequential.embedding import Embedding
from circuit.verdict import Reduction


def drop_start_latch(system: System) -> Reduction[System]:
    """The resets must be constants."""
    dag = system.dag
    mark = next((old for old in system.latches if old.reset is not None and old.next == old.reset ^ 1), None)
    if mark is None:
        return Reduction(system)
    started = mark.variable ^ mark.next ^ 1
    resets = {old.variable: old.reset for old in system.latches if old.reset is not None}
    kept = resets | {mark.variable: mark.next}
    readers = [dag.inputs(node) for node in dag.cone(system.roots) if dag.kind(node) == AND]
    as_read = {x & ~1: x & 1 for inputs in readers if started in inputs for x in inputs if x != started}
    first_step = dag.substitute(system.roots, resets)
    for guessed in (kept, {variable: as_read.get(variable, reset) for variable, reset in kept.items()}):
        if dag.substitute(system.roots, guessed) == first_step:
            break
    else:
        return Reduction(system)
    latches = [old._replace(reset=guessed.get(old.variable)) for old in system.latches]
    inner = system._replace(latches=latches).substituted({mark.variable: mark.next})
    fact = dag.or2(started, dag.and_([variable ^ reset ^ 1 for variable, reset in resets.items()]))
    state = tuple(dag.ite(started, v, guessed.get(v, v)) for v in inner.state)
    return Embedding(system, inner, fact, state=state).reduction()
