"""Clause selection on circuits: the refinement loop, learning only from the reasons why a move lost.

Cores are not shrunk by further SAT calls: that saved refinements, but never time.
"""

from circuit.sat.solver import BACKENDS
from engines.cegar.engine import Cegar
from engines.cegar.search import Policy
from engines.settings import Option


class Selection(Cegar):
    OPTIONS = (
        Option("selection.sat", "auto", ("auto", *BACKENDS), "the SAT solver"),
        Option("selection.expand", "1000", (), "gates that reasons may copy for each refinement; 0: none"),
        Option("selection.improve", "400", (), "flips of local search for a better reply; 0: none"),
    )

    def policy(self) -> Policy:
        substitution, flips = int(self.options["expand"]), int(self.options["improve"])
        return Policy(self.options["sat"], substitution, expansion=0, flips=flips)
