import pytest

from circuit.errors import Unsupported
from qcir.formats.aiger import read_aiger
from qcir.problems.bmc import METHODS, encode_bmc
from qcir.problems.counterexample import counterexample, replay
from qcir.problems.system import System
from tests.formulas import seeds
from tests.qcir.problems.models import counter, random_model
from tests.qcir.problems.winning import win


def assert_checked(model, bound, method):
    system, first = model.system(), model.first_bad_step()
    encoding = encode_bmc(system, bound, method)
    move = win(encoding.formula)
    assert (move is not None) == (first is not None and first <= bound)
    if move is not None:
        model.assert_fails(counterexample(system, encoding, move).witness(), bound)


@pytest.mark.parametrize("method", METHODS)
def test_random_models_agree_with_explicit_search(method):
    for rng in seeds(80):
        model = random_model(rng)
        first = model.first_bad_step() or 0
        for bound in {max(0, first - 1), first, rng.randint(0, 9)}:
            assert_checked(model, bound, method)


@pytest.mark.parametrize("method", METHODS)
def test_every_bound_counts_exactly(method):
    for bound in range(11):
        assert_checked(counter(3), bound, method)


def test_squaring_grows_with_the_logarithm_of_the_bound():
    formula = encode_bmc(counter(4).system(), 10**12, "squaring").formula
    assert len(formula.variables(exists=False)) == 40
    assert formula.dag.size([formula.root]) < 2000


def test_outputs_are_the_properties_only_without_a_bad_section():
    for text, fails in [(b"aag 0 0 0 1 0\n1\n", True), (b"aag 0 0 0 1 0 1\n1\n0\n", False)]:
        assert (win(encode_bmc(System(read_aiger(text, "m")), 1, "unroll").formula) is not None) == fails


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (b"aag 0 0 0 0 0 0 0 1\n1\n1\n", "justice"),
        (b"aag 2 0 2 1 0\n2 2 4\n4 4 3\n2\n", "cycle"),
        (b"aag 0 0 0 0 0\n", "nothing to check"),
    ],
)
def test_what_is_not_handled_is_refused(text, cause):
    with pytest.raises(Unsupported, match=cause):
        encode_bmc(System(read_aiger(text, "m")), 1, "unroll")


def test_a_wrong_trace_does_not_replay():
    with pytest.raises(AssertionError, match="does not replay"):
        replay(counter(2).system(), [0, 0], [[1], [0], [1], [1]])
