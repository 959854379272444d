"""A strategy from an expansion, by eliminating the loser's variables under each of the winner's plays.

For each node of the tree of plays, that gives a gate over earlier variables: the loser can answer all plays
below. The winner moves to the first child whose gate is false. Such a strategy is easy to check, but the
gates stay small only if the loser's later variables are few or loosely coupled.
"""

from collections import Counter, defaultdict

from circuit.dag import Dag
from circuit.formula import FALSE, TRUE, Formula
from circuit.steps import Steps
from engines.expansion.kernel import cheapest, eliminate
from engines.expansion.plays import Play, turns

CANDIDATES = 64
GROWTH, ALLOWANCE = 10, 5000  # a gate may come to have that many times its edges, and that many more
MOST_EDGES = 1_000_000  # of all gates together


def by_projection(
    formula: Formula, winner: bool, plays: list[Play], counts: Counter[str]
) -> Steps[dict[int, int] | None]:
    """The winner's functions, unless they would be too large."""
    dag, (blocks, answers) = formula.dag, turns(formula, winner)
    children: defaultdict[Play, dict[Play, int]] = defaultdict(dict)  # each with its gate
    edges = 0
    for depth in range(len(blocks), 0, -1):
        for node in dict.fromkeys(play[:depth] for play in plays):
            if depth == len(blocks):
                moves = {
                    v: x for b, move in zip(blocks, node, strict=True) for v, x in zip(b, move, strict=True)
                }
                [goal] = dag.substitute([formula.root ^ winner], moves)
            else:
                goal = dag.and_(children[node].values())
            gate = yield from project(dag, goal, answers[depth])
            if gate is None or (edges := edges + dag.size([gate])) > MOST_EDGES:
                return None
            children[node[:-1]][node] = gate
            counts["projections"] += 1

    reached: dict[Play, int] = {(): TRUE}
    ones: dict[int, list[int]] = {v: [] for block in blocks for v in block}
    for node in sorted(children, key=len):
        left = reached[node]
        *gates, _ = children[node].values()
        for child, gate in zip(children[node], [*gates, FALSE], strict=True):
            reached[child], left = dag.and2(left, gate ^ 1), dag.and2(left, gate)
            for variable, value in zip(blocks[len(node)], child[-1], strict=True):
                ones[variable] += [reached[child]] * value
    return {variable: dag.or_(when) for variable, when in ones.items()}


def project(dag: Dag, goal: int, variables: list[int]) -> Steps[int | None]:
    """`exists variables. goal` without the quantifier, unless that grows too large."""
    size = dag.size([goal])
    limit, left = GROWTH * size + ALLOWANCE, variables
    yield 10 + size // 3
    while left := list(filter(set(dag.support([goal])).__contains__, left)):
        goal = dag.and_(dag.conjuncts(goal))
        goal = eliminate(dag, goal, cheapest(dag, goal, left[-CANDIDATES:]))
        if (size := dag.size([goal])) > limit:
            return None
        yield 20 + size // 3
    return goal
