"""What users bring from PySAT, and from `help`."""

import doctest
import inspect

import pytest

import qcir
from qcir.terms import store


@pytest.mark.parametrize("engine", ["selection", "qcdcl"])
def test_an_assumed_number_need_not_be_in_a_clause(engine):
    solver = qcir.Solver(qcir.from_cnf([[1, 2]]), engine)
    assert solver.solve([-5, 6, -1]).witness == {"1": False, "2": True, "5": False, "6": True}
    solver.add(qcir.from_cnf([[-5, -2]]).matrix)
    assert set(solver.solve([5, 6, -1]).failed) == {"5", "1"}


@pytest.mark.parametrize("bind", [qcir.exists, qcir.forall])
def test_assumptions_that_contradict_each_other_leave_no_move(bind):
    x, y = qcir.variables("x y")
    solver, owner = qcir.Solver(bind([x, y], x ^ y)), bind is qcir.exists
    result = solver.solve([x, y, ~x])
    assert result.value is not owner and list(result.failed.items()) == [("x", True), (~x, True)]
    assert solver.solve(result.failed).value is not owner
    assert solver.solve([x]).value is owner


def examples():
    for name in qcir.__all__:
        thing = getattr(qcir, name)
        members = inspect.getmembers(thing) if inspect.isclass(thing) else []
        for label, each in [(name, thing), *((f"{name}.{key}", member) for key, member in members)]:
            text = getattr(each, "__doc__", None)
            if isinstance(text, str) and ">>>" in text and inspect.getmodule(getattr(each, "fget", each)):
                yield pytest.param(text, id=label)


@pytest.mark.parametrize("text", list(examples()))
def test_an_example_needs_only_the_public_names(text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(store, "_current", store.Store())
    public = {name: getattr(qcir, name) for name in qcir.__all__} | {"qcir": qcir}
    assert (
        not doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, public, "", None, 0)).failed
    )
