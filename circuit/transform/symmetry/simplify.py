"""Symmetry breaking as a preprocessing step.

Units and pure variables go first. They treat symmetric variables alike, unlike merging and elimination, and
where they empty a block, the symmetries of its two neighbours can be broken together. Gate recovery cuts both
ways: it lets counters be seen through, but takes one variable out of an exactly-one constraint. So the
formula is tried with it and without.
"""

from collections import Counter

from circuit.formula import Formula
from circuit.steps import Steps
from circuit.transform.gates.choices import chained
from circuit.transform.gates.recover import recover_gates_in_steps
from circuit.transform.gates.simplify import rewrite
from circuit.transform.symmetry.breaking import break_symmetries
from circuit.verdict import Reduction, Want

OBJECTS = "interchangeable objects"


def preprocess_symmetries(
    formula: Formula,
    want: Want,
    statistics: Counter[str] | None = None,
    *,
    effort: float = 1,
    inner: bool = True,
    recover: bool = True,
    fewest_objects: int = 0,
    claims: bool = False,
) -> Steps[Reduction]:
    """The very same formula unless the outermost block has that many interchangeable objects."""

    def attempt(start: Reduction, counts: Counter[str], inner: bool) -> Steps[Reduction | None]:
        rewritten = yield from rewrite(start.formula, want, counts, ("unit", "pure"), effort)
        broken = yield from break_symmetries(
            rewritten.formula, want, counts, effort=effort, inner=inner, claims=claims
        )
        return None if broken.formula is rewritten.formula else chained(formula, [start, rewritten, broken])

    same = recovered = Reduction(formula)
    counts, plain_counts = Counter[str](), Counter[str]()
    if recover:
        recovered = yield from recover_gates_in_steps(formula, want, counts, effort=effort)
    best = yield from attempt(recovered, counts, inner)
    if recovered.formula is not formula:
        plain = yield from attempt(same, plain_counts, inner=False)
        if plain_counts[OBJECTS] > counts[OBJECTS]:
            best, counts = plain, plain_counts
    if best is None or counts[OBJECTS] < fewest_objects:
        return same
    if statistics is not None:
        statistics.update(counts)
    return best
