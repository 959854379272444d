"""Certificates and proofs pass between Python and the command line, in both directions."""

import pytest

import qcir
from qcir.checking.errors import Invalid
from qcir.cli.main import main
from qcir.formats.decoding import read_raw
from qcir.formats.qcir_writer import write_qcir
from qcir.job import Unverified
from tests.formulas import random_circuit, seeds
from tests.qcir.api.test_stored import SAMPLES
from tests.qcir.api.trees import play, random_game

x, y = qcir.variables("x y")
STORED = SAMPLES.parent.parent / "checking" / "samples"


@pytest.mark.parametrize("kind", ["certificate", "qcdcl", "split", "expansion"])
def test_evidence_holds_for_the_formula_its_file_and_that_file_loaded(tmp_path, kind):
    file, evidence = tmp_path / "f.qcir", tmp_path / "evidence.aag"
    for rng in seeds(12):
        formula, prefix, holds = random_game(rng, quantifiers=rng.choice([0, 0.3]))
        value = play(prefix, holds, {})
        if rng.random() < 0.3:
            formula = qcir.generate("random-nonprenex", 3, rng.randrange(1000))
            value = qcir.solve(formula, jobs=1).value
        qcir.dump(formula, file)
        if kind == "certificate":
            result = qcir.solve(formula, jobs=1, certificate=True, verify=True)
            assert qcir.check(formula, result.certificate) == value
            result.certificate.write(evidence)
        else:
            result = qcir.solve(formula, kind, proof=evidence, verify=True)
        assert result.value == value
        assert [qcir.check(each, evidence) for each in (formula, file, qcir.load(file))] == [value] * 3
        assert main(["check", str(file), str(evidence)]) == 0


@pytest.mark.parametrize("engine", ["qcdcl", "split"])
def test_a_proof_for_a_loaded_formula_holds_for_its_file_in_any_order(tmp_path, engine):
    file, proof = tmp_path / "f.qcir", tmp_path / "proof"
    for rng in seeds(25):
        lines = qcir.dumps(random_game(rng, quantifiers=0.3)[0]).splitlines()
        gates = [line for line in lines if "=" in line]
        file.write_text(
            "\n".join(rng.sample(gates, len(gates)) + [line for line in lines if "=" not in line])
        )
        value = qcir.solve(qcir.load(file), engine, proof=proof).value
        assert qcir.check(file, proof) == qcir.check(qcir.load(file), proof) == value


@pytest.mark.parametrize("engine", ["certificate", "qcdcl", "split"])
def test_evidence_holds_for_the_file_when_its_output_folds_to_a_quantifier(tmp_path, engine):
    file, dump, evidence = tmp_path / "f.qcir", tmp_path / "dump.qcir", tmp_path / "evidence"
    for rng in seeds(30):
        dag, prefix, root = formula = random_circuit(rng, 5, 10, quantifiers=3)
        bound = rng.sample([*formula.variables(), dag.variable("idle")], 2 if prefix else 1)
        formula = formula._replace(root=dag.quantify(rng.random() < 0.5, bound, root))
        file.write_bytes(b"".join(write_qcir(formula)))
        qcir.dump(loaded := qcir.load(file), dump)
        if engine == "certificate":
            (result := qcir.solve(loaded, jobs=1, certificate=True)).certificate.write(evidence)
            assert qcir.check(dump, evidence) == result.value
        else:
            result = qcir.solve(loaded, engine, proof=evidence)
        assert qcir.check(file, evidence) == qcir.check(loaded, evidence) == result.value


def test_a_strategy_holds_for_the_dump_of_a_formula_that_binds_a_name_again(tmp_path):
    formula = qcir.forall([y], qcir.exists([x], qcir.exists([x], x ^ y)))
    qcir.dump(formula, tmp_path / "f.qcir")
    assert qcir.check(tmp_path / "f.qcir", qcir.solve(formula, jobs=1, certificate=True).certificate)


def test_the_witness_has_the_variables_of_an_output_that_folds_to_a_quantifier():
    loaded = qcir.loads("exists(a)\noutput(o)\nh = and(a, b)\ng = exists(b; h)\no = and(g)")
    assert qcir.solve(loaded, jobs=1, certificate=True).witness == {"a": True, "b": True}


@pytest.mark.parametrize(
    ("formula", "evidence", "value"),
    [
        ("copied.qcir", "copied.aag", True),
        ("copied.qcir", "copied.qrp", True),
        ("named.qcir", "named.aig", False),
        ("clauses.qdimacs", "clauses.qrp", False),
        ("nested.qcir", "nested.sequent", True),
    ],
)
def test_the_command_lines_evidence_holds_for_the_loaded_formula(formula, evidence, value):
    assert qcir.check(qcir.load(STORED / formula), STORED / evidence) is value


@pytest.mark.parametrize("name", ["c.qcert", "c.qcert.gz", "c.aig"])
def test_a_certificate_is_written_in_the_format_of_its_ending(tmp_path, name):
    for formula in qcir.forall([x], qcir.exists([y], x ^ y)), qcir.forall([y], x ^ y), x & ~x, x | ~x:
        result = qcir.solve(formula, jobs=1, certificate=tmp_path / name)
        assert (result.certificate is None) == ("qcert" in name)
        qcir.solve(formula, jobs=1, certificate=True).certificate.write(tmp_path / f"again-{name}")
        for path in tmp_path / name, tmp_path / f"again-{name}":
            assert read_raw(str(path)).startswith(b"qcir-qcert 1" if "qcert" in name else b"aig")
            assert qcir.check(formula, path) == result.value


def test_wrong_evidence_is_refused_with_the_reason(tmp_path):
    certificate = qcir.solve(qcir.forall([x], qcir.exists([y], x ^ y)), jobs=1, certificate=True).certificate
    with pytest.raises(qcir.Invalid, match="loses"):
        qcir.check(qcir.forall([x], qcir.exists([y], x == y)), certificate)
    (tmp_path / "notes").write_text("no evidence\n")
    with pytest.raises(qcir.Invalid, match="neither"):
        qcir.check(x, tmp_path / "notes")
    with pytest.raises(TypeError, match="certificate=True"):
        qcir.check(x, qcir.solve(x, jobs=1).certificate)


def test_verify_withholds_an_answer_that_fails_the_check(monkeypatch):
    def refuse(*_, **__):
        raise Invalid("planted")

    assert qcir.solve(x, jobs=1, verify=True).certificate is None
    monkeypatch.setattr("qcir.checking.dispatch.check", refuse)
    with pytest.raises(Unverified, match="planted"):
        qcir.solve(x, jobs=1, verify=True)


def test_a_proof_replaces_no_formula_and_a_stopped_run_leaves_none(tmp_path):
    qcir.dump(x & y, tmp_path / "f.qcir")
    for keywords in {"proof": tmp_path / "f.qcir"}, {"proof": tmp_path / "p", "engine": "selection"}:
        with pytest.raises(qcir.Unsupported):
            qcir.solve(x, **keywords)
    assert qcir.solve(x, proof=tmp_path / "p", timeout=0).stopped == "timeout"
    assert [path.name for path in tmp_path.iterdir()] == ["f.qcir"]


@pytest.mark.parametrize("timeout", [None, 60])
def test_progress_is_told_who_answered(timeout):
    lines = []
    result = qcir.solve(qcir.generate("kbkf", 3), "qcdcl", timeout=timeout, progress=lines.append)
    assert result.member
    assert any(result.member in line for line in lines)
