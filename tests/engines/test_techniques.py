"""Techniques of selection and expansion that answers alone would not show to be at work."""

from collections import Counter

import pytest

from circuit.verdict import Want
from engines.pipeline import decide
from engines.settings import Settings
from tests.brute import assert_verdict
from tests.formulas import random_prenex, seeds


@pytest.mark.parametrize(
    ("option", "value", "counter"),
    [
        ("selection.expand", "0", "justifications"),
        ("selection.expand", "1000", "copied gates"),
        ("expansion.learn", "1", "guesses"),
        ("expansion.eager", "circuit", "eliminated"),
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
