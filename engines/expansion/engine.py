"""Counterexample-guided expansion: the refinement loop with copies."""

from circuit.formula import Formula
from circuit.quantifiers.prenex import prenex
from circuit.sat.solver import BACKENDS
from circuit.steps import Steps
from circuit.verdict import Verdict
from engines.cegar.engine import Cegar
from engines.cegar.search import Policy
from engines.settings import Option

UNLIMITED = 999_999_999


class Expansion(Cegar):
    OPTIONS = (
        Option("expansion.sat", "auto", ("auto", *BACKENDS), "the SAT solver"),
        Option("expansion.learn", "16", (), "guess a strategy after this many replies; 0 never does"),
        Option("expansion.improve", "400", (), "flips of local search for a better reply; 0: none"),
        Option("expansion.copy", str(UNLIMITED), (), "edges that copies may take for each refinement"),
        Option("expansion.eager", "off", ("off", "circuit", "diagrams"), "diagrams: run bdd ahead of it"),
        Option("expansion.budget", "300000", (), "has no effect, like eager=circuit"),
    )

    def policy(self) -> Policy:
        copy, learn, flips = (int(self.options[name]) for name in ("copy", "learn", "improve"))
        return Policy(self.options["sat"], UNLIMITED, copy, learn, flips)

    def search(self) -> Steps[Verdict]:
        if self.settings.proof is not None:
            from engines.expansion.evidence import with_evidence

            formula = prenex(self.formula).formula
            verdict = yield from with_evidence(formula, self.settings, self.options["sat"], self.statistics)
            if verdict.value is not None:
                return verdict
        return (yield from super().search())

    def find_strategy(
        self, formula: Formula, policy: Policy, winner: bool, fixed: list[int]
    ) -> Steps[Verdict]:
        from engines.expansion.evidence import either, strategy_after

        by_rules = super().find_strategy(formula, policy, winner, fixed)
        if not formula.is_prenex:
            return by_rules
        return either(by_rules, strategy_after(formula, fixed, policy.backend, self.statistics))
