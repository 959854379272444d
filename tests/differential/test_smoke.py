"""The differential test still runs, and fails on a wrong answer."""

from collections import Counter

import pytest

from tests.differential.kinds import KINDS
from tests.differential.trial import Trial


@pytest.mark.parametrize("kind", KINDS)
def test_one_problem(kind):
    trial = Trial(2, Counter(), patience=5)
    KINDS[kind](trial)
    assert trial.counts["answers"]
    for value in trial.values:
        misled = Trial(2, Counter(), patience=5)
        misled.judged("a liar", not value)
        with pytest.raises(AssertionError, match="the answers differ"):
            KINDS[kind](misled)
