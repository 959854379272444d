"""The global conflict check: is there any play in which some variable on the trail is forced both ways?

It runs only when no example shows a conflict, and only for variables that fail the local check.
"""

from collections import Counter

from circuit.formula import FALSE
from circuit.steps import Steps
from engines.determinize.kernel import Case, Cases, Skolem
from engines.determinize.plays import Plays

# The solver is renewed when it has grown to this many times its first size, plus the slack.
GROWTH, SLACK = 3, 2000


class ConflictCheck:
    def __init__(self, skolem: Skolem, cases: Cases, universals: int, statistics: Counter[str]) -> None:
        self.skolem, self.cases, self.universals, self.statistics = skolem, cases, universals, statistics
        self.relied_on: set[Case] = set()
        self.renew()

    def renew(self) -> None:
        """A new solver, rid of the functions that have been taken back."""
        self.plays = Plays(self.skolem, self.universals)
        self.impossible = {FALSE}
        self.limit = 0

    def finds_conflict(self) -> Steps[bool]:
        if self.plays.size > self.limit > 0:
            self.renew()
        plays = self.plays
        for suspect in plays.functions.suspects():
            if suspect in self.impossible:
                continue
            self.statistics["global checks"] += 1
            while (play := (yield from plays.find([suspect]))) is not None:
                self.statistics["counterexamples"] += 1
                self.skolem.add_example(play)
                if case := self.cases.covering_latest():
                    self.relied_on.add(case)
                    plays.exclude(case)
                if self.skolem.find_conflict():
                    self.limit = self.limit or GROWTH * plays.size + SLACK
                    return True
                assert case, "the examples disagree with the SAT solver"
            self.impossible.add(suspect)
            plays.solver.add([suspect ^ 1])
        self.skolem.confirm()
        return False
