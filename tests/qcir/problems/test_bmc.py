import pytest

import qcir
from qcir.problems.bmc import METHODS
from tests.formulas import seeds
from tests.qcir.problems.models import counter, random_live_model, random_model

WAYS = [None, *METHODS]


def bmc(model, bound, method, **more):
    return qcir.bmc(model, bound, method, engine="expansion" if method else "auto", jobs=1, **more)


def assert_checked(model, bound, method):
    first, found = model.first_bad_step(), bmc(model.loaded(), bound, method)
    assert found.holds == (first is None or first > bound) == (found.trace is None)
    if found.trace is not None:
        model.assert_fails(found.trace.witness(), bound if method else first)


@pytest.mark.parametrize("method", WAYS)
def test_random_models_agree_with_explicit_search(method):
    for rng in seeds(60):
        model = random_model(rng)
        first = model.first_bad_step() or 0
        for bound in {max(0, first - 1), first, rng.randint(0, 9)}:
            assert_checked(model, bound, method)


@pytest.mark.parametrize("method", WAYS)
def test_every_bound_counts_exactly(method):
    for bound in range(11):
        assert_checked(counter(3), bound, method)
    assert len(bmc(counter(3).loaded(), None, method, shortest=True).trace) == 8


@pytest.mark.parametrize("method", WAYS)
def test_lassos_agree_with_explicit_search(method):
    for rng in seeds(25):
        model = random_live_model(rng)
        number, bound = rng.randrange(len(model.justice)), rng.randint(0, 5)
        steps = model.shortest_lasso(number)
        found = bmc(model.loaded(), bound, method, property=f"j{number}", shortest=True)
        assert found.holds == (steps is None or steps > bound)
        if found.trace is not None:
            assert (len(found.trace), found.trace.failed) == (steps, [f"j{number}"])
            assert 0 <= found.trace.loop < steps


def test_squaring_grows_with_the_logarithm_of_the_bound():
    formula = qcir.bmc_formula(counter(4).loaded(), 10**12, "squaring")
    assert sum(len(block) for kind, block in formula.prefix if kind == "forall") == 40
    assert formula.is_prenex and formula.size < 2000


def test_variables_have_the_users_names():
    [go], count = qcir.variables("go"), qcir.BitVector.named("count", 2)
    model = qcir.Model([go], {count: count + go}, bad=count == 2)
    assert qcir.solve(qcir.bmc_formula(model, 2), jobs=1).witness["go@1"]
    outermost = qcir.bmc_formula(model, 2, "single").prefix[0][1]
    assert [v.name for v in outermost] == ["count_0@1", "count_1@1", "count_0@2", "count_1@2", "go@final"]


def test_outputs_are_the_properties_only_without_a_bad_section():
    assert not qcir.bmc(qcir.Model(outputs=True), 1).holds
    assert qcir.bmc(qcir.Model(outputs=True, bad=False), 1).holds


def test_refusals():
    with pytest.raises(qcir.Unsupported, match="nothing to check"):
        qcir.bmc(qcir.Model(), 1)
    with pytest.raises(qcir.Unsupported, match="number of steps"):
        qcir.bmc(qcir.Model(bad=True), -1)
    with pytest.raises(TypeError, match="holds"):
        bool(qcir.bmc(qcir.Model(bad=True)))


def test_a_wrong_trace_does_not_replay(monkeypatch):
    monkeypatch.setattr("qcir.problems.bounded.unrolled_run", lambda *_: ([0, 0], [[1], [0], [1], [1]]))
    with pytest.raises(AssertionError, match="does not replay"):
        bmc(counter(2).loaded(), 3, "unroll")
