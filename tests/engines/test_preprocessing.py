from collections import Counter

import pytest

from circuit.steps import completed
from circuit.verdict import Want
from engines.pipeline import decide
from engines.preprocessing import OPTIONS, STEPS, SWITCHES, preprocessed
from engines.settings import Settings
from tests.brute import assert_verdict
from tests.circuit.transform.reductions import assert_reduces, encoded_circuit, layered_cnf
from tests.circuit.transform.symmetry.symmetric import symmetric_formula
from tests.formulas import random_circuit, seeds


def any_formula(rng):
    return rng.choice([encoded_circuit, layered_cnf, symmetric_formula])(rng)


@pytest.mark.parametrize("step", STEPS)
def test_a_step_is_sound_at_any_effort_and_has_a_switch(step):
    changed, off = 0, Settings(options=((f"preprocess.{SWITCHES[step]}", "off"),))
    for rng in seeds(60):
        formula, want = any_formula(rng), rng.choice(list(Want))
        if step == "scopes":  # it takes quantifier gates, and gives no strategy
            formula, want = random_circuit(rng, 6, 14, quantifiers=2), min(want, Want.MOVE)
        effort = rng.choice([0, 0.001, 1, 16])
        reduction = completed(preprocessed(formula, step, Settings(want), Counter(), effort))
        assert reduction.formula is formula or reduction.formula != formula
        changed += reduction.formula is not formula
        if len(reduction.formula.variables()) <= 16:
            assert_reduces(rng, formula, reduction, want)
        assert completed(preprocessed(formula, step, off, Counter())).formula is formula
    assert changed


def test_the_switches_go_with_any_engine():
    for rng in seeds(30):
        formula = any_formula(rng)
        options = tuple((option.name, rng.choice(option.choices)) for option in OPTIONS)
        outcome = decide(formula, rng.choice(["auto", "expansion"]), Settings(Want.MOVE, options=options))
        assert_verdict(formula, outcome.verdict, Want.MOVE)
