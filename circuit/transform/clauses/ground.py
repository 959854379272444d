"""Expansion of all universal variables in the clauses as read, which leaves a SAT problem.

Only the clauses that are linked to a variable through later ones are copied, and units are applied after each
variable. So the copies stay small where the universal variables select an initial state or a case. Recovering
gates first would tie those clauses to the rest.
"""

from collections import Counter

from circuit.formula import Formula
from circuit.steps import Steps
from circuit.transform.clauses import kernel
from circuit.transform.clauses.simplify import SLICE, as_matrix, as_reduction
from circuit.verdict import Reduction, Want

TECHNIQUES = ("units", "reduced literals", "expanded universals")
MOST_UNIVERSALS = 16
LARGEST = 4_000_000  # literals, times the effort


def ground(formula: Formula, want: Want, statistics: Counter[str], effort: float = 1) -> Steps[Reduction]:
    """The very same formula if that would be too large. It keeps a move, but no universal strategy."""
    if not 0 < len(formula.variables(exists=False)) <= MOST_UNIVERSALS:
        return Reduction(formula)
    encoded, matrix = yield from as_matrix(formula, want, TECHNIQUES)
    reported, added = matrix.steps, 0
    while not matrix.refuted:
        before = matrix.size
        # Each variable is expected to add at least as much as the last one did.
        if before + added * matrix.universals > effort * LARGEST:
            return Reduction(formula)
        while kernel.apply_units(matrix, SLICE):
            yield matrix.steps - reported
            reported = matrix.steps
        before = matrix.size
        if matrix.refuted or not kernel.expand_cheapest(matrix, int(effort * LARGEST), False):
            break
        added = max(matrix.size - before, 0)
        yield matrix.steps - reported
        reported = matrix.steps
    return as_reduction(formula, encoded, matrix, want, statistics)
