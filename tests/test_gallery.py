"""Each script of the gallery at a small size."""

import runpy
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path
from xml.etree import ElementTree

import pytest

import qcir

ROOT = Path(__file__).parent.parent


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Gives a script's variables and output, after checking its figure if matplotlib is there."""

    def script(name, size):
        figures = [str(tmp_path / "figure.svg")] if find_spec("matplotlib") else []
        monkeypatch.setenv("MPLBACKEND", "svg")
        monkeypatch.setattr(sys, "argv", [name, str(size), *figures])
        variables = runpy.run_path(str(ROOT / "gallery" / f"{name}.py"))
        assert all(ElementTree.parse(figure).getroot().tag.endswith("svg") for figure in figures)
        return variables, capsys.readouterr().out

    return script


def test_bmc_encodings(run):
    assert [each.answer for each in run("bmc_encodings", 8)[0]["results"].runs] == [False] * 3


def test_prenexings(run):
    script, _ = run("prenexings", 4)
    answers = [each.answer for each in script["results"].runs]
    assert answers in ([True] * 7, [False] * 7) and not script["game"](4, "tree").is_prenex


def test_qparity(run):
    script, _ = run("qparity", 6)
    for results in script["false"], script["true"]:
        slow, fast = (script["conflicts_and_solutions"](each) for each in results.runs if each.size == 6)
        assert slow > 3 * fast


def test_synthesis(run):
    output = run("synthesis", 2)[1]
    assert "g4 =" in output and "g5 =" not in output
    assert output.endswith("computes the maximum: True\n")


@pytest.mark.skipif(not shutil.which("yosys"), reason="needs Yosys")
def test_repair(run):
    first, *hopeless, patched = run("repair", 3)[1].splitlines()
    assert first.endswith("False") and ["no patch" in line for line in hopeless] == [True, True]
    assert patched.startswith("overflow") and patched.endswith("proves the repaired design: True")


def test_division(run):
    script, output = run("division", 6)
    best = min((m, s) for m in range(128) for s in range(16) if all(a * m >> s == a // 7 for a in range(64)))
    assert " 6 bits: a * {} >> {}\n".format(*best) in output and all(
        each.answer for each in script["results"].runs
    )


def test_hex(run):
    assert run("hex", 2)[1].count("Black wins: TRUE") == 4


def test_arbiter(run):
    assert run("arbiter", 2)[1].startswith("1 states: the clients win\n2 states: the arbiter wins\n")


def test_the_example_has_one_winning_move():
    assert list(qcir.enumerate_moves(qcir.load(ROOT / "gallery" / "example.qcir"))) == [{"key": True}]
