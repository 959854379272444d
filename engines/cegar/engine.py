"""What the engines that run the refinement loop share: assumptions, further constraints and the verdict."""

from abc import abstractmethod

from circuit.formula import Formula
from circuit.traversals import nnf
from circuit.verdict import Verdict, Want
from engines.cegar.promise import promise
from engines.cegar.search import Policy, Search
from engines.contract import IncrementalEngine, Steps
from engines.settings import Settings


class Cegar(IncrementalEngine):
    NEEDS_PRENEX = False

    def __init__(self, formula: Formula, settings: Settings) -> None:
        super().__init__(formula, settings)
        self.loop: Search | None = None

    @abstractmethod
    def policy(self) -> Policy:
        """How this engine refines."""

    def run(self, budget: float = float("inf")) -> Verdict:
        verdict = super().run(budget)
        if self.loop:
            self.promise = promise(self.loop)
        return verdict

    def new_loop(self, formula: Formula) -> Search:
        policy = self.policy()._replace(
            keep_rules=self.settings.want == Want.STRATEGY, seed=self.settings.seed
        )
        return Search(formula, policy, self.statistics)

    def search(self) -> Steps[Verdict]:
        self.loop = self.loop or self.new_loop(self.formula)
        return (yield from self.refine(self.formula, self.loop))

    def refine(self, formula: Formula, loop: Search) -> Steps[Verdict]:
        wins = yield from loop.solve(self.assumptions)
        if not wins:
            self.failed = loop.root.abstraction.core()
        winner = loop.tree.exists == wins
        if loop.policy.keep_rules and not loop.has_strategy(winner):
            move = loop.assignment.move(loop.root.variables) if wins else {}
            fixed = [variable ^ (not value) for variable, value in move.items()] or self.assumptions
            return (yield from self.find_strategy(formula, loop.policy, winner, fixed))
        return Verdict(winner, loop.plays(winner))

    def find_strategy(
        self, formula: Formula, policy: Policy, winner: bool, fixed: list[int]
    ) -> Steps[Verdict]:
        """Wins again after these outermost literals, against a loser who makes no copies."""
        loop = Search(formula, policy._replace(expanding=(winner,)), self.statistics)
        yield from loop.solve(fixed)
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
        elif not loop.policy.keep_rules and self.formula.is_prenex:
            self.loop = self.new_loop(self.formula)
            for reason in loop.excluded:
                self.loop.exclude(reason)
