"""The differential test still runs, and fails on a wrong answer."""

from collections import Counter

import pytest

from tests.differential.kinds import KINDS
from tests.differential.trial import Trial


@pytest.mark.parametrize("kind", KINDS)
def test_one_problem(kind):
    trial = Trial(1, Counter(), patience=20)
    KINDS[kind](trial)
    assert trial.counts["answers"] >= 2
    misled = Trial(1, Counter(), patience=20)
    misled.judged("a liar", not trial.values.pop())
    with pytest.raises(AssertionError, match="the answers differ"):
        KINDS[kind](misled)
