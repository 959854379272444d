"""Seeded random formulas with deep and branching quantifier trees, small enough for brute force."""

from circuit.dag import Dag
from circuit.formula import Block, Formula
from circuit.quantifiers.prenex import prenex
from tests.formulas import random_prefix


def random_gate(rng, dag, literals, size):
    """It is true about half of the time, and leans on the last literals."""
    pool = [rng.choice(rng.choice([literals, literals[-3:]])) for _ in range(size)]
    while len(pool) > 1:
        a, b = (pool.pop(rng.randrange(len(pool))) ^ rng.randrange(2) for _ in range(2))
        pool.append(rng.choice([dag.xor(a, b), dag.and2(a, b), dag.ite(rng.choice(literals), a, b)]))
    return pool[0]


def random_tree(rng, depth=4, shared=0.25):
    """Names are bound many times, and a subformula comes back under other binders and in either polarity."""
    dag, made = Dag(), []
    names = [dag.variable(f"v{i}") for i in range(rng.randint(6, 11))]

    def subformula(depth, visible):
        if made and rng.random() < shared:
            return rng.choice(made) ^ rng.randrange(2)
        gate = random_gate(rng, dag, visible, rng.randint(2, 7))
        for _ in range(rng.choice([1, 1, 2]) if depth else 0):
            bound = rng.sample(names, rng.randint(1, 3))
            inner = dag.quantify(rng.random() < 0.5, bound, subformula(depth - 1, visible + bound))
            made.append(inner)
            other = random_gate(rng, dag, visible, 3)
            gate = rng.choice([dag.ite(gate, inner, other), dag.ite(other, gate, inner ^ 1)] * 2 + [
                dag.xor(gate, inner), dag.ite(inner, gate, other), dag.and2(gate, inner), dag.or2(gate, inner)
            ])  # fmt: skip
        return gate

    root = subformula(rng.randint(1, depth), rng.sample(names, 4))
    return Formula(dag, random_prefix(rng, names, rng.randint(1, 3)), root)


def flat_tree(rng):
    """The canonical prenex form of a tree with at most 16 variables, some of whose scopes are shared."""
    dag, outer = Dag(), rng.random() < 0.5
    fresh = [dag.variable(f"v{i}") for i in range(16)]

    def take():
        return [fresh.pop() for _ in range(min(rng.randint(1, 2), len(fresh)))]

    def subformula(depth, exists, visible):
        gate = random_gate(rng, dag, visible, rng.randint(2, 5))
        for _ in range(rng.choice([1, 2, 2]) if depth else 0):
            bound, kind = take(), exists != (rng.random() < 0.85)
            inner = dag.quantify(kind, bound, subformula(depth - 1, kind, visible + bound))
            for _ in range(rng.choice([1, 1, 1, 2])):
                guard = random_gate(rng, dag, visible, 2)
                gate = rng.choice(
                    [dag.and2(gate, dag.or2(guard, inner)), dag.or2(gate, dag.and2(guard, inner))]
                )
        return gate

    first = take()
    return prenex(Formula(dag, [Block(outer, first)], subformula(rng.randint(2, 3), outer, first))).formula
