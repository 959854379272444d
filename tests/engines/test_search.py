"""Formulas too large for brute force, on which learning, restarts, clause deletion and collection all run.

Answers are judged by agreement, by DepQBF where it is installed, and by checking each move and strategy.
Budgets are counted in steps, so nothing depends on the machine.
"""

from collections import Counter, defaultdict

import pytest

from circuit.bdd import symbolic
from circuit.errors import Unsupported
from circuit.quantifiers.prenex import prenex
from circuit.strategy import isolated
from circuit.verdict import Want
from engines.pipeline import decide
from engines.registry import ENGINES, engine_class
from engines.settings import Settings
from tests.formulas import hard_circuit, hard_cnf, hard_nonprenex, seeds
from tests.judges import assert_plays_win, depqbf

BUSY = {"restarts": 3, "cleanup": 20}
RUNS = [
    ("qcdcl", BUSY),
    ("qcdcl", BUSY | {"dependencies": "learned", "heuristic": "vmtf"}),
    ("qcdcl", BUSY | {"resolution": "qu", "dependencies": "rrs", "cubes": "dual"}),
    ("qcdcl", BUSY | {"resolution": "q", "pure": "on"}),
    ("selection", {"expand": 0}),
    ("expansion", {"learn": 2}),
    ("bdd", {"method": "eliminate"}),
    ("bdd", {"method": "places"}),
    *((name, {}) for name in ENGINES),
]
SEARCHED = {"qcdcl": ["conflicts", "solutions", "restarts", "cleanups", "dependencies"]}
SEARCHED |= {"selection": ["refinements"], "expansion": ["refinements", "guesses"]}
SMALL = SEARCHED | {"split": ["decisions", "cache hits", "backjumps when true"], "bdd": ["BDD nodes"]}
TWO_BLOCKS = SEARCHED | {"determinize": ["conflicts", "decisions", "restarts", "cases"]}

# generator, variables, blocks or parts, seeds, steps for each run, and the counters that must move
CASES = [
    (hard_cnf, 30, 4, 6, 100_000, SEARCHED | {"split": ["decisions", "cache hits"]}),
    (hard_cnf, 48, 2, 4, 100_000, TWO_BLOCKS),
    (hard_cnf, 75, 3, 4, 100_000, {"qcdcl": SEARCHED["qcdcl"], "expansion": ["refinements"]}),
    (hard_cnf, 100, 3, 3, 80_000, {"qcdcl": SEARCHED["qcdcl"], "expansion": ["refinements"]}),
    (hard_circuit, 24, 5, 8, 150_000, SMALL),
    (hard_circuit, 42, 2, 4, 80_000, TWO_BLOCKS),
    (hard_circuit, 54, 4, 3, 80_000, SEARCHED | {"qcdcl": ["conflicts", "solutions", "cleanups"]}),
    (hard_nonprenex, 44, 2, 5, 80_000, SMALL | {"split": ["nested formulas"]}),
    (hard_nonprenex, 150, 8, 2, 80_000, {"selection": ["refinements"], "qcdcl": [], "bdd": []}),
]


def oracle(want):
    return lambda formula, engine: engine_class("selection")(formula, Settings(want=want))


def run(name, options, formula, want, seed, steps):
    """The answer, if there is one within the steps, and the counters."""
    kind = engine_class(name)
    if want == Want.STRATEGY or kind.NEEDS_PRENEX:
        formula = prenex(formula).formula
    formula = isolated(formula).formula
    options = tuple((f"{name}.{option}", str(value)) for option, value in options.items())
    try:
        engine = kind(formula, Settings(want=want, seed=seed, options=options, oracle=oracle(want)))
    except Unsupported:
        return None, Counter()
    verdict = engine.run(steps)
    if verdict.value is not None:
        assert_plays_win(formula, verdict, want)
    return verdict.value, engine.statistics


@pytest.mark.parametrize(
    ("generate", "variables", "blocks", "count", "steps", "counters"),
    CASES,
    ids=[f"{case[0].__name__}-{case[1]}" for case in CASES],
)
def test_engines_search_and_agree(generate, variables, blocks, count, steps, counters, monkeypatch):
    monkeypatch.setattr(symbolic, "FIRST_COLLECTION", 500)
    counts, answers = defaultdict(Counter), Counter()
    for rng in seeds(count):
        formula = generate(rng, variables, blocks)
        values = {"DepQBF": depqbf(formula)}
        for name, options in RUNS:
            if name in counters or variables <= 30:
                value, statistics = run(
                    name, options, formula, rng.choice(list(Want)), rng.randrange(9), steps
                )
                values[f"{name} {options}"] = value
                if value is not None:
                    counts[name] += statistics
        given = Counter(value for value in values.values() if value is not None)
        assert len(given) <= 1, values
        answers += given
    assert answers.total() >= count
    assert not [(name, key) for name, keys in counters.items() for key in keys if not counts[name][key]]


@pytest.mark.parametrize("want", Want, ids=lambda want: want.name)
def test_the_portfolio_with_preprocessing_agrees(want):
    answers = Counter()
    for rng in seeds(8):
        generate, blocks = rng.choice([(hard_cnf, 2), (hard_cnf, 5), (hard_circuit, 3), (hard_nonprenex, 2)])
        formula = generate(rng, 42, blocks)
        if want == Want.STRATEGY:
            formula = prenex(formula).formula
        expected, _ = run("qcdcl", {}, formula, Want.VALUE, 0, float("inf"))
        verdict = decide(formula, "auto", Settings(want=want)).verdict
        assert verdict.value == expected
        assert_plays_win(formula, verdict, want)
        answers[expected] += 1
    assert answers[True] and answers[False]
