"""`skolem`, `eliminate` and circuits in Python."""

import pickle
from itertools import product
from pathlib import Path

import pytest

import qcir
from qcir import BitVector, Circuit, exists, forall
from tests.command import too_hard

A, B, M = (BitVector.named(name, 3) for name in "abm")
BETWEEN = (A < M) & (M < B)
PAIRS = [{A: a, B: b} for a, b in product(range(8), repeat=2)]


def assert_between(functions):
    assert set(functions) == {"m_0", "m_1", "m_2"}
    for values in PAIRS:
        assert values[A] < functions(values)[M] < values[B] or values[B] - values[A] < 2


def test_outputs_are_named_or_quantified():
    assert_between(qcir.skolem(BETWEEN, [M]))
    assert_between(qcir.skolem(exists(M, BETWEEN), timeout=100, verify=True))
    assert_between(qcir.skolem(forall(A, exists(M, BETWEEN))))
    assert_between(qcir.skolem(forall([A, B], exists(M, BETWEEN)), M, "repair"))
    assert_between(qcir.skolem(qcir.loads(qcir.dumps(forall([A, B], exists(M, BETWEEN))))))


def test_other_quantified_variables_stay_bound():
    other = BitVector.named("other", 3)
    assert_between(qcir.skolem(exists([M, other], (other == M) & BETWEEN), M))
    least = qcir.skolem(BETWEEN & forall(other, (other <= A) | (other >= M)), M)
    assert_between(least)
    assert least({A: 2, B: 7})[M] == 3


def test_the_functions_turn_the_relation_into_its_elimination():
    functions, possible = qcir.skolem(BETWEEN, M), qcir.eliminate(exists(M, BETWEEN))
    assert possible.prefix == [] and possible.is_prenex
    for values in PAIRS:
        assert (
            possible.evaluate(values)
            == BETWEEN.substitute(functions).evaluate(values)
            == (values[B] - values[A] > 1)
        )


def test_a_closed_formula_is_a_constant_and_a_file_keeps_its_free_variables():
    assert qcir.eliminate(forall(A, exists(B, A < B))) == qcir.FALSE
    assert repr(qcir.eliminate(qcir.loads("free(a)\nexists(m)\noutput(g)\ng = and(a, m)"))) == "a"


def test_an_output_that_has_folded_away_gets_a_function():
    x, y = qcir.variables("x y")
    assert list(qcir.skolem(x | (y & ~y), [y])) == ["y"]


def test_refusals():
    x, y = qcir.variables("x y")
    with pytest.raises(ValueError, match="no variable 'misspelt'"):
        qcir.skolem(x ^ y, ["misspelt"])
    with pytest.raises(qcir.Unsupported, match="not universal"):
        qcir.skolem(forall(y, x ^ y), y)
    with pytest.raises(qcir.Unsupported, match="bound inside"):
        qcir.skolem(x & exists(y, x ^ y), y)
    with pytest.raises(qcir.Unsupported, match="what are the outputs"):
        qcir.skolem(x ^ y)
    with pytest.raises(qcir.Unsupported, match="no quantifiers"):
        Circuit({"out": x & exists(y, x ^ y)})
    with pytest.raises(ValueError, match="needs a value for y"):
        Circuit({"out": x ^ y})({x: True})
    with pytest.raises(KeyError, match="no 'z'"):
        Circuit({"out": x ^ y})({"z": True})
    with pytest.raises(TimeoutError):
        qcir.eliminate(qcir.loads(too_hard()), timeout=0.3, jobs=1)


def test_circuits_are_loaded_and_composed(tmp_path):
    Circuit({"sum": A + B, "less": A < B}).write(tmp_path / "adder.aig")
    adder = qcir.load_circuit(tmp_path / "adder.aig")
    swapped = adder.substitute({"a": adder.inputs["b"], "b": adder["sum"]})
    for values in PAIRS:
        a, b = values.values()
        result = swapped({"a": a, "b": b})
        assert (result["sum"], result["less"]) == ((a + 2 * b) % 8, b < (a + b) % 8)


def test_check_takes_results_and_their_files(tmp_path):
    functions = qcir.skolem(BETWEEN, M)
    functions.write(tmp_path / "f.aag")
    assert qcir.check(BETWEEN, functions) and qcir.check(BETWEEN, tmp_path / "f.aag")
    assert qcir.check(BETWEEN, Circuit({M: A + 1}))
    with pytest.raises(qcir.Invalid, match="the functions fail at"):
        qcir.check(BETWEEN, Circuit({M: A + 2}))
    assert qcir.check(exists(M, BETWEEN), (A < B) & (A + 1 != B))
    with pytest.raises(qcir.Invalid, match="the formula is false at"):
        qcir.check(exists(M, BETWEEN), A < B)


def test_pickles_of_now_and_of_version_1():
    stored = (Path(__file__).parent / "samples" / "circuit-1.pickle").read_bytes()
    for data in (stored, pickle.dumps(qcir.skolem(BETWEEN, M))):
        assert_between(pickle.loads(data))
