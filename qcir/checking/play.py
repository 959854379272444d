"""Looks for a play that beats a strategy. Up to three methods take turns, and any one of them settles it.

One SAT call suits most strategies. Against one for a game it goes through the lines of play one by one, while
in a BDD lines that meet are one.
"""

from collections.abc import Generator, Iterator
from itertools import islice, product
from time import process_time
from typing import Any, NamedTuple, cast

from circuit.bdd.orders import has_places, looks_like_game, spans_the_game
from circuit.bdd.symbolic import Evaluator, Overflow
from circuit.dag import Dag
from circuit.formula import FALSE, TRUE, Block, Formula
from circuit.interleave import Turns
from circuit.quantifiers.rename import distinct_names
from circuit.sat.solver import CircuitSat
from qcir.checking.errors import Invalid
from qcir.checking.rules import without_rules
from qcir.checking.search import Finder, Play, Search, Share, Strategy, saying
from qcir.checking.strategy import PLAYERS, read_strategy
from qcir.formats.errors import escaped

GLANCE = 100  # conflicts
FREE_CONFLICTS, MOST_WASTED = 10, 4000  # glancing ends after that many conflicts beyond each one's first few
FIRST_TRY, SLICES = 8000, 30  # the most conflicts and pauses, before the rules are looked at
EDGES_PER_SLICE = 10_000_000  # times conflicts
FEW_BLOCKS = 5  # with more, a rule is for one turn of many, and settles little
FEW_VARIABLES = 300
MOST_NODES = 30_000_000
CASES_PER_SHARE = 4
LARGEST_GAME = 50_000  # variables
PATIENCE = 2.0  # seconds of the leading method, after which the others get less
EDGES_PER_SECOND = 1_000_000  # a method that reads the whole strategy at once waits about as long

Ending = tuple[int, Play | None]  # a method's number, and what it has found


class Contender(NamedTuple):
    work: Generator[str, None, Any]
    weight: float = 1
    late_weight: float = 1  # once the others have had PATIENCE
    delay: float = 0  # seconds for which it leaves them alone at first


def check_strategy(formula: Formula, data: bytes, find: Finder | None = None) -> bool:
    """The value that the strategy proves."""
    strategy = read_strategy(formula, data)
    check_wins(strategy, find)
    return strategy.winner


def check_wins(strategy: Strategy, find: Finder | None) -> None:
    formula, winner, _ = strategy
    play = (find or find_play)(strategy.without_idle_variables())
    if play is None:
        return
    moves = spelt(formula.dag, formula.variables(not winner), play)
    how = f"to the play {moves}" if moves else f"although the {PLAYERS[not winner]} player has no move"
    raise Invalid(f"the {PLAYERS[winner]} strategy loses {how}")


def spelt(dag: Dag, variables: list[int], play: Play) -> str:
    from qcir.formats import naming  # no valid answer rests on it

    names = distinct_names(Formula(dag, [Block(True, variables)], FALSE))
    return escaped(" ".join(naming.spelt({names[v]: bool(play.get(v)) for v in variables})))


def find_play(strategy: Strategy) -> Play | None:
    return next(event for event in take_turns(strategy, Share()) if not isinstance(event, str))[1]


def take_turns(strategy: Strategy, share: Share) -> Iterator[str | Ending]:
    """What is being done, and how each method ends on this share. The SAT call never gives up."""
    formula = strategy.formula
    loading = formula.dag.size(strategy.functions.values()) / EDGES_PER_SECOND
    methods = [Contender(sat_search(strategy, share), delay=loading)]
    if len(formula.variables(not strategy.winner)) <= FEW_VARIABLES:
        methods.append(Contender(bdd_search(strategy, share), 0.4, 0.16, loading + 0.05))
    if has_places(formula) and len(formula.variables()) <= LARGEST_GAME:
        from qcir.checking.game import game_search

        game, leads = game_search(strategy, share), looks_like_game(formula) and spans_the_game(formula)
        methods.insert(0, Contender(game, 4, 4) if leads else Contender(game, 0.1, 0.04, loading + 0.5))
    return interleaved(methods)


def interleaved(contenders: list[Contender]) -> Iterator[str | tuple[int, Any]]:
    """What is being done, and each one's number and result as it ends. Turns are timed, not counted."""
    turns = Turns[int]()
    for number, contender in sorted(enumerate(contenders), key=lambda entry: entry[1].delay):
        turns.join(number, contender.delay - turns.now)
    while turns:
        work, weight, late_weight, _ = contenders[number := turns.next()]
        start = process_time()
        try:
            doing = next(work)
        except StopIteration as end:
            turns.leave(number)
            yield number, end.value
        except Overflow:
            turns.leave(number)
        else:
            turns.charge(number, process_time() - start, late_weight if turns.now > PATIENCE else weight)
            yield doing


def cases(strategy: Strategy, loss: int, share: Share) -> list[Play]:
    """The share's part of the loser's first moves."""
    used = set(strategy.formula.dag.support([loss]))
    depth = (CASES_PER_SHARE * share.among - 1).bit_length() if share.among > 1 else 0
    first = list(islice(filter(used.__contains__, strategy.formula.variables()), depth))
    rows = [dict(zip(first, row, strict=True)) for row in product((0, 1), repeat=len(first))]
    return rows[share.number :: share.among]


def sat_search(strategy: Strategy, share: Share) -> Search:
    yield "SAT"
    (dag, prefix, root), winner, functions = strategy
    beaten = dag.and_((yield from in_doubt(dag, dag.conjuncts(root ^ winner ^ 1), functions))) ^ 1
    [loss] = dag.substitute([beaten], functions)
    sat = CircuitSat(dag, "cadical")
    sat.require(loss)
    search = by_cases(strategy, share, sat)
    if len(prefix) <= FEW_BLOCKS and (yield from is_hard(sat, dag.size([loss]))):
        # Either can be several times as fast as the other.
        events = interleaved([Contender(without_rules(strategy, beaten)), Contender(search, 1, 0.1)])
        while isinstance(event := next(events), str):
            yield event
        is_call, result = event
        if is_call:
            return cast(Play | None, result)
        if result is not None:
            sat = CircuitSat(dag, "cadical")
            sat.require(result)
            search = by_cases(strategy, share, sat)
    return (yield from search)


def by_cases(strategy: Strategy, share: Share, sat: CircuitSat) -> Search:
    own = cases(strategy, strategy.loss(), share)
    for number, case in enumerate(own, 1):
        search = sat.search([v ^ value ^ 1 for v, value in case.items()])
        if (yield from saying(f"SAT, case {number} of {len(own)}", search)):
            return sat.model(strategy.formula.variables(not strategy.winner))
    return None


def is_hard(sat: CircuitSat, size: int) -> Generator[str, None, bool]:
    """Whether a first try fails. It pauses often on a large circuit, where each conflict takes long."""
    conflicts = min(10 + EDGES_PER_SLICE // (1 + size), FIRST_TRY)
    for _ in range(min(SLICES, FIRST_TRY // conflicts)):
        yield "SAT"
        if sat.solve([], conflicts) is not None:
            return False
    return True


def in_doubt(
    dag: Dag, goals: list[int], functions: dict[int, int], premise: int = TRUE
) -> Generator[str, None, list[int]]:
    """Without those that hold at a glance, as a gate's clauses do. In one call they would take far longer."""
    if len(goals) == 1:
        return goals
    sat = CircuitSat(dag, "minisat")
    sat.require(premise)
    doubted: list[int] = []
    wasted = spent = 0
    for number, (image, goal) in enumerate(sorted(zip(dag.substitute(goals, functions), goals, strict=True))):
        if image == TRUE:
            continue
        if wasted < MOST_WASTED and sat.solve([image ^ 1], GLANCE) is False:
            sat.add([image])
        else:
            doubted.append(goal)
        before, spent = spent, sat.sat.conflicts
        wasted += max(spent - before - FREE_CONFLICTS, 0)
        if number % 16 == 0:
            yield f"SAT, conjunct {number + 1} of {len(goals)}"
    return doubted


def bdd_search(strategy: Strategy, share: Share) -> Search:
    dag, loss = strategy.formula.dag, strategy.loss()
    own, variables = cases(strategy, loss, share), strategy.formula.variables(not strategy.winner)
    for number, case in enumerate(own, 1):
        evaluator = Evaluator(dag, variables, MOST_NODES // share.among)
        steps = evaluator.evaluate(dag.substitute([loss], case)[0])
        if (edge := (yield from saying(f"BDD, case {number} of {len(own)}", steps))) != FALSE:
            return case | {variables[level]: 1 for level in evaluator.bdd.true_levels(edge)}
    return None
