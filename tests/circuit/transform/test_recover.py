from collections import Counter
from itertools import product

import pytest

from circuit.formula import XOR, Block
from circuit.sat.encode import ENCODINGS, clausal
from circuit.transform.gates.recover import GATE_KINDS, recover_gates
from circuit.verdict import Want
from tests.circuit.transform.reductions import assert_reduces, cnf_of, encoded_circuit, layered_cnf
from tests.formulas import random_circuit, random_prenex, seeds


@pytest.mark.parametrize("kinds", [*([kind] for kind in GATE_KINDS), GATE_KINDS], ids="+".join)
def test_agrees_with_brute_force(kinds):
    statistics = Counter()
    for rng in seeds(250):
        formula = rng.choice([encoded_circuit, encoded_circuit, layered_cnf, random_prenex])(rng)
        want = rng.choice(list(Want))
        assert_reduces(rng, formula, recover_gates(formula, want, statistics, techniques=kinds), want)
    assert all(statistics[f"recovered {kind}"] for kind in kinds)


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_no_gate_variable_is_left(encoding):
    for rng in seeds(50):
        circuit = random_circuit(rng, 12, 80)
        circuit = circuit._replace(prefix=[Block(False, circuit.variables())])
        encoded = clausal(circuit, encoding).formula
        assert recover_gates(encoded, Want.VALUE).formula.variables(exists=True) == []


def test_a_parity_of_three_becomes_xor_gates():
    rows = product([1, -1], repeat=4)
    parity = [[a, 2 * b, 3 * c, 4 * d] for a, b, c, d in rows if a * b * c * d > 0]
    formula = cnf_of("a 1 2 3, e 4, a 5 6", [*parity, [4, 5], [-4, 6]])
    reduced = recover_gates(formula, Want.VALUE).formula
    assert reduced.variables(exists=True) == []
    assert reduced.dag.census([reduced.root])[XOR] == 2


def test_no_variable_is_defined_by_a_later_one():
    formula = cnf_of("e 1, a 2", [[1, -2], [-1, 2]])
    assert recover_gates(formula, Want.VALUE).formula == formula


def test_a_long_chain_needs_no_recursion():
    links = [[sign * n, -sign * (n + 1)] for n in range(2, 20_000) for sign in (1, -1)]
    formula = cnf_of("a 1 2, e " + " ".join(map(str, range(3, 20_001))), [*links, [1, 20_000]])
    assert recover_gates(formula, Want.VALUE).formula.root == formula.dag.or_(formula.variables(False))
