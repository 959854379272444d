"""A game of minimal models, on its quantifier tree and prenexed. Usage: prenexings.py [ATOMS] [FIGURE]"""

import random
import sys
from time import process_time

import qcir

ROUNDS, GAMES = 4, 5
PATIENCE = 2  # seconds; a form that needs more is not tried at the next size
FORMS = ["tree", "eu-au", "eu-ad", "ed-au", "ed-ad", "au-ed", "ad-eu"]
sizes = range(4, 1 + (int(sys.argv[1]) if len(sys.argv) > 1 else 14))


def wins(rng, rounds, earlier):
    """The player to move picks a minimal model of rules that mention the last move. Who has none loses."""
    if not rounds:
        return qcir.any_of(rng.sample(earlier, 2))
    size = len(earlier)
    move, less = (qcir.BitVector.named(f"{name}{rounds}", size) for name in ("move", "less"))
    rules = [(rng.sample(range(size), 3), rng.choice(earlier), rng.random() < 0.5) for _ in range(3 * size)]

    def model(atoms):
        return qcir.all_of(fact | atoms[a] | atoms[b] | (atoms[c] ^ sign) for (a, b, c), fact, sign in rules)

    minimal = model(move) & ~qcir.exists(less, model(less) & ((less & move) == less) & (less != move))
    return qcir.exists(move, minimal & ~wins(rng, rounds - 1, list(move)))


qcir.solve(qcir.generate("kbkf", 1), "selection", preprocess=False)  # so that no import is timed
seconds, agree = {form: [] for form in FORMS}, True
for size in sizes:
    start = list(qcir.BitVector.named("start", size))
    games = [wins(random.Random(seed), ROUNDS, start) for seed in range(GAMES)]
    answers = set()
    for form, times in seconds.items():
        if not times or times[-1] < PATIENCE:
            formulas = games if form == "tree" else [qcir.prenex(game, form) for game in games]
            before = process_time()
            answers.add(tuple(qcir.solve(f, "selection", preprocess=False).value for f in formulas))
            times.append(process_time() - before)
    agree &= len(answers) <= 1
print("atoms ", *(f"{size:6}" for size in sizes))
for form, times in seconds.items():
    print(f"{form:6}", *(f"{time:6.2f}" for time in times))
print("all agree:", agree)

if len(sys.argv) > 2:
    import matplotlib.pyplot as plt

    figure, axes = plt.subplots(figsize=(6, 3.2), layout="constrained")
    for (form, times), marker in zip(seconds.items(), "os^vDx+", strict=True):
        axes.semilogy(sizes[: len(times)], times, marker=marker, fillstyle="none", label=form)
    axes.set(xlabel="atoms in a move", ylabel=f"processor seconds for {GAMES} games")
    figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(sys.argv[2])
