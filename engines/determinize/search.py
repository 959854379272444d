"""The main loop on a ∀∃ formula, with counterexample-guided refinement beside it."""

from collections import Counter
from typing import NamedTuple

from circuit.formula import Formula
from circuit.interleave import first_of
from circuit.sat.encode import encode
from circuit.steps import Steps
from circuit.verdict import Verdict, Want
from engines.determinize.cegar import Cegar
from engines.determinize.conflicts import ConflictCheck
from engines.determinize.kernel import Cases, Skolem
from engines.determinize.restarts import Restarts
from engines.determinize.strategy import skolem_functions
from engines.settings import Settings

STEPS_PER_CEGAR_STEP = 3


class Ending(NamedTuple):
    play: list[bool] | None  # one that has no answer
    by_cases: bool


class Search:
    """If `is_partial`, it passes over the plays that have no answer, and always ends with functions."""

    def __init__(
        self,
        formula: Formula,
        settings: Settings,
        options: dict[str, str],
        statistics: Counter[str],
        is_partial: bool = False,
    ) -> None:
        self.formula, self.options, self.statistics = formula, options, statistics
        self.is_partial, self.wants_strategy = is_partial, is_partial or settings.want == Want.STRATEGY
        cnf = encode(formula, settings.encoding or "tseitin")
        self.numbers = {cnf.origin[n]: n for n in range(1, cnf.inputs + 1)}
        self.universals = formula.variables(exists=False)
        self.skolem = Skolem(
            cnf.clauses,
            len(cnf.origin),
            [self.numbers[variable] for variable in self.universals],
            options["pure"] == "on",
            settings.seed % 2**63,
        )
        self.cases = Cases(self.skolem, self.wants_strategy)
        self.check = ConflictCheck(self.skolem, self.cases, len(self.universals), statistics)
        self.cegar = Cegar(self.skolem, self.cases, len(self.universals), statistics)
        self.restarts = Restarts(self.skolem)

    def run(self) -> Steps[Verdict]:
        ending = None
        while ending is None and not (self.skolem.decided and self.options["cegar"] == "on"):
            ending = yield from self.round()
        # The two searches take turns, once a decision has been needed. Either may find the answer.
        ending = ending or (
            yield from first_of([(STEPS_PER_CEGAR_STEP, self.rounds()), (1, self.by_cases())])
        )
        assert ending is not None
        self.count()
        if ending.play is not None:
            return Verdict(False, dict(zip(self.universals, map(int, ending.play), strict=True)))
        if not self.wants_strategy:
            return Verdict(True)
        answered = (case for case in self.cases.closed if case.has_answer)
        needed = [case for case in answered if ending.by_cases or case in self.check.relied_on]
        existentials = {v: self.numbers[v] for v in self.formula.variables(exists=True)}
        return Verdict(
            True, skolem_functions(self.skolem, needed, self.formula.dag, self.universals, existentials)
        )

    def by_cases(self) -> Steps[Ending]:
        return Ending((yield from self.cegar.winning_play(self.is_partial)), True)

    def rounds(self) -> Steps[Ending]:
        while (ending := (yield from self.round())) is None:
            pass
        return ending

    def round(self) -> Steps[Ending | None]:
        """Determines variables up to the next conflict, and learns from it."""
        skolem = self.skolem
        if not (yield from self.finds_conflict()):
            return Ending(None, False)
        play = skolem.conflicting_play()
        if skolem.learn():
            self.cegar.hint = play
        elif self.is_partial:
            self.statistics["cases without an answer"] += 1
            self.cases.exclude(self.cases.close_unanswered(skolem.refutation))
        else:
            return Ending(play, False)
        self.count()
        yield skolem.spent()
        return None

    def finds_conflict(self) -> Steps[bool]:
        """False once every variable has a function without conflict."""
        skolem, check, restarts = self.skolem, self.check, self.restarts
        while not skolem.propagate():
            if skolem.level == 0 and skolem.verified < len(skolem) and (yield from check.finds_conflict()):
                break
            if skolem.conflicts >= restarts.due_at and self.options["restarts"] == "on":
                self.statistics["restarts"] += 1
                restarts.restart()
            if not skolem.decide():
                return (yield from check.finds_conflict())
        return True

    def count(self) -> None:
        skolem = self.skolem
        self.statistics["conflicts"] = skolem.conflicts
        self.statistics["decisions"] = skolem.decided
        self.statistics["deterministic"] = skolem.deterministic
        self.statistics["pure"] = skolem.pure
        self.statistics["constants"] = skolem.constants
        self.statistics["learnt literals"] = skolem.learnt_literals
