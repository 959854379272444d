from collections import Counter
from functools import cache

import pytest

from circuit.dag import Dag
from circuit.formula import FALSE, TRUE, Block, Formula
from circuit.verdict import Want
from engines.game import engine as circuit_game
from engines.game import turns
from engines.game.engine import Game
from engines.pipeline import decide
from engines.portfolio.traits import traits
from engines.settings import Settings
from tests.brute import assert_verdict
from tests.formulas import hard_circuit, hard_cnf, random_prenex, seeds
from tests.judges import assert_plays_win


def engine_for(formula, want=Want.VALUE):
    return Game(formula, Settings(want))


@pytest.mark.parametrize("want", Want, ids=lambda want: want.name)
def test_agrees_with_brute_force(want, monkeypatch):
    counts = Counter()
    monkeypatch.setattr(circuit_game, "TICKS", 1000)
    for rng in seeds(120):
        monkeypatch.setattr(turns, "MOST_MOVES", rng.choice([2, 5, 64]))
        monkeypatch.setattr(circuit_game, "LONGEST_PATTERN", rng.choice([0, 3, 100]))
        monkeypatch.setattr(circuit_game, "TRIE_PATTERNS", rng.choice([2, 100]))
        if rng.random() < 0.3:
            formula = rng.choice([hard_cnf, hard_circuit])(rng, 16, rng.randint(2, 5))
        else:
            formula = random_prenex(rng, 14)
        engine = engine_for(formula, want)
        assert_verdict(formula, engine.run(), want)
        counts += engine.statistics
    assert counts["state variables"] and counts["transpositions"] and counts["pattern matches"]


def kayles(cells):
    """Dawson's Kayles as a CNF: who cannot lay a domino on the row loses. The state is innermost."""
    dag, prefix, state, clauses = Dag(), [], [], []

    def define(exists, literals):
        """A variable for the OR of the literals, or for their AND."""
        state.append(gate := dag.variable(f"v{len(dag)}"))
        sign = not exists
        clauses.append([gate ^ 1 ^ sign, *(x ^ sign for x in literals)])
        clauses.extend([gate ^ sign, x ^ 1 ^ sign] for x in literals)
        return gate

    covered, playing = [FALSE] * cells, TRUE
    for turn in range(cells // 2 + 1):
        bits = [dag.variable(f"v{len(dag)}") for _ in range((cells - 2).bit_length())]
        prefix.append(Block(turn % 2 == 0, bits))
        codes = [[bit ^ place >> i & 1 for i, bit in enumerate(bits)] for place in range(cells - 1)]
        laid = [define(False, [*code, covered[p] ^ 1, covered[p + 1] ^ 1]) for p, code in enumerate(codes)]
        covered = [define(True, [covered[p], *laid[max(p - 1, 0) : p + 1]]) for p in range(cells)]
        if turn % 2 == 0:
            clauses.append([playing ^ 1, *laid])
        else:
            playing = define(False, [playing, define(True, laid)])
    formula = Formula(dag, [*prefix, Block(True, state)], TRUE)
    return formula.with_root(dag.and_(map(dag.or_, clauses)))


@cache
def nim_value(cells):
    options = {nim_value(left) ^ nim_value(cells - 2 - left) for left in range(cells - 1)}
    return min(set(range(len(options) + 1)) - options)


@pytest.mark.parametrize("cells", [9, 10, 15, 19, 21])
def test_a_game_in_clauses_is_played_on_its_state(cells):
    formula, want = kayles(cells), Want.STRATEGY if cells <= 10 else Want.VALUE
    engine = engine_for(formula, want)
    verdict = engine.run(3_000_000)
    assert verdict.value == (nim_value(cells) != 0)
    assert_plays_win(formula, verdict, want)
    assert engine.statistics["turns"] <= cells // 2 + 2
    assert {"game", "small-game"} & traits(formula, Settings())


def test_it_goes_on_after_forgetting(monkeypatch):
    monkeypatch.setattr(circuit_game, "MOST_WORDS", 2000)
    monkeypatch.setattr(circuit_game, "TICKS", 200_000)
    engine = engine_for(kayles(21))
    assert engine.run(20_000_000).value == (nim_value(21) != 0)
    assert engine.statistics["pattern clean-ups"]


def test_it_lowers_its_promise_where_it_is_hopeless():
    formula = hard_circuit(next(seeds(1)), 300, 7)
    engine = engine_for(formula)
    assert engine.run(300_000).value is None
    assert engine.promise < 0.1


@pytest.mark.parametrize("options", [(), (("method", "circuit"),)])
@pytest.mark.parametrize("preprocess", [True, False])
def test_it_still_runs_under_the_name_of_the_bdd_engine(options, preprocess):
    outcome = decide(kayles(21), "bdd", Settings(options=options, preprocess=preprocess))
    assert outcome.member.startswith("game") and outcome.verdict.value == (nim_value(21) != 0)
