from collections import Counter

import pytest

from circuit.bdd import symbolic
from circuit.bdd.orders import game_orders
from circuit.dag import Dag
from circuit.formula import Block, Formula
from circuit.transform.redundancy import bare_root
from circuit.verdict import Want
from engines.bdd import eliminate, orders, places
from engines.bdd.engine import BddEngine
from engines.game.engine import Game
from engines.pipeline import decide
from engines.portfolio.traits import traits
from engines.settings import Settings
from tests.brute import Tables, assert_verdict, truth
from tests.disguises import disguised
from tests.engines.bdd.test_strategy import pairs
from tests.engines.game.test_engine import kayles
from tests.formulas import hard_nonprenex, random_circuit, random_prenex, seeds


def test_bdds_survive_pauses_and_collections(monkeypatch):
    monkeypatch.setattr(symbolic, "FUEL", 16)
    monkeypatch.setattr(symbolic, "FIRST_COLLECTION", 1)
    monkeypatch.setattr(places, "SEARCH_FUEL", 1)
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


@pytest.mark.parametrize("method", ["eliminate", "places"])
def test_sifting_on_the_way_keeps_answers_and_strategies(method, monkeypatch):
    monkeypatch.setattr(symbolic, "FUEL", 50)
    monkeypatch.setattr(symbolic, "FIRST_REORDERING", 8)
    monkeypatch.setattr(eliminate.Elimination, "evaluators", lambda _, f: [sifting(f)])
    monkeypatch.setattr(places, "game_orders", lambda *arguments: game_orders(*arguments)[-1:])
    reorderings = 0
    for rng in seeds(100):
        want = rng.choice(list(Want))
        formula = random_prenex(rng, 14, blocks=rng.randint(3, 6))
        if want != Want.STRATEGY and rng.random() < 0.3:
            formula = random_circuit(rng, 10, 30, quantifiers=3)
        engine = BddEngine(formula, Settings(want=want, options=(("bdd.method", method),)))
        assert_verdict(formula, engine.run(), want)
        reorderings += max(engine.statistics["reorderings"] - (method == "places"), 0)
    assert reorderings


def sifting(formula):
    return symbolic.Evaluator(formula.dag, formula.dag.support([formula.root]), 10**6, groups={})


def test_sifting_finds_the_order_that_pairs_need(monkeypatch):
    monkeypatch.setattr(symbolic, "FIRST_REORDERING", 200)
    dag = Dag()
    left, right = ([dag.variable() for _ in range(30)] for _ in range(2))
    evaluator = symbolic.Evaluator(dag, left + right, 100_000, groups={})
    root = 0
    for a, b in zip(left, right, strict=True):
        root = dag.or2(root, dag.and2(a, b))
    for _ in evaluator.evaluate(root):
        pass
    assert evaluator.bdd.live < 5000  # as given, it takes 2^31


def test_disguises_keep_the_value_and_lose_their_redundant_gates():
    stripped = 0
    for rng in seeds(100):
        formula = random_prenex(rng, 10)
        assert truth(disguised(formula, rng)) == truth(formula)
        dag, _, padded = disguised(formula, rng, ["redundant"])
        bare = bare_root(dag, padded)
        tables = Tables(dag, [padded, bare])
        assert tables.of(bare) == tables.of(padded)
        stripped += dag.size([bare]) <= dag.size([formula.root])
    assert stripped > 90


@pytest.mark.parametrize(
    ("kind", "make", "counter"),
    [(BddEngine, lambda: pairs(6), "positions"), (Game, lambda: kayles(15), "circuit positions")],
)
def test_a_disguised_game_takes_the_same_method_and_about_the_same_steps(kind, make, counter):
    plain = kind(make(), Settings())
    value = plain.run().value
    for rng in seeds(2):
        formula = disguised(make(), rng)
        engine = kind(formula, Settings())
        assert {"game", "small-game"} & traits(formula, Settings())
        assert engine.run(3 * plain.statistics["steps"]).value == value
        assert engine.statistics[counter]


def test_it_gives_up_when_every_method_has(monkeypatch):
    monkeypatch.setattr(eliminate, "FIRST_LOOK", 2)
    monkeypatch.setattr(eliminate, "LIMITS", (3,))
    formula = hard_nonprenex(next(seeds(1)), 40)
    outcome = decide(formula, "bdd", Settings(preprocess=False, options=(("method", "eliminate"),)))
    assert outcome.verdict.value is None
    assert [share.state for share in outcome.shares] == ["gave up"]
