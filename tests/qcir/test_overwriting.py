"""No output destroys an input, a formula or another output."""

import gzip
import lzma
import os
from pathlib import Path

import pytest

import qcir as api
from qcir.cli.main import main
from tests.command import qcir

QCIR = "#QCIR-G14\nforall(x)\nexists(y)\noutput(g)\ng = xor(x, y)\n"
QDIMACS = "p cnf 1 1\n1 0\n"
MODEL = "aag 1 0 1 1 0\n2 3\n2\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"f": QCIR, "g": QDIMACS, "m.aag": MODEL}.items():
        Path(name).write_text(text)
    os.symlink("f", "soft")
    os.symlink("new", "dangling")
    os.symlink(".", "here")
    os.link("m.aag", "hard.aag")


def contents():
    return {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("f --proof f", "also the input"),
        ("f --certificate soft", "also the input f"),
        ("soft --certificate here/f", "also the input soft"),
        ("f --certificate new --proof ./new", "also another output"),
        ("f --certificate dangling --proof here/new", "also another output"),
        ("f --proof g", "holds a formula"),
        ("--proof soft", "holds a formula"),
        ("draw f -o soft", "also the input"),
        ("bmc m.aag -k 1 --certificate hard.aag", "also the input"),
        ("bmc m.aag -k 1 -o m.aag", "also the input"),
        ("bmc m.aag -k 1 --proof g", "holds a formula"),
        ("diameter m.aag -o hard.aag", "also the input"),
        ("synth e8 --aiger new --certificate new", "also another output"),
        ("synth e8 --aiger f", "holds a formula"),
    ],
)
def test_refused_with_nothing_changed(command, message, capsys):
    before = contents()
    assert main(command.split()) == 2
    assert message in capsys.readouterr().err
    assert contents() == before


@pytest.mark.parametrize(
    "data",
    [
        lzma.compress(QCIR.encode()),
        gzip.compress(("c a long comment\n" * 20_000 + QDIMACS).encode()),
        QDIMACS.replace("\n", "\r\n").encode("utf-16"),
        b"\xef\xbb\xbf# no header\rg = AND()\routput(g)\r",
    ],
    ids=["xz", "comments", "utf-16", "gates first"],
)
def test_a_formula_is_known_in_any_form(data):
    Path("kept").write_bytes(data)
    assert main(["f", "--certificate", "kept"]) == 2
    with pytest.raises(ValueError, match="holds a formula"):
        api.solve(api.load("f"), certificate=True).certificate.write("kept")
    assert Path("kept").read_bytes() == data


def test_standard_input_from_the_same_file():
    with open("m.aag") as model:
        assert qcir("bmc", "-", "-k", 1, "-o", "m.aag", stdin=model, text=None)[0] == 2
    assert Path("m.aag").read_text() == MODEL


def test_evidence_replaces_evidence_and_convert_works_in_place():
    for _ in range(2):
        assert qcir("f", "--certificate", "c", "--proof", "p")[0] == 10
    assert qcir("f", "--certificate", os.devnull, "--proof", os.devnull)[0] == 10
    assert main(["convert", "f", "-o", "soft", "--to", "qdimacs"]) == 0
    assert "p cnf" in Path("f").read_text()
