from collections import Counter
from itertools import pairwise

from circuit.dag import Dag
from circuit.formula import Block, Formula
from circuit.quantifiers.prenex import flattened, named_scopes, rectified
from circuit.steps import completed
from circuit.transform import scopes as elimination
from circuit.transform.scopes import eliminate_scopes, eliminate_scopes_of_source
from circuit.verdict import Want
from engines.preprocessing import STEPS, Context
from engines.registry import engine_class
from engines.settings import Settings
from tests.brute import Tables, assert_strategy_wins
from tests.formulas import random_circuit, random_prenex, seeds
from tests.trees import random_tree


def test_the_root_keeps_its_function_under_any_budget(monkeypatch):
    outcomes = Counter()
    for rng in seeds(400):
        monkeypatch.setattr(elimination, "FIRST_REORDERING", rng.choice([8, 4000]))
        monkeypatch.setattr(elimination, "MOST_NODES", rng.choice([40, 10**6, 10**6]))
        formula = random_tree(rng) if rng.random() < 0.7 else random_circuit(rng, 7, 18, quantifiers=4)
        counts = Counter()
        result = completed(eliminate_scopes(formula, counts, rng.choice([1, 0.02, 0.005, 0.002]))).formula
        tables = Tables(formula.dag, [formula.root])
        assert tables.of(result.root) == tables.of(formula.root) and result.prefix == formula.prefix
        assert (result is formula) == (not counts["eliminated scopes"])
        outcomes["none" if result is formula else "all" if result.is_prenex else "some"] += 1
    assert len(outcomes) == 3 and min(outcomes.values()) > 20


def test_a_strategy_on_what_is_left_becomes_one_for_the_prenex_form(monkeypatch):
    outcomes = Counter()
    for rng in seeds(500):
        formula = random_tree(rng) if rng.random() < 0.3 else random_circuit(rng, 5, 12, quantifiers=4)
        flat = flattened(tree := rectified(formula, rng.choice([None, 0])))
        if len(flat.variables()) > 16:
            continue
        monkeypatch.setattr(elimination, "has_edges", lambda *_, rng=rng: rng.random() < 0.25)
        left, back = completed(eliminate_scopes_of_source(flat, tree, Counter()))
        if left is not flat:
            assert_strategy_wins(flat, back(engine_class("selection")(left, Settings(Want.STRATEGY)).run()))
            outcomes["named" if named_scopes(tree, flat) else "all" if left.is_prenex else "some"] += 1
    assert len(outcomes) == 3 and min(outcomes.values()) > 5


def test_a_prenex_formula_stays_and_the_option_turns_it_off():
    for rng in seeds(10):
        flat, tree = random_prenex(rng), random_tree(rng)
        assert completed(eliminate_scopes(flat, Counter())).formula is flat
        off = Settings(options=(("preprocess.scopes", "off"),))
        assert completed(STEPS["scopes"](tree, Context(off, Counter()))).formula is tree
        assert completed(STEPS["scopes"](tree, Context(Settings(), Counter()))).formula.is_prenex


def test_a_nest_of_copied_words_takes_linear_work():
    """Each word is listed after the one before, an order in which their equality has no small BDD."""

    def steps(depth):
        dag, counts = Dag(), Counter()
        words = [[dag.variable() for _ in range(24)] for _ in range(depth + 1)]
        root = 0
        for bit in words[0]:
            root = dag.xor(root, bit)
        for inner, outer in pairwise(words):
            equal = dag.and_([dag.xor(a, b) ^ 1 for a, b in zip(inner, outer, strict=True)])
            root = dag.xor(outer[0], dag.quantify(True, inner, dag.and2(root, equal)))
        spent = sum(eliminate_scopes(Formula(dag, [Block(True, words[-1])], root), counts))
        assert counts["eliminated scopes"] == depth
        return spent

    assert steps(40) < 2.2 * steps(20)


def test_little_is_spent_on_scopes_that_stay():
    [rng, *_] = seeds(1)
    dag, counts = Dag(), Counter()
    free, bound = ([dag.variable() for _ in range(size)] for size in (70, 10))
    scopes = [
        dag.quantify(True, bound, dag.and_([dag.or_(rng.sample(free + bound, 4)) for _ in range(200)]))
        for _ in range(30)
    ]
    formula = Formula(dag, [Block(True, free)], dag.and_(scopes))
    assert sum(eliminate_scopes(formula, counts, effort=0.3)) < elimination.WASTED_STEPS
    assert not counts["eliminated scopes"]
