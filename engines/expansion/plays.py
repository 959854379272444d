"""Pure counterexample-guided expansion, after Janota, Klieber, Marques-Silva and Clarke's RAReQS.

It learns nothing but copies of the matrix, so what the loser fails against is an expansion in the sense of
∀Exp+Res: a set of the winner's plays. Proofs and strategies are made from that.

A player looks for a move that wins several subgames at once. Each reply that refutes a candidate is put into
its subgame's matrix, with new copies of the player's next block, and the result is one more subgame to win.
One with no block left is a constraint for the SAT solver. An expansion is sound whatever the outer blocks
played, so every game keeps its solver and its subgames for good, and takes the outer moves as assumptions.
"""

from collections import Counter
from collections.abc import Generator
from typing import NamedTuple

from circuit.dag import Dag
from circuit.formula import TRUE, Formula
from circuit.sat.solver import CircuitSat
from circuit.steps import Steps

Play = tuple[bytes, ...]  # for each of the winner's blocks so far, 0 or 1 for each variable
Values = dict[int, int]


class Rules(NamedTuple):
    dag: Dag
    backend: str
    statistics: Counter[str]


class Subgame:
    """After the replies in `play`, the opponent moves in `blocks[0]` and wants the matrix false."""

    def __init__(self, rules: Rules, blocks: list[list[int]], matrix: int, play: Play) -> None:
        self.rules, self.blocks, self.matrix, self.play = rules, blocks, matrix, play
        self.size = rules.dag.size([matrix])
        self.opponent: Game | None = None

    def game(self) -> "Game":
        if self.opponent is None:
            self.opponent = Game(self.rules, self.blocks, self.matrix ^ 1)
        return self.opponent


class Game:
    """The player moves first, in `blocks[0]`, and wants the matrix true."""

    def __init__(self, rules: Rules, blocks: list[list[int]], matrix: int) -> None:
        self.rules = rules
        self.sat = CircuitSat(rules.dag, rules.backend)
        bound = {v for block in blocks for v in block}
        self.outer = [v for v in rules.dag.support([matrix]) if v not in bound]
        self.variables: list[int] = []
        self.subgames: list[Subgame] = []
        self.plays: list[Play] = []  # the opponent's, one for each constraint
        self.add(blocks, matrix, ())

    def add(self, blocks: list[list[int]], matrix: int, play: Play) -> None:
        self.variables += blocks[0] if blocks else []
        if len(blocks) > 1:
            self.subgames.append(Subgame(self.rules, blocks[1:], matrix, play))
            self.subgames.sort(key=lambda subgame: len(subgame.blocks))
        else:
            self.sat.require(matrix)
            self.plays.append(play)

    def expand(self, subgame: Subgame, reply: Values) -> None:
        dag = self.rules.dag
        copies = [{v: dag.variable() for v in block} for block in subgame.blocks[1:]]
        [matrix] = dag.substitute([subgame.matrix], reply | {v: c for b in copies for v, c in b.items()})
        self.add([list(block.values()) for block in copies], matrix, (*subgame.play, bytes(reply.values())))

    def decide(self, values: Values) -> Generator["int | Game", bool, bool]:
        """Whether the player wins after the outer moves in `values`; if so, the move is there too.

        Yields steps, and yields a game to be sent whether its player wins.
        """
        assumptions = [v ^ values[v] ^ 1 for v in self.outer]
        while (yield from self.sat.search(assumptions)):
            values.update(self.sat.model(self.variables))
            for subgame in self.subgames:  # the shallow ones first: they approximate the deep ones
                if (yield subgame.game()):
                    break
            else:
                return True
            self.rules.statistics["refinements"] += 1
            self.expand(subgame, {v: values[v] for v in subgame.blocks[0]})
            yield 20 + subgame.size // 2
        return False


def turns(formula: Formula, winner: bool) -> tuple[list[list[int]], list[list[int]]]:
    """The winner's blocks, and the loser's variables after each number of those."""
    blocks: list[list[int]] = []
    answers: list[list[int]] = [[]]
    for exists, variables in formula.prefix:
        if exists == winner:
            blocks.append(variables)
            answers.append([])
        else:
            answers[-1] = variables
    return blocks, answers


def winning_plays(formula: Formula, backend: str, statistics: Counter[str]) -> Steps[tuple[bool, list[Play]]]:
    """The value of a prenex formula, and plays of the winner that the loser cannot all answer, sorted."""
    dag, prefix, root = formula
    if root <= TRUE:
        return root == TRUE, [tuple(bytes(len(block)) for exists, block in prefix if exists == root)]
    first = prefix[0].exists
    game = Game(Rules(dag, backend, statistics), [block.variables for block in prefix], root ^ (not first))
    main, values = game.subgames[:], Values()
    if not (yield from first_wins(game, values)):
        return not first, sorted(set(game.plays))
    move = bytes(values[v] for v in prefix[0].variables)
    return first, sorted({(move, *play) for play in (main[0].game().plays if main else [()])})


def first_wins(game: Game, values: Values) -> Steps[bool]:
    """Decides a game and those inside it on an explicit stack."""
    stack = [game.decide(values)]
    result: bool | None = None
    while stack:
        try:
            request = stack[-1].send(result)  # type: ignore[arg-type]
        except StopIteration as end:
            stack.pop()
            result = end.value
            continue
        result = None
        if isinstance(request, Game):
            stack.append(request.decide(values))
        else:
            yield request
    return bool(result)
