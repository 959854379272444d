"""How likely the refinement loop is to end soon. Each sign that it only enumerates counts against it."""

from engines.cegar.search import Search

USUAL_REFINEMENTS = 600
EXHAUSTIBLE = 8  # variables
USUAL_COPIES = 10  # of scopes
FEW_EXCLUSIONS = 20
FEW_VARIABLES = 16


def promise(loop: Search) -> float:
    excluded, copied = len(loop.excluded), max(len(loop.scopes) - len(loop.tree.players), 0)
    # All assignments of a player who has only a few variables make a finite number of copies.
    usual = USUAL_COPIES << loop.tree.fewest if loop.tree.fewest <= EXHAUSTIBLE else USUAL_COPIES
    result: float = min(1, USUAL_REFINEMENTS / (loop.statistics["refinements"] + 1)) ** 0.5
    result *= usual / (copied + usual)
    if len(loop.root.variables) > FEW_VARIABLES:
        # While the next move is found without a conflict, the refinements hardly constrain it.
        conflicts = loop.root.abstraction.sat.conflicts
        result *= min(1, (conflicts + FEW_EXCLUSIONS) / (excluded + FEW_EXCLUSIONS)) ** 1.5
    return result
