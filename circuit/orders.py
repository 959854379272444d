"""BDD variable orders for games and plans that end in a small block, the place, and the state there."""

from circuit.dag import Dag
from circuit.formula import Formula

LARGEST_EXPANDED_BLOCK = 12
MOST_MOVES = 400  # variables


def has_places(formula: Formula) -> bool:
    """Whether the last block but one is small enough to be expanded."""
    prefix = formula.prefix
    return len(prefix) > 2 and len(prefix[-2].variables) <= LARGEST_EXPANDED_BLOCK and formula.is_prenex


def looks_like_game(formula: Formula) -> bool:
    """Whether many small blocks come before the place."""
    moves = sum(len(block.variables) for block in formula.prefix[:-1])
    return has_places(formula) and len(formula.prefix) > 4 and moves <= MOST_MOVES


def game_orders(dag: Dag, blocks: list[list[int]], root: int) -> list[list[int]]:
    """The last block but one, then the moves in the order of the prefix, with the last block among them.

    That block is spread evenly as listed, which suits one listed by time, or else as the circuit meets it.
    """
    *outer, places, last = blocks
    moves = [variable for block in outer for variable in block]
    progress = {v: i / len(block) for block in (moves, last) for i, v in enumerate(block)}
    inner, next_move = set(last), iter(moves)
    met = [v if v in inner else next(next_move) for v in dag.support([root]) if v in progress]
    return [places + sorted(progress, key=progress.__getitem__), [*places, *met, *next_move]]
