"""Games and plans that end in ∀ place ∃ state: for each place, the moves must have a history there.

With the ∀ block on top of the order, eliminating the last block leaves one small BDD for each place.
Expanding that ∀ would multiply them into the whole game graph, so `GameSearch` searches their conjunction.
"""

from collections.abc import Iterator

from circuit.bdd.manager import MOST_VARIABLES, Bdd
from circuit.bdd.orders import game_orders
from circuit.bdd.symbolic import Evaluator
from circuit.formula import FALSE, TRUE, Formula
from circuit.steps import Steps
from circuit.verdict import Verdict, Want
from engines.bdd.eliminate import skolem_functions
from engines.bdd.forced import forced_functions
from engines.bdd.kernel import GameSearch, GameStrategy
from engines.bdd.method import Method

LIMITS = (4_000_000, 16_000_000)  # nodes
WINNER_KNOWN = 8  # the promise once only the strategy is left to build
SEARCH_FUEL, SEARCH_STEPS = 500_000, 3000


class PlaceGame(Method):
    def solve(self, formula: Formula) -> Steps[Verdict]:
        return self.first_to_fit(self.evaluators(formula), lambda each: play(formula, each, self))

    def evaluators(self, formula: Formula) -> Iterator[Evaluator]:
        """Reordering keeps the place on top, and the blocks of moves apart."""
        *outer, places, last = (block.variables for block in formula.prefix)
        if len(formula.variables()) > MOST_VARIABLES:
            return
        groups = {variable: i for i, block in enumerate([places, *outer]) for variable in block}
        orders = game_orders(formula.dag, [*outer, places, last], formula.root)
        for limit in LIMITS:
            for order in orders:
                evaluator = Evaluator(formula.dag, order, limit, groups if self.reorder else None)
                if order is not orders[-1]:  # sifting on the way costs more than it saves on a fair order
                    evaluator.reorder_at = limit
                yield evaluator


def play(formula: Formula, evaluator: Evaluator, method: Method) -> Steps[Verdict]:
    want, counts = method.want, method.counts
    dag, (*outer, places, last), root = formula
    order, bdd, goal = evaluator.order, evaluator.bdd, root ^ (not last.exists)
    projected = yield from evaluator.evaluate(dag.quantify(True, last.variables, goal))
    if evaluator.groups is not None:  # small BDDs test first what decides most, which suits the search too
        yield from evaluator.reorder([projected])
    cofactors = moves_to_cofactors(bdd, projected, order[: len(places.variables)])
    conjuncts = sorted(cofactors.keys() - {TRUE})
    plays: dict[int, int] = {}
    if FALSE in conjuncts:
        return Verdict(not last.exists, cofactors[FALSE])

    holds = True
    if conjuncts:
        blocks = {v: 2 * i + (b.exists != last.exists) for i, b in enumerate(outer) for v in b.variables}
        search = GameSearch(bdd, conjuncts, [blocks.get(v, 0) for v in order])
        while (result := search.run(SEARCH_FUEL)) is None:
            counts["positions"] = search.positions
            yield SEARCH_STEPS
        holds, plays = result, {order[level]: TRUE for level in search.true_levels()}
    if conjuncts and want == Want.STRATEGY:
        method.promise = WINNER_KNOWN
        strategy = GameStrategy(search, holds, dag, order)
        while strategy.advance(SEARCH_FUEL):
            yield SEARCH_STEPS
        counts["strategy nodes"] = len(strategy)
        plays = dict(zip(order, strategy.moves(), strict=True))
        failures = list(zip(strategy.failures(), conjuncts, strict=True))
        plays |= {
            v: dag.or_(when for when, edge in failures if v in cofactors[edge]) for v in places.variables
        }
    if holds and want == Want.STRATEGY:
        functions = yield from forced_functions(dag, goal, last.variables, order)
        counts["forced functions"] = len(functions or ())
        if functions is None:
            whole = Evaluator(dag, order, evaluator.limit)
            functions = skolem_functions(whole, (yield from whole.evaluate(goal)), last.variables)
        plays |= functions
    value = holds == last.exists
    return Verdict(value, dag.compose({v: plays.get(v, FALSE) for v in formula.variables(value)}))


def moves_to_cofactors(bdd: Bdd, root: int, variables: list[int]) -> dict[int, dict[int, int]]:
    """Each cofactor under the variables on top of the order, with the true ones of a move that gives it."""
    moves: dict[int, dict[int, int]] = {}
    for edge, parent in bdd.paths(root, len(variables)).items():
        moves[edge] = {} if parent is None else dict(moves[parent[0]])
        if parent is not None and parent[1]:
            moves[edge][variables[bdd.top(parent[0])]] = TRUE
    return {edge: move for edge, move in moves.items() if bdd.top(edge) >= len(variables)}
