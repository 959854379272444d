from collections import Counter

import pytest

from circuit.dag import Dag
from circuit.errors import Unsupported
from circuit.formula import Block, Formula
from circuit.sat.encode import clausal
from circuit.sat.solver import CircuitSat
from circuit.verdict import Want
from engines.determinize import restarts
from engines.determinize.engine import Determinize
from engines.settings import Settings
from tests.brute import assert_verdict
from tests.formulas import random_prenex, seeds


def random_settings(rng):
    options = tuple((option.name, rng.choice(option.choices)) for option in Determinize.OPTIONS)
    return Settings(Want.STRATEGY, rng.randrange(99), options, encoding=rng.choice(["tseitin", "pg"]))


def random_game(rng, universals, existentials):
    """Clauses near the threshold, too many plays for the examples to cover, and some gates among them."""
    dag = Dag()
    xs, ys = ([dag.variable() for _ in range(count)] for count in (universals, existentials))

    def some(variables, count):
        return [variable ^ rng.randrange(2) for variable in rng.sample(variables, count)]

    conditions = xs + [dag.and_(some(xs, rng.randint(2, 9))) for _ in range(rng.randrange(universals))]
    mixed = ys + [dag.xor(*some(xs + ys, 2)) for _ in range(rng.randrange(4))]
    count = int(existentials * rng.uniform(2.5, 6))
    clauses = [dag.or_(some(conditions, rng.randint(1, 2)) + some(mixed, 3)) for _ in range(count)]
    return Formula(dag, [Block(False, xs), Block(True, ys)], dag.and_(clauses))


def assert_plays_win(formula, verdict):
    """One SAT call, for a ∀∃ formula of any size."""
    dag, winner = formula.dag, formula.variables(verdict.value)
    plays = {variable: verdict.plays.get(variable, 0) for variable in winner}
    assert set(dag.support(plays.values())) <= set(formula.variables(False) if verdict.value else [])
    assert CircuitSat(dag).solve([dag.substitute([formula.root], plays)[0] ^ verdict.value]) is False


def test_agrees_with_brute_force():
    for rng in seeds(600):
        formula = random_prenex(rng, 14, blocks=rng.choice([1, 2, 2, 2, 2]))
        assert_verdict(formula, Determinize(formula, random_settings(rng)).run(), Want.STRATEGY)


def test_the_plays_win_on_larger_formulas():
    values, totals = set(), Counter()
    for rng in seeds(80):
        formula = random_game(rng, rng.randint(10, 24), rng.randint(5, 10))
        engine = Determinize(formula, random_settings(rng))
        while engine.run(500).value is None:
            assert not engine.finished
        assert_plays_win(formula, engine.verdict)
        values.add(engine.verdict.value)
        totals += engine.statistics
    assert values == {False, True}
    assert all(totals[name] for name in ("conflicts", "counterexamples", "cases", "restarts", "pure"))


def test_deleting_learnt_clauses_keeps_the_plays_winning(monkeypatch):
    monkeypatch.setattr(restarts, "LONGEST", 7)
    monkeypatch.setattr(restarts, "FIRST_REDUCTION", 10)
    for rng in seeds(30):
        formula = random_game(rng, rng.randint(10, 16), rng.randint(6, 10))
        settings = Settings(Want.STRATEGY, options=(("determinize.cegar", "off"),))
        assert_plays_win(formula, Determinize(formula, settings).run())


@pytest.mark.parametrize("as_cnf", [False, True])
def test_an_adder_needs_no_decision(as_cnf):
    dag = Dag()
    xs, ys, zs = ([dag.variable() for _ in range(64)] for _ in range(3))
    carry, equations = 0, []
    for x, y, z in zip(xs, ys, zs, strict=True):
        equations.append(dag.xor(z, dag.xor(dag.xor(x, y), carry)) ^ 1)
        carry = dag.ite(dag.xor(x, y), carry, x)
    formula = Formula(dag, [Block(False, xs + ys), Block(True, zs)], dag.and_(equations))
    formula = clausal(formula).formula if as_cnf else formula
    engine = Determinize(formula, Settings(Want.STRATEGY))
    assert engine.run().value is True
    assert engine.statistics["decisions"] == 0
    assert_plays_win(formula, engine.verdict)


def test_three_blocks_are_refused_unless_one_is_unused():
    dag = Dag()
    x, y, z = (dag.variable() for _ in range(3))
    prefix = [Block(True, [x]), Block(False, [y]), Block(True, [z])]
    with pytest.raises(Unsupported, match="--engine selection"):
        Determinize(Formula(dag, prefix, dag.ite(x, y, z)), Settings())
    formula = Formula(dag, prefix, dag.xor(y, z))
    assert_verdict(formula, Determinize(formula, Settings(Want.STRATEGY)).run(), Want.STRATEGY)
