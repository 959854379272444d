"""The BDD engine: its methods take turns, with shares that follow their promise, until all have given up."""

from contextlib import suppress
from itertools import product

from circuit.bdd import MOST_VARIABLES
from circuit.formula import TRUE, Formula
from circuit.orders import game_orders, has_places
from circuit.symbolic import Evaluator, Overflow
from circuit.verdict import UNKNOWN, Verdict
from engines.bdd.circuit_game import CircuitGame
from engines.bdd.eliminate import eliminate
from engines.bdd.game import play
from engines.bdd.orders import plain_orders
from engines.bdd.promise import FEWEST_TURNS
from engines.contract import Engine, Steps
from engines.settings import Option

LIMITS = (1_500_000, 6_000_000, 16_000_000)  # nodes
FIRST_LOOK = 250_000  # the only limit for many variables, which need an order that keeps BDDs linear
FEW_VARIABLES = 400
FEW_DOUBLINGS = 12  # the guess is too high where move orders meet
LEAST_PROMISE = 0.01


class BddEngine(Engine):
    NEEDS_PRENEX = False
    OPTIONS = (
        Option(
            "bdd.method",
            "auto",
            ("auto", "eliminate", "places", "circuit"),
            "eliminate quantifiers, search on one BDD for each place, or search on the circuit",
        ),
    )

    def search(self) -> Steps[Verdict]:
        formula = self.formula.with_root(self.formula.root)
        if formula.root <= TRUE:
            return Verdict(formula.root == TRUE)
        self.promises = self.first_promises(formula)
        methods = {"eliminate": self.eliminate, "places": self.places, "circuit": self.circuit}
        running = {name: methods[name](formula) for name in self.promises}
        charged = dict.fromkeys(running, 0.0)
        while running:
            name = min(running, key=charged.__getitem__)
            self.promise = max(self.promises[name] for name in running)
            try:
                steps = next(running[name])
            except StopIteration as end:
                verdict: Verdict = end.value
                if verdict.value is not None:
                    return verdict
                del running[name]
            else:
                charged[name] += steps / self.promises[name]
                yield steps
        return UNKNOWN

    def first_promises(self, formula: Formula) -> dict[str, float]:
        """The methods that apply. One that is named but does not apply leaves the formula to elimination."""
        promises = {"eliminate": 1.0}
        if formula.is_prenex:
            is_game = len(formula.prefix) >= FEWEST_TURNS
            promises = {"circuit": 1.0 if is_game else 0.1, "eliminate": 0.05 if is_game else 1.0}
        if has_places(formula):
            promises = {"places": 1.0} | promises
        method = self.options["method"]
        return promises if method == "auto" else {method if method in promises else "eliminate": 1.0}

    def eliminate(self, formula: Formula) -> Steps[Verdict]:
        variables = len(formula.dag.support([formula.root]))
        if variables > MOST_VARIABLES:
            return UNKNOWN
        limits = (FIRST_LOOK, *LIMITS) if variables <= FEW_VARIABLES else (FIRST_LOOK,)
        for limit, order in product(limits, plain_orders(formula)):
            self.statistics["variable orders"] += 1
            evaluator = Evaluator(formula.dag, order, limit)
            with suppress(Overflow):
                verdict = yield from eliminate(formula, evaluator, self.settings.want)
                self.statistics["BDD nodes"] = evaluator.bdd.live
                return verdict
            self.lower("eliminate", 0.7)
        return UNKNOWN

    def places(self, formula: Formula) -> Steps[Verdict]:
        if len(formula.variables()) > MOST_VARIABLES:
            return UNKNOWN
        blocks = [block.variables for block in formula.prefix]
        for limit, order in product(LIMITS, game_orders(formula.dag, blocks, formula.root)):
            self.statistics["variable orders"] += 1
            with suppress(Overflow):
                evaluator = Evaluator(formula.dag, order, limit)
                return (yield from play(formula, evaluator, self.settings.want, self.statistics))
            self.lower("places", 0.4)
        return UNKNOWN

    def circuit(self, formula: Formula) -> Steps[Verdict]:
        game, first = CircuitGame(self.settings.want, self.statistics), self.promises["circuit"]
        work = game.solve(formula)
        while True:
            try:
                yield next(work)
            except StopIteration as end:
                verdict: Verdict = end.value
                return verdict
            excess = max(game.doublings - FEW_DOUBLINGS, 0)
            self.promises["circuit"] = max(first / 2 ** min(excess / 2, 20), LEAST_PROMISE)

    def lower(self, method: str, factor: float) -> None:
        self.promises[method] = max(factor * self.promises[method], LEAST_PROMISE)
