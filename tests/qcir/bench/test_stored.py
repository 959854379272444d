"""What version 1 of each format wrote still holds: a results file, and each `--json`."""

import json
import shutil
from pathlib import Path

import pytest

from qcir.bench import runs
from qcir.bench.results import as_line, load_results
from qcir.cli.main import main

SAMPLES = Path(__file__).parent / "samples"
RESULTS = SAMPLES / "results-1.jsonl"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(SAMPLES, tmp_path / "copy"))


def test_every_field_is_read_and_reported(capsys):
    lines = list(map(json.loads, RESULTS.read_text().splitlines()))
    assert list(map(as_line, load_results(str(RESULTS)))) == lines
    shutil.rmtree("in")
    assert main(["bench", RESULTS.name]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    assert "auto 2 2 1 1 2 0.31" in shown and "broken in/true.qcir: why" in shown


def test_its_campaign_resumes(monkeypatch, capsys):
    monkeypatch.setattr(runs, "VERSION", "0.1.0")  # a later release runs its own configurations again
    Path("in").rename("moved")
    configurations = ["--config", "auto=", "--solver", "broken=sh -c 'echo why >&2; exit 3'"]
    assert main(["bench", "moved", "-o", RESULTS.name, "--timeout", "1m", *configurations]) == 0
    assert "4 of 4 runs are recorded" in capsys.readouterr().err
    assert Path(RESULTS.name).read_bytes() == RESULTS.read_bytes()


def test_json_keeps_its_fields(capfd):
    Path("f").write_text("p cnf 2 2\ne 1 0\na 2 0\n1 2 0\n1 -2 0\n")
    assert main(["--json", "--witness", "f"]) == 10
    old, new = json.loads((SAMPLES / "answer-1.json").read_text()), json.loads(capfd.readouterr().out)
    for field, value in old.items():
        assert type(new[field]) is type(value)
        assert field in ("seconds", "member", "members", "statistics") or new[field] == value
    for field, value in old["members"][0].items():
        assert all(isinstance(share[field], type(value)) for share in new["members"])


@pytest.mark.parametrize(
    ("sample", "command"),
    [
        ("info", "info in/true.qcir"),
        ("info-model", "info model.aag"),
        ("bmc", "bmc model.aag -k 3"),
        ("diameter", "diameter model.aag"),
        ("synth", "synth 96"),
    ],
)
def test_the_json_of_other_commands_keeps_its_fields(sample, command, capfd):
    main([*command.split(), "--json"])
    old, new = (
        json.loads(Path(f"{sample}-1.json").read_text()),
        json.loads(capfd.readouterr().out),
    )
    for field, value in old.items():
        assert type(new[field]) is type(value)
        assert field in ("witness", "circuit") or new[field] == value
