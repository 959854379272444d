import pytest

from circuit.dag import Dag
from circuit.formula import Block, Formula
from circuit.verdict import Want
from engines.bdd import eliminate, places
from engines.expansion.engine import Expansion
from engines.pipeline import decide
from engines.settings import Settings
from tests.brute import assert_verdict
from tests.formulas import random_prenex, seeds


def test_a_learnt_strategy_proves_equality():
    dag = Dag()
    left, right = ([dag.variable() for _ in range(64)] for _ in range(2))
    equal = dag.and_([dag.xor(a, b) ^ 1 for a, b in zip(left, right, strict=True)])
    engine = Expansion(Formula(dag, [Block(False, left), Block(True, right)], equal), Settings())
    assert engine.run(5_000_000).value is True


@pytest.mark.parametrize("want", Want, ids=lambda want: want.name)
@pytest.mark.parametrize("eager", ["off", "circuit", "diagrams"])
def test_each_method_agrees_with_brute_force(eager, want):
    options = (("expansion.eager", eager), ("expansion.learn", "1"))
    for rng in seeds(200):
        formula = random_prenex(rng, 14)
        outcome = decide(formula, "expansion", Settings(want=want, options=options, preprocess=False))
        assert_verdict(formula, outcome.verdict, want)


def test_diagrams_that_overflow_leave_it_to_counterexamples(monkeypatch):
    monkeypatch.setattr(eliminate, "FIRST_LOOK", 2)
    monkeypatch.setattr(eliminate, "LIMITS", (3,))
    monkeypatch.setattr(places, "LIMITS", (3,))
    for rng in seeds(50):
        formula = random_prenex(rng, 12)
        settings = Settings(want=Want.MOVE, options=(("expansion.eager", "diagrams"),), preprocess=False)
        assert_verdict(formula, decide(formula, "expansion", settings).verdict, Want.MOVE)
