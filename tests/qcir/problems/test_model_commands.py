"""`qcir prove`, `control` and `check`, and the traces of `bmc`, as a user runs them."""

import json
import os
import pickle
import re
import shutil
from pathlib import Path

import pytest

import qcir as api
from qcir.cli import control, prove
from qcir.cli.main import main
from tests.qcir.problems.models import counter

SAMPLES = Path(__file__).parent / "samples"
SEQUENTIAL = Path(os.environ.get("QCIR_SHARED", "missing"), "cases", "sequential")


@pytest.fixture
def qcir(capfd, tmp_path, monkeypatch):
    """Runs a command in a copy of the samples, and gives exit code, output and errors.

    In tank.aag, `level` fills and drains between 0 and 2. The property `half` fails and `over` holds; the
    justice property `stuck` holds and `busy` fails. The controller wins won.aag and loses lost.aag.
    """
    monkeypatch.chdir(shutil.copytree(SAMPLES, tmp_path / "copy"))
    return lambda command: (main(command.split()), *capfd.readouterr())


def test_a_trace_in_each_form(qcir):
    code, witness, errors = qcir("prove tank.aag --jobs 1 --certificate none.aig --vcd tank.vcd")
    assert code == 10 and witness.startswith("1\nb0\n00\n") and "--property" in errors
    assert not os.path.exists("none.aig") and "$var wire 2" in Path("tank.vcd").read_text()
    Path("trace").write_text(witness)
    assert qcir("check tank.aag trace") == (0, "valid: b0 fails\n", "")
    Path("trace").write_text(witness.replace("b0", "b1"))
    assert qcir("check tank.aag trace") == (1, "", "trace: invalid: b1 does not fail on this trace\n")
    assert re.search(r"^level +0 1 2\n(.*\n)*fails: half\n\Z", qcir("bmc tank.aag --table")[1], re.MULTILINE)
    assert json.loads(qcir("bmc tank.aag --json")[1])["trace"]["level"] == [0, 1, 2]


@pytest.mark.parametrize(("name", "place", "ending"), [("over", "b1", "aag"), ("stuck", "j0", "aig")])
def test_a_proof_and_its_check(qcir, name, place, ending):
    answer = qcir(
        f"prove tank.aag --jobs 1 --property {name} --certificate w.{ending} --vcd none.vcd --verify"
    )
    assert answer == (20, f"0\n{place}\n.\n", f"qcir: verified: {place} holds\n")
    assert qcir(f"check tank.aag w.{ending}") == (0, f"valid: {place} holds\n", "")
    assert api.check("tank.aag", f"w.{ending}") and not os.path.exists("none.vcd")


@pytest.mark.parametrize("command", ["prove", "bmc", "bmc -k 5 --method squaring --verify"])
def test_a_lasso_and_its_check(qcir, command):
    code, witness, _ = qcir(f"{command} tank.aag --jobs 1 --property j1")
    Path("lasso").write_text(witness)
    assert (code, *qcir("check tank.aag lasso")) == (10, 0, "valid: j1 fails\n", "")


def test_games(qcir):
    assert qcir("control won.aag --jobs 1") == (10, "REALIZABLE\n", "")
    assert qcir("control won.aag --jobs 1 -o c.aig") == (10, "REALIZABLE\n", "")
    assert qcir("check won.aag c.aig") == (0, "valid: the game is realizable\n", "")
    assert qcir("check lost.aag c.aig")[0] == 1
    code, output, errors = qcir("control lost.aag --jobs 1 -o e.aag --verify")
    assert (code, output) == (20, "UNREALIZABLE\n") and "environment's strategy" in errors
    assert qcir("check lost.aag e.aag") == (0, "valid: the game is unrealizable\n", "")
    assert qcir("control won.aag --jobs 1 -o -")[1].startswith("REALIZABLE\naag ")


def test_each_engine_can_be_named(qcir):
    for engine in prove.ENGINES.split():
        assert qcir(f"prove tank.aag --engine {engine} --verify")[0] == 10
    for engine in control.ENGINES.split():
        assert qcir(f"control lost.aag --engine {engine} --verify")[0] in (0, 20)


def test_evidence_that_fails_its_check_gives_no_answer(qcir, monkeypatch):
    monkeypatch.setenv("QCIR_START_METHOD", "fork")
    monkeypatch.setattr("qcir.problems.proving.witness_circuit", lambda *_: b"aag 0 0 0 1 0\n0\n")
    monkeypatch.setattr("qcir.problems.strategies.closed_loop", lambda *_: Path("lost.aag").read_bytes())
    assert qcir("prove tank.aag --jobs 1 --property over --verify --certificate w.aag")[:2] == (70, "")
    assert qcir("control won.aag --jobs 1 --verify -o c.aag")[:2] == (70, "")
    assert sorted(os.listdir()) == sorted(os.listdir(SAMPLES))


@pytest.mark.parametrize(
    ("command", "output", "so_far"),
    [
        ("bmc", "c no answer: signal\n", "no bad state within"),
        ("prove", "c no answer: signal\n2\nb0\n.\n", "no bad state within"),
        ("control", "UNKNOWN\n", "no bad state within"),
        ("diameter", "diameter unknown\n", "the diameter is at least"),
    ],
)
def test_a_stopped_run_says_how_far_it_got(qcir, monkeypatch, command, output, so_far):
    from qcir.cli.encoding import Run
    from qcir.running import Stopped

    def impatient(run, note, listen=Run.listen):
        listen(run, note)
        if run.reached.keys() & {"depth", "diameter"}:
            raise Stopped("signal")

    monkeypatch.setattr(Run, "listen", impatient)
    Path("long.aag").write_text(counter(40).text())
    code, printed, errors = qcir(f"{command} long.aag --jobs 1 --timeout 100")
    assert (code, printed) == (0, output) and re.search(f"qcir: so far: .*{so_far} [0-9]+", errors)


def test_limits_in_python():
    model = counter(40).loaded()
    for found in api.bmc(model, timeout=0), api.prove(model, timeout=0):
        assert (found.holds, found.trace, found.stopped, found.reached) == (None, None, "timeout", {})
    assert api.control(model, timeout=0).realizable is None
    assert api.bmc(model, 6).reached == {"depth": 7}
    with pytest.raises(TimeoutError) as stopped:
        api.diameter(model, timeout=0)
    assert stopped.value.reached == {}


@pytest.mark.parametrize(
    ("arguments", "sentence"),
    [
        ("tank.aag witness-1.aag", "b1 holds"),
        ("tank.aag justice-1.aig", "j0 holds"),
        ("won.aag controller-1.aag", "the game is realizable"),
        ("won.aag controller-1.aig", "the game is realizable"),
        ("lost.aag environment-1.aag", "the game is unrealizable"),
    ],
)
def test_stored_evidence_still_holds(qcir, arguments, sentence):
    assert qcir(f"check {arguments}") == (0, f"valid: {sentence}\n", "")


@pytest.mark.parametrize("command", ["prove tank.aag", "control won.aag"])
def test_json_keeps_its_fields(qcir, command):
    old = json.loads(Path(f"{command.split()[0]}-1.json").read_text())
    new = json.loads(qcir(f"{command} --jobs 1 --json")[1])
    for field, value in old.items():
        assert type(new[field]) is type(value)
        assert field in ("witness", "trace", "step") or new[field] == value


def test_a_waveform_keeps_its_stored_form(qcir):
    qcir("prove tank.aag --jobs 1 --engine bmc --vcd tank.vcd")
    written, stored = (path.read_text() for path in (Path("tank.vcd"), SAMPLES / "trace-1.vcd"))
    assert written.partition("#0")[0] == stored.partition("#0")[0]
    assert re.findall(r"#\d+", written) == re.findall(r"#\d+", stored)


def test_stored_objects_still_open():
    model, search, proof, solved = pickle.loads((SAMPLES / "models-1.pickle").read_bytes())
    assert list(model.bad) == ["half", "over"] and search.trace["level"] == [0, 1, 2]
    assert api.check(model, proof.certificate) and api.check(SAMPLES / "won.aag", solved)
    assert list(solved.functions) == ["controllable_drain"]


@pytest.mark.skipif(not SEQUENTIAL.is_dir(), reason="needs the models under QCIR_SHARED")
@pytest.mark.parametrize("name", ["counter", "mutex", "ring", "srg5"])
def test_published_justice_properties(name):
    [row] = re.findall(rf"^live-{name}.aig.xz\t(.*?)\t", (SEQUENTIAL / "index.tsv").read_text(), re.MULTILINE)
    for number, known in enumerate(row.split()):
        found = api.prove(SEQUENTIAL / f"live-{name}.aig.xz", property=f"j{number}", verify=True, jobs=1)
        assert found.holds == (known == "holds")
