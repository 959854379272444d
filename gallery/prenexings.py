"""A game of minimal models, on its quantifier tree and prenexed. Usage: prenexings.py [ATOMS] [FIGURE]"""

import random
import sys
from functools import partial

import qcir

ROUNDS, SEED = 4, 0
FORMS = ["tree", "eu-au", "eu-ad", "ed-au", "ed-ad", "au-ed", "ad-eu"]
sizes = range(4, 1 + (int(sys.argv[1]) if len(sys.argv) > 1 else 14), 2)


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


def game(size, form):
    tree = wins(random.Random(SEED), ROUNDS, list(qcir.BitVector.named("start", size)))
    return tree if form == "tree" else qcir.prenex(tree, form)


encodings = {form: partial(game, form=form) for form in FORMS}
selection = {"engine": "selection", "preprocess": False}
results = qcir.experiment(encodings, sizes, configs={"selection": selection}, timeout=2, clock="cpu")
print(results)

if len(sys.argv) > 2:
    results.plot(sys.argv[2], parameter="atoms in a move")
