"""How likely the refinement loop is to end soon. Each sign that it only enumerates counts against it."""

from engines.cegar.search import Search
from engines.settings import Settings
from engines.tunables import FEW_EXCLUSIONS, USUAL_COPIES, USUAL_REFINEMENTS

EXHAUSTIBLE = 8  # variables
FEW_VARIABLES = 16


def promise(loop: Search, settings: Settings) -> float:
    if len(loop.scopes) == 1 and all(each.improves_replies for each in loop.scopes.values()):
        return 1  # it needs many refinements, but other engines find no such replies
    excluded, copied = len(loop.excluded), max(len(loop.scopes) - len(loop.tree.players), 0)
    # All assignments of a player who has only a few variables make a finite number of copies.
    usual = settings.number(USUAL_COPIES) * (2**loop.tree.fewest if loop.tree.fewest <= EXHAUSTIBLE else 1)
    result: float = min(1, settings.number(USUAL_REFINEMENTS) / (loop.statistics["refinements"] + 1)) ** 0.5
    result *= usual / (copied + usual)
    if len(loop.root.variables) > FEW_VARIABLES:
        # While the next move is found without a conflict, the refinements hardly constrain it.
        conflicts, few = loop.root.abstraction.sat.conflicts, settings.number(FEW_EXCLUSIONS)
        result *= min(1, (conflicts + few) / (excluded + few)) ** 1.5
    return result
