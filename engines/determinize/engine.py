"""Incremental determinization (Rabe and Seshia, 2016): CDCL lifted from values to Skolem functions.

It decides ∀X ∃Y on the CNF, and ∃X ∀Y by negation. Unlike the paper, it finds conflicts by simulating
examples, and puts off the global conflict checks until every variable has a function.
"""

from circuit.errors import Unsupported
from circuit.formula import Formula
from circuit.sat.encode import encode
from circuit.sat.solver import CircuitSat
from circuit.steps import Steps
from circuit.verdict import Verdict, Want
from engines.contract import Engine
from engines.determinize.cegar import Cegar
from engines.determinize.conflicts import ConflictCheck
from engines.determinize.kernel import Cases, Skolem
from engines.determinize.restarts import Restarts
from engines.determinize.strategy import skolem_functions
from engines.settings import SWITCH, Option, Settings

STEPS_PER_CEGAR_STEP = 3


class Determinize(Engine):
    OPTIONS = (
        Option("determinize.cegar", "on", SWITCH, "also close cases of plays with constant answers"),
        Option("determinize.pure", "on", SWITCH, "determine pure literals without a decision"),
        Option("determinize.restarts", "on", SWITCH, "take back all decisions now and then"),
    )

    def __init__(self, formula: Formula, settings: Settings) -> None:
        super().__init__(formula, settings)
        self.used = formula.with_root(formula.root)
        if len(self.used.prefix) > 2:
            raise Unsupported(
                f"determinize takes at most two quantifier blocks, and this formula has "
                f"{len(self.used.prefix)}: use --engine selection, qcdcl or expansion"
            )

    def search(self) -> Steps[Verdict]:
        negate = bool(self.used.prefix) and not self.used.prefix[-1].exists
        formula = self.used.negated() if negate else self.used
        verdict = yield from (self.two_blocks if len(formula.prefix) == 2 else self.one_block)(formula)
        return verdict.negated() if negate else verdict

    def one_block(self, formula: Formula) -> Steps[Verdict]:
        solver = CircuitSat(formula.dag, "cadical")
        solver.require(formula.root)
        if (yield from solver.search()):
            return Verdict(True, solver.model(formula.variables()))
        return Verdict(False)

    def two_blocks(self, formula: Formula) -> Steps[Verdict]:
        cnf = encode(formula, self.settings.encoding or "tseitin")
        numbers = {cnf.origin[n]: n for n in range(1, cnf.inputs + 1)}
        universals = formula.variables(exists=False)
        want_strategy = self.settings.want == Want.STRATEGY
        skolem = Skolem(
            cnf.clauses,
            len(cnf.origin),
            [numbers[variable] for variable in universals],
            self.options["pure"] == "on",
            self.settings.seed % 2**63,
        )
        cases = Cases(skolem, want_strategy)
        check = ConflictCheck(skolem, cases, len(universals), self.statistics)
        cegar = Cegar(skolem, cases, len(universals), self.statistics)
        # The two searches take turns, once a decision has been needed. Either may find the answer.
        main, side, lead = self.determinize(skolem, check, cegar), cegar.winning_play(), 0
        while True:
            running = side if lead > 0 and skolem.decided and self.options["cegar"] == "on" else main
            try:
                steps = next(running)
            except StopIteration as end:
                play = end.value
                break
            lead += steps if running is main else -STEPS_PER_CEGAR_STEP * steps
            yield steps
        self.count(skolem)
        if play is not None:
            return Verdict(False, dict(zip(universals, map(int, play), strict=True)))
        if not want_strategy:
            return Verdict(True)
        needed = [case for case in cases.closed if running is side or case in check.relied_on]
        existentials = {variable: numbers[variable] for variable in formula.variables(exists=True)}
        return Verdict(True, skolem_functions(skolem, needed, formula.dag, universals, existentials))

    def determinize(self, skolem: Skolem, check: ConflictCheck, cegar: Cegar) -> Steps[list[bool] | None]:
        """A play that has no answer, or None once every variable has a function without conflict."""
        restarts = Restarts(skolem)
        while True:
            conflict = skolem.propagate()
            if not conflict and skolem.level == 0 and skolem.verified < len(skolem):
                conflict = yield from check.finds_conflict()
            if not conflict:
                if skolem.conflicts >= restarts.due_at and self.options["restarts"] == "on":
                    self.statistics["restarts"] += 1
                    restarts.restart()
                if skolem.decide():
                    continue
                if not (yield from check.finds_conflict()):
                    return None
            play = skolem.conflicting_play()
            if not skolem.learn():
                return play
            cegar.hint = play
            self.count(skolem)
            yield skolem.spent()

    def count(self, skolem: Skolem) -> None:
        self.statistics["conflicts"] = skolem.conflicts
        self.statistics["decisions"] = skolem.decided
        self.statistics["deterministic"] = skolem.deterministic
        self.statistics["pure"] = skolem.pure
        self.statistics["constants"] = skolem.constants
        self.statistics["learnt literals"] = skolem.learnt_literals
