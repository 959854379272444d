"""Solves Hex, and lets the certificate play Black against random moves. Usage: hex.py [SIDE] [FIGURE]"""

import random
import sys

import qcir

side = int(sys.argv[1]) if len(sys.argv) > 1 else 3
cells = [(row, column) for row in range(side) for column in range(side)]
moves = [qcir.BitVector.named(f"move{turn}", (len(cells) - 1).bit_length()) for turn in range(2 * side - 1)]

# A move to a cell that is taken, or off the board, is a pass. That never helps in Hex.
stones = [dict.fromkeys(cells, qcir.FALSE), dict.fromkeys(cells, qcir.FALSE)]
for turn, move in enumerate(moves):
    own, other = stones[turn % 2], stones[1 - turn % 2]
    for number, cell in enumerate(cells):
        own[cell] |= (move == number) & ~other[cell]

# Black has one stone for each row, so a winning chain runs straight down.
reached = [stones[0][0, column] for column in range(side)]
for row in range(1, side):
    reached = [stones[0][row, column] & qcir.any_of(reached[column : column + 2]) for column in range(side)]
black_wins = game = qcir.any_of(reached)
for turn, move in reversed(list(enumerate(moves))):
    game = (qcir.forall if turn % 2 else qcir.exists)(move, game)

result = qcir.solve(game, certificate=True, jobs=1)
if not result:
    sys.exit(f"Black cannot force a win with {side} stones")

rng, games = random.Random(1), []
for _ in range(4):
    values, board = {}, {}
    for turn, move in enumerate(moves):
        if turn % 2:
            number = rng.choice([n for n in range(len(cells)) if n not in board])
            values[move] = number
        else:
            values |= result.certificate(values)
        board.setdefault(move.value(values), turn)
    games.append(board)
    print(
        *(cells[number] for number in board if number < len(cells)),
        "Black wins:",
        black_wins.substitute(values),
    )

if len(sys.argv) > 2:
    import matplotlib.pyplot as plt
    from matplotlib.patches import Circle, RegularPolygon

    figure, panels = plt.subplots(1, len(games), figsize=(8, 1.7), layout="constrained")
    for axes, board in zip(panels, games, strict=True):
        for number, (row, column) in enumerate(cells):
            centre = column + row / 2, -row * 0.866
            axes.add_patch(RegularPolygon(centre, 6, radius=0.577, facecolor="wheat", edgecolor="grey"))
            if number in board:
                stone, ink = ("white", "black") if board[number] % 2 else ("black", "white")
                axes.add_patch(Circle(centre, 0.38, facecolor=stone, edgecolor="black"))
                axes.text(*centre, board[number] + 1, color=ink, ha="center", va="center")
        axes.axis("equal")
        axes.axis("off")
    figure.savefig(sys.argv[2])
