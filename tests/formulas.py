"""Seeded random formulas. QCIR_ROUNDS=50 makes every property test fifty times as long."""

import os
import random

from circuit.dag import Dag
from circuit.formula import Block, Formula, merged


def seeds(count):
    """Random generators. A failure shows its seed as the last line printed."""
    for seed in range(int(count * float(os.environ.get("QCIR_ROUNDS", "1")))):
        print("seed", seed)
        yield random.Random(seed)


def random_prefix(rng, variables, blocks=None):
    blocks = blocks or rng.choice([1, 2, 2, 3, 3, 4, 5, 7])
    first, groups = rng.random() < 0.5, [[] for _ in range(blocks)]
    for i, variable in enumerate(rng.sample(variables, len(variables))):
        groups[i if i < blocks else rng.randrange(blocks)].append(variable)
    return merged(Block(first ^ (i % 2 == 1), group) for i, group in enumerate(groups))


def random_circuit(rng, variables=8, gates=16, quantifiers=0, blocks=None):
    """Shared gates, repeated and complementary inputs, constants, and quantifiers that rebind any name."""
    dag = Dag()
    inputs = [dag.variable(f"v{i}") for i in range(rng.randint(max(1, variables // 2), variables))]
    pool, unused = list(inputs), []

    def pick():
        if rng.random() < 0.01:
            return rng.randrange(2)
        if unused and rng.random() < 0.45:
            return unused.pop(rng.randrange(len(unused))) ^ rng.randrange(2)
        return rng.choice(pool) ^ rng.randrange(2)

    total = rng.randint(max(1, gates // 2), gates)
    binders = rng.sample(range(total), min(total, quantifiers))
    for i in range(total):
        kind = rng.random()
        if i in binders:
            bound = rng.sample(inputs, rng.randint(1, min(2, len(inputs))))
            gate = dag.quantify(kind < 0.5, bound, unused.pop() if unused else pick())
        elif kind < 0.65:
            gate = dag.and_([pick() for _ in range(rng.choice([2, 2, 2, 3, 4]))])
        elif kind < 0.85:
            gate = dag.xor(pick(), pick())
        else:
            gate = dag.ite(pick(), pick(), pick())
        pool.append(gate)
        unused.append(gate)
    root = unused.pop()
    for gate in unused:
        root = rng.choice([dag.and2, dag.or2, dag.or2, dag.xor])(root ^ rng.randrange(2), gate)
    return Formula(dag, random_prefix(rng, inputs, blocks), root ^ rng.randrange(2))


def random_cnf(rng, variables=10, blocks=None):
    dag = Dag()
    inputs = [dag.variable(str(i + 1)) for i in range(rng.randint(max(1, variables // 2), variables))]
    prefix = random_prefix(rng, inputs, blocks)
    if not prefix[-1].exists and rng.random() < 0.9:
        prefix = [Block(not exists, group) for exists, group in prefix]
    owned = Formula(dag, prefix, 1).variables(exists=True) or inputs
    clauses = [
        [v ^ rng.randrange(2) for v in rng.choices(owned, k=2) + rng.choices(inputs, k=rng.randint(0, 3))]
        for _ in range(rng.randint(1, 3 * len(inputs)))
    ]
    return Formula(dag, prefix, dag.and_([dag.or_(clause) for clause in clauses]))


def random_prenex(rng, variables=10, blocks=None):
    if rng.random() < 0.35:
        return random_cnf(rng, variables, blocks)
    return random_circuit(rng, variables, 2 * variables, blocks=blocks)


# Formulas of 30 to 150 variables, on which the engines have to search. Each is true about half of the time.


def alternating_prefix(dag, variables, blocks, universal_share):
    """Blocks of equal size for each player, with an existential one last."""
    universal = round(variables * universal_share)
    sizes = {False: universal // max(blocks // 2, 1), True: (variables - universal) // ((blocks + 1) // 2)}
    owners = [(blocks - i) % 2 == 1 for i in range(blocks)]
    return [Block(owner, [dag.variable(f"v{len(dag)}") for _ in range(sizes[owner])]) for owner in owners]


def hard_ratio(rng, variables, blocks):
    """Clauses for each existential variable. The threshold lies higher for small formulas."""
    return rng.uniform(0.9, 1.1) * (4.1 + (80 if blocks == 2 else 55) / variables)


def random_clauses(rng, theirs, ours, ratio):
    """Chen and Interian's model: a clause has one literal of the opponent and three of the player."""
    return [
        [literal ^ rng.randrange(2) for literal in (rng.choice(theirs), *rng.sample(ours, 3))]
        for _ in range(round(ratio * len(ours)))
    ]


def hard_cnf(rng, variables, blocks):
    formula = Formula(dag := Dag(), alternating_prefix(dag, variables, blocks, 1 / 3), 0)
    ratio = hard_ratio(rng, variables, blocks)
    clauses = random_clauses(rng, formula.variables(False), formula.variables(True), ratio)
    return formula._replace(root=dag.and_(map(dag.or_, clauses)))


def with_gates(rng, dag, variables):
    """The variables, a fifth of them behind a balanced gate over others."""
    return [
        rng.choice([dag.xor(v, a), dag.ite(a, v, b)]) if rng.random() < 0.2 else v
        for v in variables
        for a, b in [rng.sample(variables, 2)]
    ]


def hard_circuit(rng, variables, blocks):
    """The existential player must meet its constraints if the universal player meets a few of its own."""
    formula = Formula(dag := Dag(), alternating_prefix(dag, variables, blocks, 1 / 3), 0)
    theirs, ours = (with_gates(rng, dag, formula.variables(owner)) for owner in (False, True))
    goal = random_clauses(rng, theirs, ours, hard_ratio(rng, variables, blocks))
    rules = random_clauses(rng, ours, theirs, 0.5)
    formula = formula._replace(root=dag.or2(dag.and_(map(dag.or_, rules)) ^ 1, dag.and_(map(dag.or_, goal))))
    return formula.negated() if rng.random() < 0.3 else formula


def hard_nonprenex(rng, variables, parts=2):
    """Parts ∀Y ∃Z over shared outer variables, in both polarities. They bind the same names."""
    dag = Dag()
    outer = [dag.variable(f"x{i}") for i in range(5)]
    (_, middle), (_, inner) = alternating_prefix(dag, (variables - 5) // parts, 2, 1 / 3)
    root = rng.choice(outer)
    for _ in range(parts):
        clauses = random_clauses(rng, outer + middle, with_gates(rng, dag, inner), 5)
        part = dag.quantify(False, middle, dag.quantify(True, inner, dag.and_(map(dag.or_, clauses))))
        root = rng.choice([dag.xor(root, part), dag.ite(root, part, rng.choice(outer) ^ 1)])
    return Formula(dag, [Block(first := rng.random() < 0.5, outer[:3]), Block(not first, outer[3:])], root)
