"""Clause selection on circuits: the refinement loop, learning only from the reasons why a move lost.

Cores are not shrunk by further SAT calls: that saved refinements, but never time.
"""

from circuit.formula import Formula
from circuit.sat import BACKENDS
from circuit.traversals import nnf
from circuit.verdict import Verdict, Want
from engines.cegar.search import Policy, Search
from engines.contract import IncrementalEngine, Steps
from engines.settings import Option, Settings


class Selection(IncrementalEngine):
    NEEDS_PRENEX = False
    OPTIONS = (
        Option("selection.sat", "minisat", tuple(BACKENDS), "the SAT solver"),
        Option("selection.expand", "1000", (), "gates that reasons may copy for each refinement; 0: none"),
    )

    def __init__(self, formula: Formula, settings: Settings) -> None:
        super().__init__(formula, settings)
        strategy = settings.want == Want.STRATEGY
        self.policy = Policy(self.options["sat"], int(self.options["expand"]), 0, keep_rules=strategy)
        self.loop: Search | None = None

    def search(self) -> Steps[Verdict]:
        loop = self.loop = self.loop or Search(self.formula, self.policy, self.statistics)
        wins = yield from loop.solve(self.assumptions)
        if not wins:
            self.failed = loop.root.abstraction.core()
        winner = loop.tree.exists == wins
        return Verdict(winner, loop.plays(winner))

    def constrain(self, literal: int) -> None:
        """Moves that lose for an existential outermost player still do. All else starts again."""
        super().constrain(literal)
        loop, self.loop = self.loop, None
        if loop is None or not loop.tree.exists:
            return
        if set(loop.tree.variables).issuperset(self.formula.dag.support([literal])):
            self.loop = loop
            loop.exclude(nnf(self.formula.dag, literal) ^ 1)
        elif self.settings.want != Want.STRATEGY and self.formula.is_prenex:
            self.loop = Search(self.formula, self.policy, self.statistics)
            for reason in loop.excluded:
                self.loop.exclude(reason)
