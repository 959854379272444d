"""Formulas that are symmetric by construction."""

from itertools import combinations, permutations

from circuit.dag import Dag
from circuit.formula import FALSE, TRUE, Block, Formula, merged


def at_least(dag, literals, most):
    """A sequential counter: for each count up to `most`, whether so many literals are true."""
    counts = [TRUE] + [FALSE] * most
    for literal in literals:
        counts = [TRUE] + [dag.or2(counts[k + 1], dag.and2(counts[k], literal)) for k in range(most)]
    return counts


def at_most_by_stages(dag, literals, bound):
    stages = ((at_least(dag, literals[:at], bound)[bound], literal) for at, literal in enumerate(literals))
    return dag.and_(dag.and2(*stage) ^ 1 for stage in stages)


def totalizer(dag, literals):
    if len(literals) == 1:
        return [TRUE, literals[0]]
    left, right = totalizer(dag, literals[::2]), totalizer(dag, literals[1::2])
    return [
        dag.or_(dag.and2(a, right[k - i]) for i, a in enumerate(left) if 0 <= k - i < len(right))
        for k in range(len(literals) + 1)
    ]


def chain(rng, connective, literals):
    literals = list(literals)
    while len(literals) > 1:
        rng.shuffle(literals)
        literals.append(connective(literals.pop(), literals.pop()))
    return literals[0]


def symmetric_gate(rng, dag, literals):
    """A function that does not care for the order of its inputs, wired in some order."""
    literals, bound = rng.sample(literals, len(literals)), rng.randint(1, len(literals))
    return rng.choice(
        [
            lambda: chain(rng, rng.choice([dag.and2, dag.or2, dag.xor]), literals),
            lambda: at_least(dag, literals, bound)[bound],
            lambda: totalizer(dag, literals)[bound],
            lambda: at_most_by_stages(dag, literals, bound),
        ]
    )()


def random_gate(rng, dag, pool):
    a, b, c = (rng.choice(pool) ^ rng.randrange(2) for _ in range(3))
    return rng.choice([dag.and2(a, b), dag.or_([a, b, c]), dag.xor(a, b), dag.ite(a, b, c)])


def symmetric_formula(rng, flawed=False):
    """Some objects with properties and relations, and random gates in all their renamings.

    Renaming may also complement variables. With a flaw, one copy of one gate is replaced.
    """
    dag, objects = Dag(), range(rng.choice([2, 3, 3, 4]))
    shapes = [[()], [(i,) for i in objects], [(i,) for i in objects], list(combinations(objects, 2))]
    families = []
    while sum(map(len, families)) < 8:
        families.append({frozenset(place): dag.variable() for place in rng.choice(shapes)})
    variables = [v for family in families for v in family.values()]
    orders = list(permutations(objects))
    if rng.random() < 0.3:
        orders = [[(i + turn) % len(objects) for i in objects] for turn in objects]
    flipped = [v for family in families if rng.random() < 0.15 for v in family.values()]
    group = [
        {
            v: family[frozenset(order[i] for i in place)] ^ (flip and v in flipped)
            for family in families
            for place, v in family.items()
        }
        for order in orders
        for flip in (False, True)
    ]
    parts = []
    for _ in range(rng.randint(2, 4)):
        pool = rng.sample(variables, 4)
        for _ in range(rng.randint(1, 2)):
            pool = [*pool[1:], random_gate(rng, dag, pool)]
        copies = list(dict.fromkeys(dag.substitute(pool[-1:], renaming)[0] for renaming in group))
        if flawed and not parts:
            copies[0] = random_gate(rng, dag, [copies[0], rng.choice(variables)])
        parts.append(symmetric_gate(rng, dag, copies))
    parts.append(symmetric_gate(rng, dag, list(rng.choice(families).values())) ^ rng.randrange(2))
    root = chain(rng, lambda a, b: rng.choice([dag.and2, dag.or2, dag.xor])(a, b), parts)
    first = rng.random() < 0.5
    blocks = [Block(first ^ (i % 2 == 1), []) for i in range(rng.randint(2, 4))]
    for family in families:
        rng.choice(blocks).variables.extend(rng.sample(list(family.values()), len(family)))
    return Formula(dag, merged(blocks), root)


def graphs(rng, vertices, degree):
    """Is there a graph in which no vertex has more neighbours than that? The variables come in any order."""
    dag, pairs = Dag(), list(combinations(range(vertices), 2))
    edges = {pair: dag.variable() for pair in rng.sample(pairs, len(pairs))}
    stars = ([edge for pair, edge in edges.items() if vertex in pair] for vertex in range(vertices))
    root = dag.and_(at_most_by_stages(dag, star, degree) for star in stars)
    return Formula(dag, [Block(True, list(edges.values()))], root)


def triangles(vertices, bound):
    """Is there a graph with at least, or at most, so many triangles? The counter's inputs are gates."""
    dag = Dag()
    edges = {pair: dag.variable() for pair in combinations(range(vertices), 2)}
    gates = [dag.and_(map(edges.get, combinations(triple, 2))) for triple in combinations(range(vertices), 3)]
    for root in (
        at_least(dag, gates, bound)[bound],
        at_most_by_stages(dag, gates, bound),
        totalizer(dag, gates)[bound],
    ):
        yield Formula(dag, [Block(True, list(edges.values()))], root)


def pigeons(rng, count, holes):
    dag = Dag()
    rows = [[dag.variable() for _ in range(holes)] for _ in range(count)]
    clauses = [dag.or_(row) for row in rows]
    clauses += [dag.and2(a, b) ^ 1 for column in zip(*rows, strict=True) for a, b in combinations(column, 2)]
    variables = [v for row in rows for v in row]
    return Formula(dag, [Block(True, rng.sample(variables, len(variables)))], dag.and_(clauses))
