"""BDDs as values against truth tables, with pauses, collections and reorderings at every turn."""

import pytest

from circuit.bdd import space as module
from circuit.bdd.space import Space
from circuit.bdd.symbolic import Overflow
from circuit.dag import Dag
from circuit.steps import completed
from tests.brute import Tables
from tests.formulas import seeds


def random_gate(rng, dag, variables):
    pool = list(variables)
    for _ in range(25):
        a, b, c = (rng.choice(pool[-12:]) ^ rng.getrandbits(1) for _ in range(3))
        pool.append(rng.choice([dag.and2(a, b), dag.xor(a, rng.choice(variables)), dag.ite(a, b, c)]))
    return dag.xor(pool[-1], pool[-2])


def test_operations(monkeypatch):
    monkeypatch.setattr(module, "FUEL", 16)
    monkeypatch.setattr(module, "FIRST_REORDERING", 10)
    monkeypatch.setattr(module, "GARBAGE", 1)
    reorderings = 0
    for rng in seeds(60):
        dag = Dag()
        variables = [dag.variable() for _ in range(9)]
        a, b, c = (random_gate(rng, dag, variables) for _ in range(3))
        space, table = Space(dag, rng.sample(variables, 9), 10**6), Tables(dag, variables).of
        f, g, h = completed(space.build([a, b, c]))
        some = rng.sample(variables, 3)
        expected = [
            (space.or_(f, ~g), dag.or2(a, b ^ 1)),
            (space.equal(f, g), dag.xor(a, b) ^ 1),
            (space.exists(some, f, g), dag.quantify(True, some, dag.and2(a, b))),
            (
                space.compose(f, {some[0]: g, some[1]: ~h}),
                dag.substitute([a], {some[0]: b, some[1]: c ^ 1})[0],
            ),
        ]
        for work, gate in expected:
            assert table(completed(work).gate()) == table(gate)

        simple = completed(space.simplified(f, g))
        assert table(simple.gate()) & table(b) == table(a) & table(b)
        assert simple.size() <= f.size() and set(simple.support()) <= set(f.support())

        choices = completed(space.choose(f, some, space.true))
        assert set(some).isdisjoint(dag.support(choices.values()))
        assert table(dag.substitute([a], choices)[0]) == table(dag.quantify(True, some, a))

        ones = h.example()
        assert dag.substitute([c], {v: int(v in ones) for v in variables}) == [int(bool(h))]
        reorderings += space.reorderings
    assert reorderings > 60


def test_the_limit_on_nodes():
    dag = Dag()
    variables = [dag.variable() for _ in range(24)]
    equal = dag.and_([dag.xor(a, b) for a, b in zip(variables[:12], variables[12:], strict=True)])
    with pytest.raises(Overflow):
        completed(Space(dag, variables, 30).build([equal]))
