"""Seeded random formulas, built twice: through the API, and as a plain Python function."""

from itertools import combinations, product

import qcir

NAMES = "abcde"


def assignments(names=NAMES):
    return [dict(zip(names, row, strict=True)) for row in product([False, True], repeat=len(names))]


def pigeons(holes=14):
    """False, and too hard for any engine that searches."""
    nests = [qcir.BitVector.named(f"p{i}", holes) for i in range(holes + 1)]
    alone = [~(a[hole] & b[hole]) for a, b in combinations(nests, 2) for hole in range(holes)]
    return qcir.all_of([*map(qcir.any_of, nests), *alone])


def random_formula_over(rng, names):
    """Quantifier-free, and as a function."""
    formula, holds = random_tree(rng, 2, quantifiers=0)
    images = {name: rng.choice(names) for name in NAMES}
    renamed = formula.substitute({name: qcir.variables(image)[0] for name, image in images.items()})
    return renamed, lambda values: holds({name: values[image] for name, image in images.items()})


def random_tree(rng, depth=4, quantifiers=0.25):
    if depth == 0 or rng.random() < 0.1:
        name = rng.choice(NAMES)
        return qcir.variables(name)[0], lambda values: values[name]
    f, p = random_tree(rng, depth - 1, quantifiers)
    if rng.random() < quantifiers:
        bound = rng.sample(NAMES, rng.randint(1, 2))
        bind, fold = rng.choice([(qcir.exists, any), (qcir.forall, all)])
        return bind(bound, f), lambda values: fold(p(values | more) for more in assignments(bound))
    if rng.random() < 0.2:
        return ~f, lambda values: not p(values)
    g, q = random_tree(rng, depth - 1, quantifiers)
    if rng.random() < 0.15:
        h, r = random_tree(rng, depth - 2 if depth > 1 else 0, quantifiers)
        return qcir.ite(f, g, h), lambda values: q(values) if p(values) else r(values)
    return rng.choice([
        (f & g, lambda values: p(values) and q(values)),
        (f | ~g, lambda values: p(values) or not q(values)),
        (f ^ g, lambda values: p(values) != q(values)),
        (qcir.implies(f, g), lambda values: p(values) <= q(values)),
    ])  # fmt: skip


def play(prefix, holds, values):
    """The value of a function under a prefix of ("exists" or "forall", names), with some names fixed."""
    if not prefix:
        return holds(values)
    (kind, names), *inner = prefix
    rows = assignments([name for name in names if name not in values])
    return (any if kind == "exists" else all)(play(inner, holds, values | row) for row in rows)


def random_game(rng, quantifiers=0.0):
    """A closed formula, its prefix and its matrix as a function."""
    names, kinds = rng.sample(NAMES, len(NAMES)), rng.sample(["exists", "forall"], 2)
    cuts = [0, *sorted(rng.sample(range(1, len(names)), rng.randint(0, 3))), len(names)]
    prefix = [(kinds[i % 2], names[cuts[i] : cuts[i + 1]]) for i in range(len(cuts) - 1)]
    formula, holds = random_tree(rng, quantifiers=quantifiers)
    for kind, block in reversed(prefix):
        formula = getattr(qcir, kind)(block, formula)
    return formula, prefix, holds
