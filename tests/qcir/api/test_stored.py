"""Pickles that earlier releases wrote. These files never change: every release must load them, whole.

A pickle names the modules and classes of its parts. Whoever moves such a module enters it in `qcir/moved.py`,
and whoever moves a class or function out of one leaves it importable there.
"""

import pickle
from pathlib import Path

import pytest

import qcir
from qcir.cli.main import main

SAMPLES = Path(__file__).parent / "samples"
x, y, z = qcir.variables("x y z")
GAME = qcir.exists([z], qcir.forall([x], z & qcir.exists([y], qcir.ite(z, x ^ y, y))))


@pytest.fixture(params=["as stored", "saved again"])
def stored(request):
    def load(name, release="0.1.0"):
        loaded = pickle.loads((SAMPLES / f"{name}-{release}.pickle").read_bytes())
        return loaded if request.param == "as stored" else pickle.loads(pickle.dumps(loaded))

    return load


def test_formulas(stored):
    formulas = stored("formulas")
    built = [x, ~x, qcir.TRUE, qcir.FALSE, qcir.iff(x, y), GAME, qcir.exists([x, y], True)]
    assert list(map(repr, formulas)) == list(map(repr, built))
    assert formulas == built
    assert {x: 1}[formulas[0]] == 1
    assert qcir.solve(formulas[4] & formulas[1], jobs=1).witness == {"x": False, "y": False}
    assert qcir.solve(formulas[5], jobs=1).witness == {"z": True}
    assert qcir.count_moves(formulas[6]) == 4


def test_words(stored):
    a, total, five, byte = stored("words")
    assert [bit.name for bit in a] == ["a_0", "a_1", "a_2"]
    move = qcir.solve(total == 1, jobs=1).witness
    assert [word.value(move) for word in (a, total, five, byte, a + five, byte + 251)] == [6, 1, 5, 5, 3, 0]
    assert (len(five), len(byte)) == (3, 8)


def test_results(stored):
    won, lost, unknown = stored("results")
    assert (won.value, won.witness, won.failed) == (True, {"z": True}, None)
    assert (won.witness[z], lost.failed[x]) == (True, False)
    assert (won.stopped, won.seconds, won.member) == (None, 0, None)
    assert qcir.check(GAME, won.certificate)
    assert won.statistics == {"recovered equivalence": 1, "defined variables": 1}
    assert won.certificate({"x": True}) == {"z": True, "y": False}
    assert won.certificate.formula == qcir.prenex(GAME)
    assert lost == qcir.Result(False, failed={"x": False})
    assert unknown == qcir.Result()
    assert repr(unknown).startswith("Result(value=None")


def test_results_with_words_and_an_optimum(stored):
    a, won, best = stored("results", "0.2.0")
    assert (won.value, won.witness[a], won.stopped) == (True, 5, None)
    assert qcir.check(a == 5, won.certificate)
    assert (best.cost, best.optimal, best.bound, best.witness[a]) == (3, True, 3, 3)


def test_a_certificate(stored, tmp_path):
    certificate = stored("certificate")
    assert certificate.functions == {"y": x}
    assert certificate({"x": True}) == {"y": True}
    certificate.write(tmp_path / "c.aag")
    qcir.dump(certificate.formula, tmp_path / "f.qcir")
    assert main(["check", str(tmp_path / "f.qcir"), str(tmp_path / "c.aag")]) == 0


def test_a_synthesized_circuit(stored):
    chain = stored("chain")
    assert (chain.inputs, len(chain.gates), chain.tables()) == (3, 4, [0xE8])
    assert str(chain).endswith("g3 = g1 & g2\ny0 = g3")


def test_a_prenex_cnf(stored):
    cnf = stored("cnf")
    assert (cnf.cnf.clauses, cnf.names) == ([[1, -2]], {1: "x", 2: "y"})
    assert qcir.from_cnf(*cnf) == qcir.exists([x], qcir.forall([y], x | ~y))


def test_errors(stored):
    errors = parse, unsupported, large = stored("errors")
    assert list(map(type, errors)) == [qcir.ParseError, qcir.Unsupported, qcir.TooLarge]
    assert (parse.file, parse.line, parse.column, parse.text) == ("<string>", 2, 5, "g = nand(x)")
    assert str(parse).startswith("<string>:2:5: unknown gate 'nand'")
    assert str(unsupported).startswith("unknown engine 'oracle'")
    assert str(large) == "too many nodes"


def test_functions_and_classes(stored):
    names = stored("names")
    assert len(names) == 41
    assert all(value is getattr(qcir, name) for name, value in names.items())


def test_all_that_release_0_2_0_could_store(stored):
    names, a, total, comparison, won, solver_result, chain, cnf, errors = stored("public", "0.2.0")
    assert len(names) == 50
    assert all(value is getattr(qcir, name) for name, value in names.items() if name.islower())
    assert all(value == getattr(qcir, name) for name, value in names.items())
    assert qcir.solve(total == 1, jobs=1).witness[a] == 6
    assert qcir.solve(comparison, jobs=1).witness[a] == 2
    assert (won.witness[a], won.certificate.functions["a_0"]) == (5, qcir.TRUE)
    assert (solver_result.value, solver_result.failed) == (False, {"x": False})
    assert chain.tables() == [0x96]
    assert cnf.cnf.clauses == [[1, -2]]
    assert list(map(type, errors)) == [qcir.ParseError, qcir.Unsupported, qcir.TooLarge, qcir.Invalid]


def test_a_synthesized_circuit_with_names(stored):
    chain = stored("named-chain", "0.3.0")
    assert (chain.tables(), str(chain)) == ([0b1000], "g0 = left & right\nboth = g0")
