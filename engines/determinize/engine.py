"""Incremental determinization (Rabe and Seshia, 2016): CDCL lifted from values to Skolem functions.

It decides ∀X ∃Y on the CNF, and ∃X ∀Y by negation. Unlike the paper, it finds conflicts by simulating
examples, and puts off the global conflict checks until every variable has a function.
"""

from circuit.errors import Unsupported
from circuit.formula import Formula
from circuit.sat.solver import CircuitSat
from circuit.steps import Steps
from circuit.verdict import Verdict
from engines.contract import Engine
from engines.determinize.search import Search
from engines.settings import SWITCH, Option, Settings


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
        if len(formula.prefix) == 2:
            verdict = yield from Search(formula, self.settings, self.options, self.statistics).run()
        else:
            verdict = yield from self.one_block(formula)
        return verdict.negated() if negate else verdict

    def one_block(self, formula: Formula) -> Steps[Verdict]:
        solver = CircuitSat(formula.dag, "cadical")
        solver.require(formula.root)
        if (yield from solver.search()):
            return Verdict(True, solver.model(formula.variables()))
        return Verdict(False)
