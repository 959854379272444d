"""How likely the refinement loop is to end soon. Each sign that it only enumerates counts against it."""

from engines.cegar.search import Search

USUAL_EXCLUSIONS = 500
USUAL_COPIES = 10  # of scopes
FEW_EXCLUSIONS = 20
FEW_VARIABLES = 16
LEAST_PROMISE = 0.1


def promise(loop: Search) -> float:
    excluded, copied = len(loop.excluded), max(len(loop.scopes) - len(loop.tree.players), 0)
    result: float = min(1, USUAL_EXCLUSIONS / (excluded + 1)) ** 0.5 * USUAL_COPIES / (copied + USUAL_COPIES)
    if len(loop.root.variables) > FEW_VARIABLES:
        # While the next move is found without a conflict, the refinements hardly constrain it.
        conflicts = loop.root.abstraction.sat.conflicts
        result *= min(1, (conflicts + FEW_EXCLUSIONS) / (excluded + FEW_EXCLUSIONS)) ** 1.5
    return max(result, LEAST_PROMISE)
