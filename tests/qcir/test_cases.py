"""Files with known answers: faults that users reported against other tools, and those tools' own tests."""

import csv
import os
import re
from pathlib import Path

import pytest

from circuit.errors import Unsupported
from circuit.verdict import Want
from engines.registry import ENGINES
from engines.settings import Settings
from qcir.cli.main import main
from qcir.formats.aiger import read_aiger
from qcir.formats.errors import ParseError
from qcir.formats.reading import read_file
from qcir.job import Job, solve_formula
from tests.command import ROOT, qcir

REPORTS = ROOT / "tests" / "reports"
FOLDERS = [REPORTS, *([Path(shared, "cases", "public")] if (shared := os.environ.get("QCIR_SHARED")) else [])]
CASES = [
    pytest.param(folder / row["file"], row["answer"], id=row["file"])
    for folder in FOLDERS
    for row in csv.DictReader((folder / "index.tsv").read_text().splitlines(), delimiter="\t")
]
COMMANDS = ROOT / "tests" / "commands"


@pytest.mark.parametrize(
    "row",
    list(csv.DictReader((COMMANDS / "index.tsv").read_text().splitlines(), delimiter="\t")),
    ids=lambda row: row["arguments"],
)
def test_the_listed_result_of_a_command(row, monkeypatch, capfd):
    monkeypatch.chdir(COMMANDS)
    assert main(row["arguments"].split()) == int(row["exit"])
    assert re.search(row["output matches"], "".join(capfd.readouterr()))


@pytest.mark.parametrize(("path", "answer"), CASES)
def test_the_listed_answer_with_a_checked_certificate(path, answer):
    if answer == "error":
        with pytest.raises(ParseError, match=rf"{path.name}:\d+:\d+: "):
            read_file(str(path))
        return
    for want in (Want.VALUE, Want.STRATEGY):
        job = Job("auto", Settings(want=want), verify=True)
        found = solve_formula(print, read_file(str(path)).formula, job)
        assert str(found.outcome.verdict.value).lower() == answer


@pytest.mark.parametrize("engine", ["auto", *ENGINES])
@pytest.mark.parametrize("preprocess", [True, False])
@pytest.mark.parametrize(
    ("name", "witness"),
    [
        ("witness-outer-only", {"1": False}),
        ("counterexample", {"1": True, "2": False}),
        ("witness-default-options", {"1": True}),
        ("stdin-no-helper", {"1": False, "2": True}),
    ],
)
def test_the_only_witness(name, witness, preprocess, engine):
    formula = read_file(str(REPORTS / f"{name}.qdimacs")).formula
    job = Job(engine, Settings(want=Want.MOVE, preprocess=preprocess))
    if engine == "determinize" and len(formula.prefix) > 2:
        with pytest.raises(Unsupported, match="--engine"):
            solve_formula(print, formula, job)
    else:
        assert solve_formula(print, formula, job).witness == witness


def test_a_witness_for_no_clauses_is_complete():
    code, out, _ = qcir("--qdo", REPORTS / "no-clauses.qdimacs")
    assert (code, out.replace("-", "")) == (10, "s cnf 1 2 0\nV 1 0\nV 2 0\n")


def test_the_only_herbrand_function(tmp_path):
    assert qcir("--certificate", tmp_path / "c.aag", REPORTS / "strategy.qcir")[0] == 20
    assert qcir("check", REPORTS / "strategy.qcir", tmp_path / "c.aag")[0] == 0
    model = read_aiger((tmp_path / "c.aag").read_bytes(), "c.aag")
    (_, p), (_, q) = model.inputs
    [(_, u)] = model.outputs
    for a, b in [(0, 0), (0, 1), (1, 0), (1, 1)]:
        assert model.dag.substitute([u], {p: a, q: b}) == [a ^ b]


@pytest.mark.parametrize("engine", ["auto", "split"])
def test_a_proof_checks(tmp_path, engine):
    assert qcir("--engine", engine, "--proof", tmp_path / "p", "--verify", REPORTS / "proof.qdimacs")[0] == 10
    assert qcir("check", REPORTS / "proof.qdimacs", tmp_path / "p")[0] == 0
    assert os.listdir(tmp_path) == ["p"]


def test_all_witnesses():
    code, out, _ = qcir("--enumerate", REPORTS / "enumerate.qdimacs")
    first, *moves, last = out.splitlines()
    assert (code, first, last) == (10, "s cnf 1 4 3", "c moves 3")
    assert sorted(moves) == ["V -1 2 0", "V 1 -2 0", "V 1 2 0"]
    assert qcir("--enumerate", 2, REPORTS / "enumerate.qdimacs")[1].endswith("c moves 2\n")
