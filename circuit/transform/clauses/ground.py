"""Expansion of all universal variables in the clauses as read, which leaves a SAT problem.

Only the clauses that are linked to a variable through later ones are copied, and units are applied after each
variable. So the copies stay small where the universal variables select an initial state or a case.
Expanding all universal blocks but the first leaves three blocks, which suits the engine `expansion`.
"""

from collections import Counter
from typing import NamedTuple

from circuit.formula import Formula
from circuit.steps import Steps
from circuit.transform.clauses import kernel
from circuit.transform.clauses.simplify import SLICE, as_matrix, as_reduction
from circuit.verdict import UNKNOWN, Reduction, Verdict, Want, WayBack

TECHNIQUES = ("units", "reduced literals", "expanded universals")
SUBSUMPTION = ("subsumed clauses", "strengthened clauses")
SMALL = 30_000  # edges, up to which subsumption costs less than it saves the SAT solver
MOST_UNIVERSALS = 16
GROWTH = 3  # times the input's size, and
LARGEST = 250_000  # as many literals more, times the effort


def ground(
    formula: Formula, want: Want, statistics: Counter[str], effort: float = 1, kept: int = 0
) -> Steps[Reduction]:
    """The very same formula if that would be too large. A universal strategy has no way back.

    The first `kept` universal blocks may stay.
    """
    blocks = [len(block.variables) for block in formula.prefix if not block.exists]
    if not 0 < sum(blocks[kept:]) <= MOST_UNIVERSALS:
        return Reduction(formula)
    techniques = TECHNIQUES + SUBSUMPTION if formula.size <= SMALL else TECHNIQUES
    encoded, matrix = yield from as_matrix(formula, want, techniques)
    limit, reported = int(GROWTH * matrix.size + effort * LARGEST), matrix.steps
    sizes: list[int] = []
    while not matrix.refuted:
        is_settled = not kernel.apply_units(matrix, SLICE)
        yield matrix.steps - reported
        reported = matrix.steps
        if not is_settled:
            continue
        sizes.append(matrix.size)
        if matrix.refuted or matrix.universal_blocks <= kept:
            break
        remaining = max(1, matrix.universals - sum(blocks[:kept]))
        if final_size(sizes, remaining) > limit or not kernel.expand_cheapest(matrix, limit, False):
            return Reduction(formula)
    reduced, back = as_reduction(formula, encoded, matrix, want, statistics)
    return Reduction(reduced, OnlyIfTrue(back) if want == Want.STRATEGY else back)


def final_size(sizes: list[int], remaining: int) -> float:
    """If what each variable adds goes on growing as it has, but at most doubles."""
    if len(sizes) < 3:
        return sizes[-1]
    earlier, latest = sizes[-2] - sizes[-3], sizes[-1] - sizes[-2]
    growth = min(max(latest / max(earlier, 1), 1), 2)
    return sizes[-1] + sum(latest * growth**step for step in range(remaining))


class OnlyIfTrue(NamedTuple):
    back: WayBack

    def __call__(self, verdict: Verdict) -> Verdict:
        return self.back(verdict) if verdict.value else UNKNOWN
