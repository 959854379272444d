"""A plain circuit as a question: are there values for its holes under which it is right for all inputs?

A hole is an input that the user names, or a latch that starts anywhere and keeps its value, which is how
Yosys writes `$anyconst`.
"""

import fnmatch
import re
from collections.abc import Sequence

from circuit.errors import Unsupported, suggestion
from qcir.formats.aiger import Aiger
from qcir.formats.source import Exists

INDEX = re.compile(r"\[-?\d+\]$|_\d+$")
BRACKETS = re.compile(r"\[-?\d+\]$")


def is_timeless(model: Aiger) -> bool:
    """Whether each of its steps is like the first."""
    keeps = all(latch.next == latch.literal and latch.function is None for latch in model.latches)
    return keeps and not model.justice and not model.fairness


def chosen_holes(names: Sequence[str], inputs: int, exists: Exists, file: str) -> set[int]:
    """The places of the holes among the names, which are of that many inputs and then of free latches."""
    holes = set(range(inputs, len(names)))
    if exists is None:
        return holes
    if not isinstance(exists, str | Sequence):
        if not 0 <= exists <= inputs:
            raise Unsupported(f"--exists {exists}: {file} has {inputs} inputs")
        return holes.union(range(exists))
    for pattern in exists.split(",") if isinstance(exists, str) else exists:
        if not (found := places_of(pattern, names) or places_of(pattern.strip(), names)):
            near = suggestion(pattern, dict.fromkeys(BRACKETS.sub("", name) for name in names))
            raise Unsupported(f"--exists: {file} has no input or word {pattern!r}{near}")
        holes.update(found)
    return holes


def places_of(pattern: str, names: Sequence[str]) -> list[int]:
    """The first that matches anything counts: a name, a word, or a pattern in which brackets are text."""
    wildcard = pattern.replace("[", "[[]")
    return (
        [i for i, name in enumerate(names) if name == pattern]
        or [i for i, name in enumerate(names) if BRACKETS.sub("", name) == pattern]
        or [i for i, name in enumerate(names) if INDEX.sub("", name) == pattern]
        or [i for i, name in enumerate(names) if fnmatch.filter([name, BRACKETS.sub("", name)], wildcard)]
    )


def requirement(model: Aiger, holes: set[int]) -> int:
    """All outputs hold and no bad state does, wherever the constraints hold.

    A constraint on the holes alone must hold, since values that break it would otherwise pass for a solution.
    """
    dag = model.dag
    fixed = {latch.literal: latch.start for latch in model.latches if not latch.is_free}
    goals = [*(output.literal for output in model.outputs), *(bad.literal ^ 1 for bad in model.bad)]
    assumed = dag.and_(constraint.literal for constraint in model.constraints)
    goal, assumed = dag.substitute([dag.and_(goals), assumed], fixed)
    parts = dag.conjuncts(assumed)
    on_holes = [part for part in parts if holes.issuperset(dag.support([part]))]
    return dag.and_([*on_holes, dag.or2(dag.and_(set(parts).difference(on_holes)) ^ 1, goal)])
