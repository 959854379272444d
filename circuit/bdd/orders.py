"""BDD variable orders for games and plans that end in a small block, the place, and the state there."""

from itertools import pairwise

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


def spans_the_game(formula: Formula) -> bool:
    """Whether the last block but one meets early moves, as a place does, or is just one more move."""
    *outer, places, _ = (block.variables for block in formula.prefix)
    contacts = first_contacts(formula.dag, outer, formula.root)
    return min(contacts.get(variable, len(outer)) for variable in places) <= (len(outer) - 1) // 2


def first_contacts(dag: Dag, moves: list[list[int]], root: int) -> dict[int, int]:
    """For each node with no move below it: the earliest turn that completes a gate which joins it with moves.

    For a variable of the state, that is the turn which sets it, however the encoder has listed it.
    """
    cone = dag.cone([root])
    latest = {variable: turn for turn, block in enumerate(moves) for variable in block}
    for node in cone:
        if turns := [latest[x & ~1] for x in dag.inputs(node) if x & ~1 in latest]:
            latest[node] = max(turns)
    contacts: dict[int, int] = {}
    for node in reversed(cone):
        turn = latest[node] if node in latest else contacts.get(node, len(moves))
        for literal in dag.inputs(node):
            if literal & ~1 not in latest:
                contacts[literal & ~1] = min(turn, contacts.get(literal & ~1, turn))
    return contacts


def game_orders(dag: Dag, blocks: list[list[int]], root: int) -> list[list[int]]:
    """The last block but one, then the moves in the order of the prefix, with the last block among them.

    Each of its variables follows the turn that sets it. Or else they are spread evenly as listed, which suits
    a block listed by time, or as the circuit meets them.
    """
    *outer, places, last = blocks
    moves = [variable for block in outer for variable in block]
    contacts = first_contacts(dag, outer, root)
    turns: dict[int, float] = {v: turn for turn, block in enumerate(outer) for v in block}
    turns |= {v: contacts.get(v, 0) for v in last}
    progress = {v: i / len(block) for block in (moves, last) for i, v in enumerate(block)}
    inner, next_move = set(last), iter(moves)
    met = [v if v in inner else next(next_move) for v in dag.support([root]) if v in progress]
    orders = [places + sorted(keys, key=keys.__getitem__) for keys in (turns, progress)]
    is_listed_by_time = sum(turns[a] > turns[b] for a, b in pairwise(last)) <= len(last) // 10
    return [*(orders[::-1] if is_listed_by_time else orders), [*places, *met, *next_move]]
