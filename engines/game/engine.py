"""Plays a prenex formula on its circuit: for games and plans whose state follows from the moves."""

from circuit.bdd.orders import has_places, spans_the_game
from circuit.formula import TRUE, Formula
from circuit.steps import Steps
from circuit.transform.redundancy import bare_root
from circuit.verdict import UNKNOWN, Verdict, Want
from engines.contract import Engine
from engines.game.choices import separate_state
from engines.game.kernel import CircuitSearch, Classifier, Layering
from engines.game.turns import Turn, find_turns
from engines.tunables import BESIDE_PLACES

LARGEST_SUPPORTS = 2 * 10**9  # variables times nodes
LARGEST_CUTS = 5_000_000  # bits, of all turns together
MOST_WORDS = 30_000_000  # of patterns
LONGEST_PATTERN, TRIE_PATTERNS = 24, 128
FEW_DOUBLINGS = 12  # the guess is too high where move orders meet
CHOICES_PER_DOUBLING = 8  # of one block, before there is a search to go by
TICKS, TICKS_PER_STEP = 2_000_000, 1000


class Game(Engine):
    def search(self) -> Steps[Verdict]:
        formula = self.formula.with_root(bare_root(self.formula.dag, self.formula.root))
        if formula.root <= TRUE:
            return Verdict(formula.root == TRUE)
        is_for_bdds = has_places(formula) and spans_the_game(formula)
        self.prior = self.settings.number(BESIDE_PLACES) if is_for_bdds else 1
        self.expect(0)
        return (yield from self.solve(formula))

    def solve(self, formula: Formula) -> Steps[Verdict]:
        """Unknown if the formula is too large to be cut into layers, or a strategy too large to be kept."""
        dag = formula.dag
        if len(formula.variables()) * len(dag.cone([formula.root])) > LARGEST_SUPPORTS:
            return UNKNOWN
        if len(dag.conjuncts(formula.root ^ 1)) > 1:  # the rules bind the universal player
            return (yield from self.solve(formula.negated())).negated()
        reduction = yield from separate_state(
            formula, self.settings.want, self.statistics, self.expect_choices
        )
        if reduction.formula.root <= TRUE:
            return reduction.back(Verdict(reduction.formula.root == TRUE))
        turns = yield from find_turns(reduction.formula)
        verdict = yield from self.play(reduction.formula, turns)
        return verdict if verdict.value is None else reduction.back(verdict)

    def expect(self, doublings: float) -> None:
        """The work so far must yet double that often, at a guess."""
        self.promise = self.prior * 0.5 ** (max(doublings - FEW_DOUBLINGS, 0) / 2)

    def expect_choices(self, count: int) -> None:
        self.expect(count / CHOICES_PER_DOUBLING)

    def play(self, formula: Formula, turns: list[Turn]) -> Steps[Verdict]:
        layering = Layering(formula.dag, formula.root, [turn.variables for turn in turns])
        if layering.width > LARGEST_CUTS:
            return UNKNOWN
        layers = [layering.next_layer(*turn) for turn in turns]
        self.statistics["turns"] = len(turns)
        yield formula.dag.size([formula.root]) // 5 + layering.width // 50
        search = CircuitSearch(layers, self.settings.want == Want.STRATEGY, LONGEST_PATTERN, TRIE_PATTERNS)
        value = yield from self.finish(search)
        plays: dict[int, int] = {}
        if value is not None and self.settings.want == Want.STRATEGY:
            dag = formula.dag
            for turn, rules in zip(turns, search.rules(value), strict=True):
                if turn.exists == value:
                    plays |= turn.functions(dag, Classifier(dag, rules).conditions())
                yield 5 * sum(map(len, rules.values()))
            return Verdict(value, dag.compose(plays))
        for index, turn in enumerate(turns if self.settings.want == Want.MOVE else ()):
            if turn.exists != value:
                break
            if index:
                yield from self.finish(search)
            plays |= turn.play(search.commit())
        return Verdict(value, plays)

    def finish(self, search: CircuitSearch) -> Steps[bool | None]:
        while True:
            before = search.ticks
            value = search.run(TICKS)
            self.statistics["circuit positions"] = search.positions
            self.statistics["transpositions"] = search.transpositions
            self.statistics["pattern matches"] = search.generalizations
            if value is None:
                self.expect(search.doublings())
            yield 1 + (search.ticks - before) // TICKS_PER_STEP
            if value is not None:
                return value
            if search.words > MOST_WORDS:
                if self.settings.want == Want.STRATEGY:
                    return None
                self.statistics["pattern clean-ups"] += 1
                search.forget()
