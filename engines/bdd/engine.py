"""The BDD engine: tries variable orders under growing limits, and gives up when none is left."""

from contextlib import suppress
from itertools import product

from circuit.bdd import MOST_VARIABLES
from circuit.formula import TRUE
from circuit.orders import game_orders, has_places
from circuit.symbolic import Evaluator, Overflow
from circuit.verdict import UNKNOWN, Verdict
from engines.bdd.eliminate import eliminate
from engines.bdd.game import play
from engines.bdd.orders import plain_orders
from engines.contract import Engine, Steps

LIMITS = (1_500_000, 6_000_000, 16_000_000)  # nodes
FIRST_LOOK = 250_000  # the only limit for many variables, which need an order that keeps BDDs linear
FEW_VARIABLES = 400


class BddEngine(Engine):
    NEEDS_PRENEX = False

    def search(self) -> Steps[Verdict]:
        formula, want, counts = self.formula.with_root(self.formula.root), self.settings.want, self.statistics
        if formula.root <= TRUE:
            return Verdict(formula.root == TRUE)
        variables = len(formula.dag.support([formula.root]))
        if variables > MOST_VARIABLES:
            return UNKNOWN
        is_game = has_places(formula)
        if is_game:
            blocks = [block.variables for block in formula.prefix]
            attempts = product(LIMITS, game_orders(formula.dag, blocks, formula.root))
        else:
            limits = (FIRST_LOOK, *LIMITS) if variables <= FEW_VARIABLES else (FIRST_LOOK,)
            attempts = product(limits, plain_orders(formula))
        for limit, order in attempts:
            counts["variable orders"] += 1
            evaluator = Evaluator(formula.dag, order, limit)
            with suppress(Overflow):
                verdict = yield from (
                    play(formula, evaluator, want, counts) if is_game else eliminate(formula, evaluator, want)
                )
                counts["BDD nodes"] = evaluator.bdd.live
                return verdict
        return UNKNOWN
