"""`qcir bmc`, `diameter`, `synth`, `generate` and `draw`, as a user runs them."""

import csv
import json
import os
from pathlib import Path
from xml.etree import ElementTree

import pytest

from qcir.cli.main import main
from qcir.formats.aiger import read_aiger
from qcir.problems.bmc import METHODS
from qcir.problems.families import FAMILIES
from tests.qcir.problems.models import counter

MODELS = Path(os.environ.get("QCIR_SHARED", "missing"), "models")


@pytest.fixture
def qcir(capfd, tmp_path, monkeypatch):
    """Runs a command beside counter.aag, which fails in step 3, and gives exit code, output and errors."""
    monkeypatch.chdir(tmp_path)
    Path("counter.aag").write_text(counter(2).text())
    return lambda command: (main(command.split()), *capfd.readouterr())


@pytest.mark.parametrize("method", METHODS)
def test_bmc_prints_a_witness_or_that_there_is_none(qcir, method):
    code, output, errors = qcir(f"bmc counter.aag --bound 3 --method {method}")
    assert (code, errors) == (10, "")
    counter(2).assert_fails(output, 3)
    none = "c no bad state within 2 steps\n2\nb0\n.\n"
    assert qcir(f"bmc counter.aag --bound 2 --method {method}") == (20, none, "")


def test_answers(qcir):
    assert qcir("diameter counter.aag") == (0, "diameter 3\n", "")
    assert qcir("synth 0xE --aiger or.aig") == (0, "g0 = x0 | x1\ny0 = g0\ngates 1\n", "")
    assert len(read_aiger(Path("or.aig").read_bytes(), "or.aig").inputs) == 2
    assert json.loads(qcir("bmc counter.aag -k 3 --json")[1])["step"] == 3


@pytest.mark.parametrize(
    ("search", "last_question", "code"),
    [
        ("bmc counter.aag -k 3 --method single", "", 10),
        ("diameter counter.aag", "--bound 4", 20),
        ("synth 96", "--gates 2", 10),
    ],
)
def test_the_certificate_is_for_the_formula_that_settles_the_search(qcir, search, last_question, code):
    assert qcir(f"{search} {last_question} -o f.qcir") == (0, "", "")
    assert qcir("solve f.qcir")[0] == code
    assert qcir(f"{search} --certificate c.aag --verify")[0] in (0, 10)
    assert qcir("check f.qcir c.aag")[0] == 0


@pytest.mark.parametrize(
    ("search", "halves"),
    [
        ("bmc counter.aag -k 9", {"bound-3": True, "bound-2": False}),
        ("bmc counter.aag -k 9 --method squaring", {"bound-3": True, "bound-2": False}),
        ("bmc counter.aag -k 2", {"bound-2": False}),
        ("diameter counter.aag", {"bound-3": True, "bound-4": False}),
        ("synth 96", {"gates-2": True, "gates-1": False}),
        ("synth a", {"gates-0": True}),
    ],
)
def test_both_halves_are_verified_and_written(qcir, search, halves):
    _, output, errors = qcir(f"{search} --verify --evidence both --json")
    assert list(json.loads(output)["verified"].values()) == list(halves.values())
    assert errors.count("verified") == len(halves) == len(os.listdir("both")) / 2
    for name, value in halves.items():
        valid = f"valid: the formula is {str(value).lower()}\n"
        assert qcir(f"check both/{name}.qcir both/{name}.aig") == (0, valid, "")
        assert qcir(f"{search} --{name.replace('-', ' ')} -o -")[1] == Path(f"both/{name}.qcir").read_text()


def test_the_proof_is_for_the_bound_that_was_asked(qcir):
    assert qcir("bmc counter.aag -k 5 --shortest --proof p")[0] == 10
    assert qcir("bmc counter.aag -k 5 -o f.qcir")[0] == qcir("check f.qcir p")[0] == 0


def test_a_trace_is_shortened(qcir):
    # Three latches in a row pass on the input, and the last is bad: a trace may wait as long as it likes.
    Path("delay.aag").write_text("aag 4 1 3 1 0\n2\n4 2\n6 4\n8 6\n8\n")
    for method in METHODS:
        assert json.loads(qcir(f"bmc delay.aag -k 12 --method {method} --shortest --json")[1])["step"] == 3


def test_a_half_that_fails_its_check_gives_no_answer(qcir, monkeypatch):
    def only_true(formula, evidence, *_, **__):
        return True

    monkeypatch.setenv("QCIR_START_METHOD", "fork")
    monkeypatch.setattr("qcir.checking.dispatch.check", only_true)
    for search in "synth 96", "bmc counter.aag -k 3", "diameter counter.aag":
        assert qcir(f"{search} --verify")[:2] == (70, "")


@pytest.mark.parametrize(
    ("command", "output"),
    [
        ("bmc counter.aag -k 1000000000000", "c no answer: timeout"),
        ("diameter counter.aag", "diameter unknown"),
        ("synth 169ae443 --aiger never.aag", "gates unknown"),
    ],
)
def test_the_timeout_covers_encoding_too(qcir, command, output):
    assert qcir(f"{command} --timeout 0") == (
        0,
        output + "\n",
        "qcir: no answer: timeout (the limit is 0 s)\n",
    )
    assert os.listdir() == ["counter.aag"]


@pytest.mark.parametrize(
    ("command", "code", "message"),
    [
        ("bmc cut.aag -k 1", 1, "cut.aag:3:1: the file looks cut off"),
        ("diameter missing.aag", 1, "missing.aag: No such file"),
        ("bmc live.aag -k 1 --property b0", 2, "no property 'b0': it has j0"),
        ("bmc counter.aag -o f.qcir", 2, "--bound"),
        ("prove counter.aag --vcd w.aig", 2, "waveform"),
        ("prove counter.aag --vcd counter.aag", 2, "also the input"),
        ("prove counter.aag --certificate w.cnf", 2, ".aag"),
        ("prove counter.aag --proof p", 2, "--certificate"),
        ("control live.aag", 2, "safety games"),
        ("diameter counter.aag -k 2", 2, "-o"),
        ("synth e8 6", 2, "same number of digits"),
        ("generate kbkf 2 -o f.txt", 2, "format"),
        ("draw true.qcir -o f.png", 2, ".svg or .dot"),
    ],
)
def test_refusals(qcir, command, code, message):
    Path("cut.aag").write_text("aag 1 1 0 1 0\n2\n")
    Path("live.aag").write_text("aag 0 0 0 0 0 0 0 1\n1\n1\n")
    Path("true.qcir").write_text("output(g)\ng = and()\n")
    status, output, errors = qcir(command)
    assert (status, output) == (code, "")
    assert message in errors


@pytest.mark.parametrize("family", FAMILIES)
def test_generated_formulas_are_standard_and_can_be_drawn(qcir, family):
    Path("f.qcir").write_text(qcir(f"generate {family} 2 --seed 5")[1])
    assert qcir(f"generate {family} 2 --seed 5 -o f.qdimacs")[0] == 0
    assert qcir("convert --strict f.qdimacs")[0] == qcir("convert --strict f.qcir")[0] == 0
    assert qcir("draw f.qcir --view tree -o f.svg") == (0, "", "")
    assert ElementTree.parse("f.svg").getroot().tag.endswith("svg")


@pytest.mark.skipif(not MODELS.is_dir(), reason="needs the models under QCIR_SHARED")
def test_published_models_fail_at_their_step_and_no_sooner(qcir):
    with open(MODELS / "index.tsv") as index:
        for name, step, _ in list(csv.reader(index, delimiter="\t"))[1:]:
            Path("model.aag").write_bytes((MODELS / name).read_bytes())
            if step != "0":
                assert qcir(f"bmc model.aag -k {8 if step == 'safe' else int(step) - 1}")[0] == 20
            if step != "safe":
                assert qcir(f"bmc model.aag -k {step}")[0] == 10
