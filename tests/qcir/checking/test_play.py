"""Each method finds a play exactly when a replay does, alone and split into shares."""

import pytest

from circuit.bdd.orders import has_places
from circuit.bdd.symbolic import Evaluator
from circuit.dag import Dag
from circuit.formula import FALSE, TRUE, Block, Formula
from circuit.sat.encode import ENCODINGS, clausal
from circuit.strategy import decision_list
from circuit.verdict import Want
from engines.pipeline import decide
from engines.settings import Settings
from qcir import verifying
from qcir.checking import game, play, rules
from qcir.checking.definitions import without_definitions
from qcir.checking.kernel import Automaton
from qcir.checking.search import Share, Strategy
from qcir.checking.strategy import read_strategy
from qcir.cli.main import main
from qcir.formats.certificate import write_certificate
from tests.brute import Tables, truth
from tests.formulas import random_circuit, random_cnf, random_prenex, seeds
from tests.qcir.checking.test_strategy import GAME, SKOLEM, solved


def ending(search):
    while True:
        try:
            next(search)
        except StopIteration as end:
            return end.value


def strategies(count):
    """Strategies for either player, half of them damaged, as the checker reads them."""
    for rng in seeds(count):
        formula = random_prenex(rng, 11, blocks=rng.randint(3, 7))
        if not has_places(formula):
            continue
        by_bdd = rng.random() < 0.5
        verdict = decide(formula, "bdd", Settings(Want.STRATEGY, preprocess=False)).verdict
        verdict = verdict if by_bdd else solved(formula)
        plays, dag, order = dict(verdict.plays), formula.dag, formula.variables()
        for victim in formula.variables(verdict.value) if rng.random() < 0.5 else ():
            seen = [v for v in formula.variables(not verdict.value) if order.index(v) < order.index(victim)]
            flip = dag.and_(v ^ rng.randrange(2) for v in seen if rng.random() < 0.7)
            plays[victim] = dag.xor(plays.get(victim, FALSE), flip)
        data = write_certificate(formula, verdict._replace(plays=plays), True)
        yield rng, read_strategy(formula, data)


def assert_found(strategy, plays):
    """One of the plays beats the strategy if any does, and the others are None."""
    dag, loss, variables = strategy.formula.dag, strategy.loss(), strategy.formula.variables()
    found = [each for each in plays if each is not None]
    assert bool(found) == truth(Formula(dag, [Block(True, variables)], loss))
    for each in found:
        assert dag.substitute([loss], dict.fromkeys(variables, FALSE) | each) == [TRUE]
    return bool(found)


@pytest.mark.parametrize("method", [play.sat_search, play.bdd_search, game.game_search])
def test_a_play_is_found_exactly_when_there_is_one(method):
    seen = set()
    for rng, strategy in strategies(200):
        among = rng.randint(1, 3)
        plays = [ending(method(strategy, Share(number, among))) for number in range(among)]
        seen.add((assert_found(strategy, plays), strategy.winner == strategy.formula.prefix[-1].exists))
    assert len(seen) == 4


def test_the_sat_call_goes_on_when_the_others_give_up(monkeypatch):
    monkeypatch.setattr(play, "EDGES_PER_SECOND", 1e-9)
    monkeypatch.setattr(play, "MOST_NODES", 0)
    monkeypatch.setattr(game, "LIMITS", (0,))
    assert {assert_found(s, [play.find_play(s)]) for _, s in strategies(40)} == {True, False}


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_workers_share_the_plays(start, monkeypatch):
    monkeypatch.setenv("QCIR_START_METHOD", start)
    monkeypatch.setattr(verifying, "ALONE", -1)
    monkeypatch.setattr(verifying, "PAUSE", 0)
    seen, told = set(), []
    for _, strategy in strategies(16 if start == "fork" else 2):
        seen.add(assert_found(strategy, [verifying.Workers(3, 0, told.append).find_play(strategy)]))
    assert start == "spawn" or (seen == {True, False} and any("of 3" in text for text in told))


def test_the_command_shows_progress(tmp_path, monkeypatch, capfd):
    monkeypatch.setattr(verifying, "PAUSE", 0)
    (tmp_path / "f").write_text(GAME)
    (tmp_path / "c").write_text(SKOLEM)
    assert main(["check", "-v", "--jobs", "1", str(tmp_path / "f"), str(tmp_path / "c")]) == 0
    output, errors = capfd.readouterr()
    assert output == "valid: the formula is true\n" and errors.startswith("qcir: checking for ")


def test_the_automaton_accepts_just_the_plays_of_any_circuit():
    for rng in seeds(400):
        dag, pool, functions = Dag(), [], {}
        variables = [dag.variable() for _ in range(rng.randint(1, 12))]
        for variable in variables:
            if rng.random() < 0.4:
                functions[variable] = rng.choice(pool[-6:] or [FALSE]) ^ rng.randrange(2)
                continue
            pool.append(variable)
            for _ in range(rng.randrange(6)):
                inputs = [rng.choice(rng.choice([pool, pool[-2:]])) ^ rng.randrange(2) for _ in range(3)]
                pool.append(dag.and_(inputs[: rng.choice([2, 2, 3])]))
        automaton, evaluator = Automaton(dag, variables, functions), Evaluator(dag, variables, 10**6)
        while automaton.advance(5):
            pass
        followed = dag.and_(dag.xor(v, function) ^ 1 for v, function in functions.items())
        assert automaton.plays(evaluator.bdd, evaluator.levels, {}) == ending(evaluator.evaluate(followed))


def test_definitions_are_replaced_without_a_change_of_meaning():
    replaced = 0
    for rng in seeds(400):
        formula = (
            random_cnf(rng, 9)
            if rng.random() < 0.5
            else clausal(random_circuit(rng, 4, 5), rng.choice(ENCODINGS)).formula
        )
        dag, last = formula.dag, formula.prefix[-1].variables
        goal = without_definitions(dag, last, formula.root)
        before, after = (dag.quantify(True, last, root) for root in (formula.root, goal))
        tables = Tables(dag, [before, after])
        assert tables.of(before) == tables.of(after)
        replaced += len(dag.support([formula.root])) - len(dag.support([goal]))
    assert replaced > 400


def test_setting_rules_aside_changes_no_play():
    """Some rules apply just where their plays win, and the others anywhere."""
    shortened = set()
    for rng in seeds(300):
        formula = random_prenex(rng, 10, blocks=rng.randint(2, 3))
        dag, prefix, root = formula
        if len(prefix) < 2:
            continue
        (_, seen), (winner, own), *later = prefix
        cases = []
        for _ in range(8):
            plays = {v: rng.choice([FALSE, FALSE, *seen]) ^ rng.randrange(2) for v in own}
            [wins] = dag.substitute(
                [root ^ winner ^ 1], plays | {v: FALSE for b in later for v in b.variables}
            )
            where = dag.and_(rng.choice(seen) ^ rng.randrange(2) for _ in range(3))
            cases.append((dag.and2(where, wins) if rng.random() < 0.8 else where, plays))
        strategy = Strategy(formula, winner, decision_list(dag, own, cases))
        if (rest := ending(rules.without_rules(strategy, root ^ winner))) is not None:
            tables = Tables(dag, [rest, strategy.loss()])
            assert tables.of(rest) == tables.of(strategy.loss())
            shortened.add((winner, bool(later)))
    assert len(shortened) == 4
