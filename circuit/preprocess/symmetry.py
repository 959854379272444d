"""Symmetry breaking as a preprocessing step.

Units and pure variables go first. They treat symmetric variables alike, unlike merging and elimination, and
where they empty a block, the symmetries of its two neighbours can be broken together.
"""

from collections import Counter

from circuit.formula import Formula
from circuit.preprocess.gates.choices import chained
from circuit.preprocess.gates.simplify import rewrite
from circuit.steps import Steps
from circuit.symmetry import break_symmetries
from circuit.verdict import Reduction, Want


def preprocess_symmetries(
    formula: Formula,
    want: Want,
    statistics: Counter[str] | None = None,
    *,
    effort: float = 1,
    inner: bool = True,
) -> Steps[Reduction]:
    if want == Want.STRATEGY:
        return Reduction(formula)
    counts = Counter[str]()
    rewritten = yield from rewrite(formula, want, counts, ("unit", "pure"), effort)
    broken = yield from break_symmetries(rewritten.formula, want, counts, effort=effort, inner=inner)
    if broken.formula is rewritten.formula:
        return Reduction(formula)
    if statistics is not None:
        statistics.update(counts)
    return chained(formula, [rewritten, broken])
