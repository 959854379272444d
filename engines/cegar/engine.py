"""What the engines that run the refinement loop share: assumptions, further constraints and the verdict."""

from abc import abstractmethod

from circuit.claims import Replies, resting_on
from circuit.formula import Formula
from circuit.quantifiers.traversals import nnf
from circuit.steps import Steps
from circuit.verdict import Verdict, Want
from engines.cegar.promise import promise
from engines.cegar.search import Policy, Search
from engines.contract import IncrementalEngine
from engines.settings import Settings


def has_one_reply(formula: Formula) -> bool:
    """Whether the second player moves only once, and each block matters."""
    return formula.is_prenex and len(formula.prefix) == 3 and formula.with_root(formula.root) == formula


class Cegar(IncrementalEngine):
    NEEDS_PRENEX = False

    def __init__(self, formula: Formula, settings: Settings) -> None:
        super().__init__(formula, settings)
        self.loop: Search | None = None
        self.taught: list[int] = []  # until there is a loop
        self.first_own = 2 * len(formula.dag)  # variables from here on are copies that no other engine has

    @abstractmethod
    def policy(self) -> Policy:
        """How this engine refines."""

    def run(self, budget: float = float("inf")) -> Verdict:
        verdict = super().run(budget)
        if self.loop:
            self.promise = promise(self.loop, self.settings)
        return verdict

    def new_loop(self, formula: Formula) -> Search:
        policy = self.policy()._replace(
            keep_rules=self.settings.want == Want.STRATEGY, seed=self.settings.seed
        )
        return Search(formula, policy, self.statistics)

    def search(self) -> Steps[Verdict]:
        self.loop = self.loop or self.new_loop(self.formula)
        self.learn([])
        return (yield from self.refine(self.formula, self.loop))

    def refine(self, formula: Formula, loop: Search) -> Steps[Verdict]:
        wins = yield from loop.solve(self.assumptions)
        if not wins:
            self.failed = loop.root.abstraction.core()
        winner = loop.tree.exists == wins
        if loop.policy.keep_rules and not loop.has_strategy(winner):
            if self.settings.claims and not wins and formula is self.formula and has_one_reply(formula):
                return resting_on(Replies(formula, loop.replies), winner)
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

    def most_active(self) -> list[int]:
        outermost = self.formula.prefix[0].variables if self.formula.prefix else []
        return self.loop.root.abstraction.most_active(outermost) if self.loop else []

    @property
    def has_lemmas(self) -> bool:
        return self.can_restart

    @property
    def lemma_count(self) -> int:
        return len(self.loop.excluded) if self.loop else 0

    def lemmas(self, count: int = 0) -> list[int]:
        dag, found = self.formula.dag, self.loop.excluded[count:] if self.loop else []
        if max(dag.support(found), default=0) < self.first_own:
            return found
        private: set[int] = set()
        for node in dag.cone(found):
            inputs = dag.inputs(node)
            if any(x & ~1 in private for x in inputs) or (not inputs and node >= self.first_own):
                private.add(node)
        return [gate for gate in found if gate & ~1 not in private]

    def learn(self, lemmas: list[int]) -> None:
        self.taught += lemmas
        if self.loop:
            self.loop.taught += self.taught
            self.taught = []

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
