"""Strategies from the game search: they win, and are small where the game allows it."""

from collections import Counter

from circuit.dag import Dag
from circuit.formula import Block, Formula
from circuit.verdict import Want
from engines.bdd import places
from engines.bdd.engine import BddEngine
from engines.settings import Settings
from qcir.checking.dispatch import check
from qcir.formats.certificate import write_certificate
from tests.brute import assert_verdict
from tests.formulas import random_prenex, seeds


def test_strategies_win_with_forced_functions_and_without(monkeypatch):
    monkeypatch.setattr(places, "SEARCH_FUEL", 1)
    kinds = Counter()
    for rng in seeds(400):
        formula = random_prenex(rng, 15, blocks=rng.randint(3, 8))
        engine = BddEngine(formula, Settings(want=Want.STRATEGY, options=(("bdd.method", "places"),)))
        assert_verdict(formula, engine.run(), Want.STRATEGY)
        if "forced functions" in engine.statistics:
            kinds[engine.statistics["forced functions"] > 0] += 1
    assert kinds[True] and kinds[False]


def pairs(rounds):
    """∀ takes a cell, then ∃, and so on. ∀ wins with both cells of one of eight pairs."""
    dag = Dag()
    moves = [[dag.variable(f"m{turn}_{bit}") for bit in range(4)] for turn in range(2 * rounds)]
    place = [dag.variable(f"p{bit}") for bit in range(3)]
    state = [[dag.variable(f"s{turn}_{side}") for side in range(2)] for turn in range(2 * rounds)]
    rules, lost = [], [0, 0]  # for each cell of the place's pair, that ∀ has it
    held = [0, 0]
    for turn, (move, now) in enumerate(zip(moves, state, strict=True)):
        here = dag.and_(dag.xor(a, b) ^ 1 for a, b in zip(move[:3], place, strict=True))
        for side in range(2):
            own, other = (held, lost) if turn % 2 else (lost, held)
            taken = dag.and_([here, move[3] ^ side, other[side] ^ 1])
            rules.append(dag.xor(now[side], dag.or2(own[side], taken)) ^ 1)
            own[side] = now[side]
    prefix = [Block(turn % 2 == 1, move) for turn, move in enumerate(moves)]
    prefix += [Block(False, place), Block(True, [v for now in state for v in now])]
    return Formula(dag, prefix, dag.and_([*rules, dag.and_(lost) ^ 1]))


def test_a_million_plays_get_a_few_hundred_nodes():
    formula = pairs(5)
    engine = BddEngine(formula, Settings(want=Want.STRATEGY, options=(("bdd.method", "places"),)))
    verdict = engine.run()
    assert engine.statistics["forced functions"] == 20
    assert engine.statistics["strategy nodes"] < 500
    assert check(formula, write_certificate(formula, verdict, True)) is True
