"""The engines and the portfolio on quantifier trees: those that users write, and those from a prefix."""

import pytest

from circuit.quantifiers import branches
from circuit.quantifiers.branches import restore_tree
from circuit.quantifiers.prenex import STRATEGIES, prenex
from circuit.steps import completed
from circuit.verdict import Want
from engines.expansion import evidence
from engines.pipeline import decide
from engines.portfolio import race
from engines.registry import engine_class
from engines.settings import Settings
from tests.brute import assert_answers_under_assumptions, assert_verdict, truth
from tests.formulas import seeds
from tests.trees import flat_tree, random_tree

ENGINES = ("selection", "expansion")


def random_options(rng, engine):
    """Small numbers, so that budgets run out and guesses are made."""
    return tuple(
        (option.name, rng.choice(option.choices or ("0", "1", "2", "30")))
        for option in engine_class(engine).OPTIONS
        if rng.random() < 0.5
    )


@pytest.fixture
def small_scopes(monkeypatch):
    monkeypatch.setattr(branches, "SMALLEST_SCOPE", 1)
    monkeypatch.setattr(branches, "FEWEST_BRANCHES", 1)


@pytest.mark.parametrize("engine", ENGINES)
def test_values_and_moves(engine):
    refined = 0
    for rng in seeds(400):
        formula = random_tree(rng)
        solver = engine_class(engine)(formula, Settings(Want.MOVE, options=random_options(rng, engine)))
        assert_verdict(formula, solver.run(), Want.MOVE)
        refined += solver.statistics["refinements"] > 3
    assert refined > 30


@pytest.mark.parametrize("engine", ENGINES)
def test_assumptions_and_further_constraints(engine):
    for rng in seeds(100):
        formula = random_tree(rng)
        dag, outermost = formula.dag, formula.prefix[0].variables
        options = random_options(rng, engine)
        solver = engine_class(engine)(formula, Settings(Want.MOVE, options=options))
        for _ in range(5):
            if rng.random() < 0.4:
                among = rng.choice([outermost, formula.variables()])
                clause = dag.or_([v ^ rng.randrange(2) for v in rng.choices(among, k=3)])
                formula = formula._replace(root=dag.and2(formula.root, clause))
                solver.constrain(clause)
            assert_answers_under_assumptions(rng, solver, formula)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_strategy_on_the_restored_tree_wins_the_prenex_form(engine, small_scopes, monkeypatch):
    restored = 0
    for rng in seeds(300):
        monkeypatch.setattr(evidence, "HEAD_START", rng.choice([-1000, 10**9]))
        formula = flat_tree(rng)
        tree, back = completed(restore_tree(formula))
        assert truth(tree) == truth(formula)
        restored += tree is not formula
        solver = engine_class(engine)(tree, Settings(Want.STRATEGY, options=random_options(rng, engine)))
        assert_verdict(formula, back(solver.run()), Want.STRATEGY)
    assert restored > 60


def test_a_tree_with_small_branches_is_not_restored():
    for rng in seeds(20):
        formula = flat_tree(rng)
        assert completed(restore_tree(formula)).formula is formula


@pytest.mark.parametrize(
    "step, want", [*(("tree", want) for want in Want), ("scopes", Want.VALUE), ("scopes", Want.MOVE)]
)
def test_the_members_on_a_view_answer(step, want, small_scopes, monkeypatch):
    answered = 0
    for rng in seeds(100):

        def next_run(self, rng=rng):
            active = list(self.turns.times)
            return rng.choice([run for run in active if step in run.member.name] or active)

        monkeypatch.setattr(race.Race, "next_run", next_run)
        formula = flat_tree(rng) if step == "tree" else random_tree(rng)
        outcome = decide(formula, "auto", Settings(want, options=(("preprocess.recover", "off"),)))
        assert_verdict(formula, outcome.verdict, want)
        assert not [share for share in outcome.shares if share.state.startswith("failed")]
        answered += step in (outcome.member or "")
    assert answered > 10


def test_the_chosen_prenexing_is_one_of_the_six():
    chosen = set()
    for rng in seeds(150):
        state, prefixes = rng.getstate(), {}
        for strategy in (*STRATEGIES, "auto"):
            rng.setstate(state)
            formula = random_tree(rng, depth=3, shared=0)
            flat = prenex(formula, strategy).formula
            prefixes[strategy] = flat.prefix
        chosen.add(next(name for name in STRATEGIES if prefixes[name] == flat.prefix))
        if len(flat.variables()) <= 18:
            assert_verdict(formula, decide(flat, "qcdcl", Settings(Want.MOVE)).verdict, Want.MOVE)
    assert len(chosen) > 1
