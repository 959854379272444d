"""Static variable orders, each listed from the top of the BDD."""

from math import gcd

from circuit.formula import Formula

NARROWEST_WORD = 8


def game_orders(formula: Formula) -> list[list[int]]:
    """The last block but one, then the moves in the order of the prefix, with the last block among them.

    That block is spread evenly as listed, which suits one listed by time, or else as the circuit meets it.
    """
    *outer, places, last = (block.variables for block in formula.prefix)
    moves = [variable for block in outer for variable in block]
    progress = {v: i / len(block) for block in (moves, last) for i, v in enumerate(block)}
    inner, next_move = set(last), iter(moves)
    met = [v if v in inner else next(next_move) for v in formula.dag.support([formula.root]) if v in progress]
    return [places + sorted(progress, key=progress.__getitem__), places + met]


def plain_orders(formula: Formula) -> list[list[int]]:
    """As the circuit meets the variables. If the blocks look like words of one width, first bit by bit."""
    met = formula.dag.support([formula.root])
    width = gcd(*(len(block.variables) for block in formula.prefix))
    if width < NARROWEST_WORD or not formula.is_prenex:
        return [met]
    bits = {v: i % width for block in formula.prefix for i, v in enumerate(block.variables)}
    interleaved = sorted(bits, key=bits.__getitem__)
    return [interleaved[::-1], interleaved, met]
