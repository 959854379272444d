"""Looks for a play that beats a strategy, by one SAT call.

Against a strategy for a game, that call goes through the lines of play one by one. So where the loser has few
variables, a call that takes long shares its time with a decision diagram, in which lines that meet are one.
"""

from collections.abc import Generator
from time import perf_counter

from circuit.dag import Dag
from circuit.formula import FALSE
from circuit.sat import CircuitSat
from circuit.symbolic import Evaluator, Overflow

GLANCE = 100  # conflicts
MOST_DOUBTS = 200  # after that many, glancing does not pay
FEW_VARIABLES = 300
MOST_NODES = 30_000_000
SAT_ALONE = 0.5  # seconds
DIAGRAM_SHARE = 2

Play = dict[int, int]
Search = Generator[int, None, Play | None]


def find_play(dag: Dag, loss: int, variables: list[int]) -> Play | None:
    """Values of the variables that make `loss` true, if there are any."""
    by_sat = sat_search(dag, loss, variables)
    seconds = {by_sat: 0.0}
    if len(variables) <= FEW_VARIABLES:
        seconds[diagram_search(dag, loss, variables)] = SAT_ALONE
    while True:
        search, start = min(seconds, key=seconds.__getitem__), perf_counter()
        try:
            next(search)
        except StopIteration as end:
            play: Play | None = end.value
            return play
        except Overflow:
            del seconds[search]
        else:
            seconds[search] += (perf_counter() - start) / (1 if search is by_sat else DIAGRAM_SHARE)


def sat_search(dag: Dag, loss: int, variables: list[int]) -> Search:
    sat = CircuitSat(dag, "cadical")
    sat.require(dag.and_(in_doubt(dag, dag.conjuncts(loss ^ 1))) ^ 1)
    return sat.model(variables) if (yield from sat.search()) else None


def in_doubt(dag: Dag, goals: list[int]) -> list[int]:
    """Without those that hold at a glance, as a gate's clauses do. In one call they would take far longer."""
    sat = CircuitSat(dag, "minisat")
    doubted: list[int] = []
    for goal in sorted(goals):
        if len(doubted) < MOST_DOUBTS and sat.solve([goal ^ 1], GLANCE) is False:
            sat.add([goal])
        else:
            doubted.append(goal)
    return doubted


def diagram_search(dag: Dag, loss: int, variables: list[int]) -> Search:
    evaluator = Evaluator(dag, variables, MOST_NODES)
    edge = yield from evaluator.evaluate(loss)
    true = set(evaluator.bdd.true_levels(edge))
    return None if edge == FALSE else {v: int(level in true) for level, v in enumerate(variables)}
