"""Looks for a play that beats a strategy in a game that ends in a small block, the place, and a last block.

Moves and rules are kept apart. One BDD says, over the moves of both players and the place, when the winner
has lost. Another holds the plays that follow the strategy. For each place, the two must have none in common.
"""

import sys
from collections.abc import Generator
from contextlib import suppress
from itertools import islice, product

from circuit.bdd.manager import MOST_VARIABLES
from circuit.bdd.orders import game_orders
from circuit.bdd.symbolic import Evaluator, Overflow
from circuit.formula import AND, FALSE, TRUE
from circuit.sat.solver import CircuitSat
from qcir.checking.definitions import without_definitions
from qcir.checking.kernel import Automaton
from qcir.checking.search import Play, Search, Share, Strategy, saying

LIMITS = (1_500_000, 16_000_000)  # nodes
AUTOMATON_SLICE, LARGEST_AUTOMATON = 100_000, 300_000_000


def game_search(strategy: Strategy, share: Share) -> Search:
    """Raises `Overflow` if it gives up."""
    (dag, prefix, _), winner, functions = strategy
    early = [v for block in prefix[:-1] for v in block.variables]
    places = prefix[-2].variables
    moves = {v: functions.get(v, FALSE) for b in prefix[:-1] if b.exists == winner for v in b.variables}
    evaluator, lost = yield from saying("the rules of the game", losses(strategy, moves))
    bdd, levels = evaluator.bdd, evaluator.levels
    evaluator.limit, evaluator.collect_at = 2 * LIMITS[-1], sys.maxsize  # no node may be freed any more
    automaton = Automaton(dag, early, moves)
    while automaton.advance(AUTOMATON_SLICE):
        if automaton.size > LARGEST_AUTOMATON:
            raise Overflow
        yield "the positions of the strategy"

    plays, cleared = None, {FALSE}
    bdd.bind([levels[v] for v in places])
    rows = islice(enumerate(product((0, 1), repeat=len(places)), 1), share.number, None, share.among)
    for number, row in rows:
        doing, place = f"place {number} of {1 << len(places)}", dict(zip(places, row, strict=True))
        cube = TRUE
        for v in reversed(places):
            cube = bdd.node(levels[v], *((FALSE, cube) if place[v] else (cube, FALSE)))
        lost_here = yield from saying(doing, evaluator.conjoin(lost, cube, quantify=True))
        if lost_here in cleared:
            continue
        if plays is None or places[0] in moves:
            plays = automaton.plays(bdd, levels, place)
        if common := (yield from saying(doing, evaluator.conjoin(plays, lost_here))):
            play = dict.fromkeys(early, FALSE) | place
            play |= {evaluator.order[level]: TRUE for level in bdd.true_levels(common)}
            return (yield from completed(strategy, play))
        if places[0] not in moves:
            cleared.add(lost_here)
    return None


def completed(strategy: Strategy, play: Play) -> Search:
    """With the loser's last move, which the BDD does not hold."""
    dag = strategy.formula.dag
    sat = CircuitSat(dag, "cadical")
    sat.require(dag.substitute([strategy.loss()], play)[0])
    if not (yield from saying("the last move of a play", sat.search())):
        raise AssertionError("the play does not beat the strategy")
    return sat.model(strategy.formula.prefix[-1].variables) | play


def losses(strategy: Strategy, moves: dict[int, int]) -> Generator[int, None, tuple[Evaluator, int]]:
    """The BDD of when the last block leaves the winner beaten. It is right for all plays of the strategy."""
    (dag, prefix, root), winner, _ = strategy
    last = prefix[-1]
    if last.exists == winner:
        loss = body = with_last_functions(strategy, moves) ^ winner
        inner = []
    else:
        body = without_definitions(dag, last.variables, root ^ winner)
        inner = list(filter(set(dag.support([body])).__contains__, last.variables))
        loss = dag.quantify(True, inner, body)
    blocks = [block.variables for block in prefix[:-1]]
    for limit, order in product(LIMITS, game_orders(dag, [*blocks, inner], body)):
        if len(order) <= MOST_VARIABLES:
            evaluator = Evaluator(dag, order, limit)
            with suppress(Overflow):
                return evaluator, (yield from evaluator.evaluate(loss))
    raise Overflow


def with_last_functions(strategy: Strategy, moves: dict[int, int]) -> int:
    """The matrix under the last block's functions, in which each gate that is a move becomes its variable."""
    (dag, prefix, root), _, functions = strategy
    cut: dict[int, int] = {}
    known = {v: functions.get(v, FALSE) for v in prefix[-1].variables}
    for variable, function in moves.items():
        if dag.kind(function) == AND and function & ~1 not in cut:
            cut[function & ~1] = variable ^ function & 1
        else:
            known[variable] = function
    return dag.substitute([root], dict(zip(known, dag.substitute(known.values(), cut), strict=True)))[0]
