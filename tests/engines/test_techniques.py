"""Techniques of selection and expansion that answers alone would not show to be at work."""

from collections import Counter
from random import Random

import pytest

from circuit.dag import Dag
from circuit.formula import Block, Formula
from circuit.verdict import Want
from engines.cegar import cofactor, improvement, phases
from engines.expansion.engine import Expansion
from engines.pipeline import decide
from engines.selection.engine import Selection
from engines.settings import Settings
from tests.brute import assert_verdict
from tests.formulas import hard_circuit, hard_cnf, random_circuit, random_prenex, seeds


@pytest.mark.parametrize(
    ("option", "value", "counter"),
    [
        ("selection.expand", "0", "justifications"),
        ("selection.expand", "1000", "copied gates"),
        ("expansion.learn", "1", "guesses"),
        ("expansion.eager", "diagrams", "strategy nodes"),
    ],
)
def test_it_fires_and_its_strategies_win(option, value, counter):
    settings = Settings(want=Want.STRATEGY, options=((option, value),), preprocess=False)
    counts = Counter()
    for rng in seeds(80):
        formula = random_prenex(rng, 12)
        outcome = decide(formula, option.partition(".")[0], settings)
        assert_verdict(formula, outcome.verdict, Want.STRATEGY)
        counts.update(dict(outcome.statistics))
    assert counts[counter]


@pytest.mark.parametrize("engine", ["selection", "expansion"])
def test_cofactors_and_new_phases_change_no_answer(engine, monkeypatch):
    monkeypatch.setattr(cofactor, "STEPS_PER_LITERAL", 0)
    monkeypatch.setattr(phases, "FIRST_INTERVAL", 1)
    counts = Counter()
    for rng in seeds(300):
        want = rng.choice(list(Want))
        is_prenex = want == Want.STRATEGY or rng.random() < 0.5
        formula = random_prenex(rng, 12) if is_prenex else random_circuit(rng, 7, 18, quantifiers=3)
        monkeypatch.setattr(cofactor, "PATIENCE", rng.choice([-(10**9), -30, 1]))
        outcome = decide(formula, engine, Settings(want=want, preprocess=False))
        assert_verdict(formula, outcome.verdict, want)
        counts.update(dict(outcome.statistics))
    assert counts["cofactors"] > 50 and counts["rephasings"]


@pytest.mark.parametrize("engine", ["selection", "expansion"])
def test_improved_replies_change_no_answer(engine, monkeypatch):
    monkeypatch.setattr(improvement, "FIRST_WAIT", 1)
    monkeypatch.setattr(improvement, "WORTHWHILE", 0)
    counts = Counter()
    for rng in seeds(300):
        want = rng.choice(list(Want))
        generate = rng.choice([random_prenex, hard_cnf, hard_circuit])
        formula = generate(rng, 12, rng.choice([2, 3, 4]))
        if want != Want.STRATEGY and rng.random() < 0.3:
            formula = random_circuit(rng, 7, 18, quantifiers=3)
        options = ((f"{engine}.improve", str(rng.choice([1, 5, 100]))),)
        outcome = decide(formula, engine, Settings(want=want, preprocess=False, options=options))
        assert_verdict(formula, outcome.verdict, want)
        counts.update(dict(outcome.statistics))
    assert counts["improved replies"] > 200


def test_improved_replies_save_refinements():
    """Each universal variable selects one of two clauses, after Amendola, Ricca and Truszczynski."""
    dag, rng = Dag(), Random(0)
    outer, inner = ([dag.variable() for _ in range(count)] for count in (76, 40))
    clauses = [
        dag.or_([selector ^ sign, *(v ^ rng.randrange(2) for v in rng.sample(inner, 3))])
        for selector in outer
        for sign in (0, 1)
    ]
    formula = Formula(dag, [Block(False, outer), Block(True, inner)], dag.and_(clauses))
    refinements = {}
    for flips in ("0", "400"):
        engine = Selection(formula, Settings(options=(("selection.improve", flips),)))
        assert engine.run().value is True
        refinements[flips] = engine.statistics["refinements"]
    assert 3 * refinements["400"] < refinements["0"]


def test_a_cofactor_unlocks_a_circuit():
    """With the right key, two copies of a mixing function are left to compare."""
    dag, rng = Dag(), Random(0)
    inputs, key = ([dag.variable() for _ in range(count)] for count in (48, 6))
    plain, locked = list(inputs), [dag.xor(v, key[i % 6] ^ (i & 1)) for i, v in enumerate(inputs)]
    for _ in range(600):
        a, b, c = rng.sample(range(48), 3)
        for state in (plain, locked):
            state[a] = dag.xor(state[a], dag.and2(state[b], state[c] ^ 1))
    equal = dag.and_([dag.xor(a, b) ^ 1 for a, b in zip(plain, locked, strict=True)])
    engine = Expansion(Formula(dag, [Block(True, key), Block(False, inputs)], equal), Settings())
    assert engine.run(3_000_000).value is True
    assert engine.statistics["cofactors"]


def test_plays_that_either_value_wins_do_not_spoil_a_guess():
    """Each output must copy its input, but only where its guard holds."""
    dag = Dag()
    inputs, guards, outputs = ([dag.variable() for _ in range(40)] for _ in range(3))
    root = dag.and_(
        [dag.or2(g ^ 1, dag.xor(x, y) ^ 1) for x, g, y in zip(inputs, guards, outputs, strict=True)]
    )
    engine = Expansion(Formula(dag, [Block(False, inputs + guards), Block(True, outputs)], root), Settings())
    assert engine.run(3_000_000).value is True
    assert engine.statistics["refinements"] < 400  # about 600 if every play must fit
