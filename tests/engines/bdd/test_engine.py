from collections import Counter

from circuit import symbolic
from circuit.dag import Dag
from circuit.formula import Block, Formula
from circuit.verdict import Want
from engines.bdd import game, orders
from engines.bdd.engine import BddEngine
from engines.settings import Settings
from tests.brute import assert_verdict
from tests.formulas import random_prenex, seeds


def test_bdds_survive_pauses_and_collections(monkeypatch):
    monkeypatch.setattr(symbolic, "FUEL", 16)
    monkeypatch.setattr(symbolic, "FIRST_COLLECTION", 1)
    monkeypatch.setattr(game, "SEARCH_FUEL", 1)
    monkeypatch.setattr(orders, "NARROWEST_WORD", 2)
    counts = Counter()
    for rng in seeds(300):
        formula = random_prenex(rng, 16)
        options = (("bdd.method", rng.choice(["eliminate", "places"])),)
        engine = BddEngine(formula, Settings(want=Want.MOVE, options=options))
        assert_verdict(formula, engine.run(), Want.MOVE)
        counts += engine.statistics
    assert counts["positions"]
    assert counts["BDD nodes"]


def test_words_are_ordered_bit_by_bit():
    dag = Dag()
    left, right = ([dag.variable() for _ in range(256)] for _ in range(2))
    equal = dag.and_([dag.xor(a, b) ^ 1 for a, b in zip(left, right, strict=True)])
    root = dag.or2(dag.and_(left) ^ 1, equal)
    root = dag.and2(dag.or2(dag.and_(left), equal), root)
    engine = BddEngine(Formula(dag, [Block(False, left), Block(True, right)], root), Settings())
    assert engine.run().value is True
    assert engine.statistics["variable orders"] == 1
