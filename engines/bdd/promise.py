"""How likely the engine is to win a formula, from its prefix alone."""

from circuit.formula import Formula

FEWEST_TURNS = 5
WIDEST_MOVE = 32  # variables: a binary code, or one for each place of a small board
MOST_MOVES = 400  # variables of the player who has fewer


def promise(formula: Formula) -> float:
    """From 0 to 1. High for games: many turns, in which one of the players has few variables."""
    prefix = formula.prefix
    if len(prefix) < FEWEST_TURNS:
        return 0.1
    sizes = min(([len(b.variables) for b in prefix if b.exists == owner] for owner in (False, True)), key=sum)
    typical = sorted(sizes)[len(sizes) // 2]
    if sum(sizes) > MOST_MOVES or typical > WIDEST_MOVE:
        return 0.05
    return 1.0 if typical > 1 else 0.3
