"""Habits from other programs, and what a slip on the command line gets."""

import gzip
import json
import os
import pty
from argparse import ArgumentTypeError
from pathlib import Path

import pytest

from qcir.cli.arguments import megabytes, seconds
from qcir.cli.main import main
from qcir.problems.tasks import so_far
from tests.command import ROOT, qcir, too_hard

GAME = "forall(u)\noutput(g)\ng = or(u, e)\ne = exists(x; h)\nh = xor(x, u)\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "f").write_text(GAME)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("covert f -o g.qcir", "did you mean convert?"),
        ("inof", "did you mean info?"),
        ("verify f g", "'verify' is neither a command nor a file"),
        ("--timout 5 f", "unknown option --timout; did you mean --timeout?"),
        ("f --cert=c", "did you mean --certificate?"),
        ("f -witness", "did you mean --witness?"),
        ("f --zzz", "unknown option --zzz\n"),
        ("bmc f --bond 3", "did you mean --bound?"),
        ("f --engine selction", "did you mean selection?"),
        ("f --engine QCDCL", "did you mean qcdcl?"),
        ("f --set qcdcl.prue=on", "did you mean qcdcl.pure?"),
        ("f --set pure=on", "did you mean qcdcl.pure?"),
        ("f --engine qcdcl --set heuristic=vmft", "did you mean vmtf?"),
        ("convert f --to qdimac", "did you mean qdimacs?"),
        ("f f f", "qcir bench"),
        ("check f", "required: CERTIFICATE"),
        ("f --memory 4X", "such as 4G"),
        ("f --exists 1", "--exists is for an AIGER circuit"),
    ],
)
def test_a_mistake_gets_one_line_and_a_hint(words, message, capfd):
    try:
        code = main(words.split())
    except SystemExit as end:
        code = end.code
    out, err = capfd.readouterr()
    assert (code, out) == (2, "")
    assert message in err and err.count("\n") <= 2


def test_a_file_may_be_named_like_a_slip_and_a_folder_points_to_bench(capfd):
    os.rename("f", "inof")
    assert main(["inof"]) == 10
    assert main(["."]) == 1
    assert "qcir bench" in capfd.readouterr().err


def test_units():
    times = {"1.5": 1.5, "1e2": 100, "250ms": 0.25, "90s": 90, "15m": 900, "1h30min": 5400, "2D": 172800}
    sizes = {"300": 300, "512M": 512, "4G": 4096, "1.5gb": 1536, "2GiB": 2048, "1500k": 2, "1T": 2**20}
    assert {text: seconds(text) for text in times} == times
    assert {text: megabytes(text) for text in sizes} == sizes
    for wrong in ["", "m", "-1", "-1m", "nan", "5x", "1h30", "9" * 400 + "x"]:
        for convert in (seconds, megabytes):
            with pytest.raises(ArgumentTypeError):
                convert(wrong)


def test_no_file_means_standard_input_unless_it_is_a_terminal():
    assert qcir(text=GAME) == (10, "s cnf 1 2 3\n", "")
    assert qcir("solve", "--enumerate", 1, text="p cnf 1 1\n1 0\n")[1].endswith("V 1 0\nc moves 1\n")
    ours, terminal = pty.openpty()
    for words, message in ([], "commands:"), (["--witness"], "which FILE"):
        code, _, err = qcir(*words, stdin=terminal, text=None)
        assert code == 2 and message in err
    os.close(ours)
    os.close(terminal)


def test_an_unknown_answer_says_why():
    code, _, err = qcir("--timeout", "300ms", "--memory", "4G", text=too_hard())
    assert (code, err) == (0, "qcir: no answer: timeout (the limit is 0.3 s)\n")


@pytest.mark.parametrize("stored", [bytes, gzip.compress, lambda data: data.decode().encode("utf-16")])
def test_info_on_a_game(stored, capsys):
    Path("game").write_bytes(stored((ROOT / "gallery/tank.aag").read_bytes()))
    assert main(["info", "game"]) == 0
    assert capsys.readouterr().out.splitlines()[:5] == [
        "format: aiger, a game",
        "inputs: 2 (up, controllable_down)",
        "controllable: 1 (controllable_down)",
        "latches: 3 (level[2:0])",
        "bad: 1 (b0)",
    ]


def test_info_on_a_model_from_standard_input():
    btor2 = "1 sort bitvec 2\n2 sort bitvec 1\n3 state 1 q\n4 next 1 3 -3\n5 redand 2 3\n6 bad 5 full\n"
    code, out, _ = qcir("info", "--json", "-", text=btor2)
    report = json.loads(out)
    assert (code, report["kind"], report["format"]) == (0, "model", "btor2")
    assert (report["latches"], report["bad"], report["folded"]["and"]) == (["q[0]", "q[1]"], ["full"], 1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("aag 1 1 0 1 0\n2\n2\n", "--exists N"),
        ("aag 1 0 1 1 0\n2 9\n2\n", "f:2:"),
        ("1 sort bitvec 2\n2 input 7\n", "f:2:"),
    ],
)
def test_info_says_why_a_file_is_neither_formula_nor_model(text, cause, capsys):
    Path("f").write_text(text)
    assert main(["info", "f"]) == 1
    assert cause in capsys.readouterr().err


def test_one_gate_is_singular_but_not_as_a_key():
    _, out, err = qcir("synth", "96", "--verify", "--json", "--jobs", "1")
    assert err == "qcir: verified: 2 gates suffice: yes\nqcir: verified: 1 gate suffices: no\n"
    assert json.loads(out)["verified"] == {"2 gates suffice": True, "1 gates suffice": False}
    assert so_far({"depth": 2, "gates": 1}) == "no bad state within 1 step, at least 1 gate is needed"
    assert so_far({"depth": 12, "gates": 21}) == "no bad state within 11 steps, at least 21 gates are needed"


def test_info_as_json(capsys):
    assert main(["info", "--json", "f"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["version"], report["gates"], report["prenex"], report["alternations"]) == (1, 3, False, 1)
    assert report["scopes"] == [
        {"quantifier": "forall", "variables": ["u"], "parents": [], "in_prefix": True},
        {"quantifier": "exists", "variables": ["x"], "parents": [0], "in_prefix": False},
    ]
    assert [departure["line"] for departure in report["departures"]] == [1, 3]
