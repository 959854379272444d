"""Counterexample-guided refinement beside determinization, for where that stalls.

A round answers one play with constants for the unsettled variables, and closes the case of all plays that
this answer wins. The plays come in turn from the latest conflict and from whatever is still open.
"""

from collections import Counter

from circuit.sat.solver import Sat
from circuit.steps import Steps
from engines.determinize.kernel import Cases, Skolem
from engines.determinize.plays import Plays


class Cegar:
    def __init__(self, skolem: Skolem, cases: Cases, universals: int, statistics: Counter[str]) -> None:
        self.cases, self.statistics = cases, statistics
        self.open = Plays(skolem, universals)
        self.hint: list[bool] | None = None

    def winning_play(self, is_partial: bool) -> Steps[list[bool] | None]:
        """A play that has no answer, or None once all cases are closed. If partial, such plays are cases."""
        cases, answers, hinted = self.cases, Sat(), False
        cases.catch_up()
        cases.load(answers)
        while True:
            hinted = not hinted and self.hint is not None
            if hinted:
                play, self.hint = self.hint, None
            else:
                play = yield from self.open.find([])
            if play is None:
                return None
            cases.catch_up()
            if (yield from answers.search(cases.assumptions(play))):
                case = cases.close(answers)
            elif is_partial:
                case = cases.close_unanswered(answers.core())
            else:
                return play
            cases.exclude(case)
            self.open.exclude(case)
            self.statistics["cases"] += 1
            yield cases.spent()
