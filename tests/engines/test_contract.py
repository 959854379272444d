"""What every registered engine must do. A new engine is covered by its line in the registry."""

import pytest

from circuit.errors import Unsupported
from circuit.verdict import Want
from engines.contract import IncrementalEngine
from engines.pipeline import decide
from engines.registry import ENGINES, engine_class
from engines.settings import Settings
from engines.tunables import TUNABLES
from tests.brute import assert_answers_under_assumptions, assert_verdict
from tests.formulas import random_circuit, random_prenex, seeds


def values_of(option):
    if option.range:
        return (option.default, f"{option.range[0]:f}", f"{min(option.range[1], 10):f}")
    return option.choices or ("0", "1", "3", "100")


def random_settings(rng, engine, want):
    options = [
        (option.name, rng.choice(values_of(option)))
        for name in (ENGINES if engine == "auto" else [engine])
        for option in engine_class(name).OPTIONS
        if rng.random() < 0.4
    ]
    options += [(each.name, rng.choice(values_of(each))) for each in TUNABLES if rng.random() < 0.1]
    return Settings(
        want=want,
        seed=rng.randrange(100),
        options=tuple(options),
        preprocess=rng.random() < 0.3,
        miniscope=rng.random() < 0.2,
        prenex=rng.choice(["auto", "auto", "auto", "eu-au", "ed-ad", "au-ed"]),
        encoding=rng.choice([None, "tseitin", "pg"]),
        aux=rng.choice([None, "inner", "early"]),
    )


@pytest.mark.parametrize("want", Want, ids=lambda want: want.name)
@pytest.mark.parametrize("engine", ["auto", *ENGINES])
def test_agrees_with_brute_force(engine, want):
    """A refusal must be one that the manual states, and the case then runs without what was refused."""
    refused = 0
    for rng in seeds(150):
        blocks = {"blocks": 2} if engine == "determinize" else {}
        if blocks or want == Want.STRATEGY or rng.random() < 0.6:
            formula = random_prenex(rng, 12, **blocks)
        else:
            formula = random_circuit(rng, 7, 18, quantifiers=rng.randint(1, 5))
        settings = random_settings(rng, engine, want)
        try:
            outcome = decide(formula, engine, settings)
        except Unsupported as refusal:
            assert engine in ("auto", "qcdcl") and "qcdcl." in str(refusal)
            refused += 1
            outcome = decide(formula, engine, settings._replace(options=()))
        assert_verdict(formula, outcome.verdict, want)
        assert not [share for share in outcome.shares if share.state.startswith("failed")]
    assert refused < 0.3 * len(list(seeds(150)))


@pytest.mark.parametrize("engine", ENGINES)
def test_small_budgets_resume_and_repeat_the_same_run(engine):
    for rng in seeds(40):
        state = rng.getstate()
        runs = []
        for budget in (1, float("inf")):
            rng.setstate(state)
            formula = random_prenex(rng, 14, blocks=2)
            solver = engine_class(engine)(formula, Settings(want=Want.MOVE))
            while not solver.finished:
                solver.run(budget)
            assert_verdict(formula, solver.verdict, Want.MOVE)
            runs.append((solver.verdict.move(formula), solver.statistics))
        assert runs[0] == runs[1]


@pytest.mark.parametrize("engine", [e for e in ENGINES if issubclass(engine_class(e), IncrementalEngine)])
def test_assumptions_and_further_constraints(engine):
    for rng in seeds(120):
        formula = random_prenex(rng, 10)
        dag = formula.dag
        solver = engine_class(engine)(formula, Settings(want=Want.MOVE))
        for _ in range(5):
            if rng.random() < 0.4:
                clause = dag.or_([v ^ rng.randrange(2) for v in rng.choices(formula.variables(), k=3)])
                formula = formula._replace(root=dag.and2(formula.root, clause))
                solver.constrain(clause)
            assert_answers_under_assumptions(rng, solver, formula)
