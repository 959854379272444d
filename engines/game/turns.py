"""Divides a prefix into turns of at most 64 moves, leaving out moves that break a rule in every position."""

from collections import defaultdict
from typing import NamedTuple

from circuit.dag import Dag
from circuit.formula import Formula
from circuit.sat.solver import CircuitSat
from circuit.steps import Steps
from engines.game.local import Supports, find_supports

MOST_MOVES = 64
CONFLICTS = 50


class Turn(NamedTuple):
    exists: bool
    variables: list[int]
    moves: list[int]  # one bit for each variable

    def play(self, lane: int) -> dict[int, int]:
        return {variable: self.moves[lane] >> i & 1 for i, variable in enumerate(self.variables)}

    def functions(self, dag: Dag, conditions: list[int]) -> dict[int, int]:
        """From a gate for each of the first moves, of which at most one is true."""
        cases = list(zip(self.moves, conditions, strict=False))
        return {v: dag.or_(c for move, c in cases if move >> i & 1) for i, v in enumerate(self.variables)}


class Rules:
    """What the conjuncts that end in a block allow of its variables, whatever happened before."""

    def __init__(self, supports: Supports, conjuncts: list[int], variables: list[int], bits: int) -> None:
        gates, border = supports.gates_above(conjuncts, bits)
        scratch = Dag()
        images = {node: scratch.variable() for node in dict.fromkeys(variables + border)}
        self.inputs = [images[variable] for variable in variables]
        self.sat = CircuitSat(scratch)
        self.sat.require(supports.rebuilt(gates, scratch, images, conjuncts))
        self.numbers = [self.sat.load(variable) for variable in self.inputs]
        self.is_free = not conjuncts
        self.models: list[int] = []

    def extended(self, moves: list[int], start: int, end: int) -> list[int]:
        """The moves of the variables from `start` up to `end`, with the allowed values of that one too."""
        longer = moves + [move | 1 << end - start for move in moves]
        if self.is_free:
            return longer
        seen = {model >> start & (2 << end - start) - 1 for model in self.models}
        return [m for m in longer if m in seen or self.allows(m, self.numbers[start : end + 1])] or [0]

    def allows(self, move: int, numbers: list[int]) -> bool:
        sat = self.sat.sat
        answer = sat.solve([n if move >> i & 1 else -n for i, n in enumerate(numbers)], CONFLICTS)
        if answer:
            self.models.append(sum(sat.value(n) << i for i, n in enumerate(self.numbers)))
        return answer is not False


def find_turns(formula: Formula) -> Steps[list[Turn]]:
    supports = yield from find_supports(formula)
    ending = defaultdict(list)
    for conjunct in formula.dag.conjuncts(formula.root):
        ending[supports.of(conjunct).bit_length() - 1].append(conjunct)
    turns, offset = [], 0
    for exists, block in formula.prefix:
        conjuncts = [c for i in range(offset, offset + len(block)) for c in ending[i]] if exists else []
        rules = Rules(supports, conjuncts, block, (1 << len(block)) - 1 << offset)
        offset += len(block)
        yield 30 + 10 * len(conjuncts)
        start = 0
        while start < len(block):
            lists = [[0]]
            while start + len(lists) <= len(block) and len(lists[-1]) <= MOST_MOVES:
                lists.append(rules.extended(lists[-1], start, start + len(lists) - 1))
                yield len(lists[-1]) * (1 if rules.is_free else 10 + len(block) // 4)
            size = best_end([len(moves) for moves in lists])
            turns.append(Turn(exists, block[start : start + size], lists[size]))
            start += size
    return turns


def best_end(counts: list[int]) -> int:
    """Given the number of moves for each number of variables, how many to take.

    If not all fit, the turn ends where a group of dependent variables does: the next one doubles the moves.
    """
    if counts[-1] <= MOST_MOVES:
        return len(counts) - 1
    ends = range(len(counts) - 2, 0, -1)
    return next(
        (i for i in ends if counts[i + 1] > 1.8 * counts[i] and counts[i] < 1.8 * counts[i - 1]), ends[0]
    )
