"""With a named engine, the work that goes into a smaller circuit depends on no clock."""

import pytest

import qcir
from engines.minimizing import budget_for
from qcir.problems import elimination, strategies
from tests.command import ROOT

a, b, m = (qcir.BitVector.named(name, 4) for name in "abm")
BETWEEN = (a < m) & (m < b)
TASKS = {
    "skolem": lambda: qcir.skolem(BETWEEN, [m], engine="cases"),
    "eliminate": lambda: qcir.eliminate(a[0] & qcir.exists(m, BETWEEN), engine="cases", preprocess=False),
    "control": lambda: qcir.control(ROOT / "gallery/tank.aag", engine="backward").functions,
}


@pytest.mark.parametrize("task", TASKS)
def test_two_runs_have_the_same_budgets(task, monkeypatch):
    times = []

    def recording(seconds, settings):
        times.append(seconds)
        return budget_for(seconds, settings)

    monkeypatch.setattr(elimination, "budget_for", recording)
    monkeypatch.setattr(strategies, "budget_for", recording)
    first, count = TASKS[task](), len(times)
    assert repr(TASKS[task]()) == repr(first)
    assert times[:count] == times[count:] and max(times) > 0
