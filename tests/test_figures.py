"""docs/figures.py, on results small enough to work out by hand."""

import json
import runpy
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

pytest.importorskip("matplotlib")

INDEX = """file suite family batch answer red blue sha256
a circuits games 1 true 1.0 - 0
b circuits games 1 false 4.0 2.0 0
c circuits games 1 ? - - 0
d circuits plans 2 true - 5.0 0
e circuits plans 2 true 0.1 - 0
f pcnf chips 2 false  0.5 0
""".replace(" ", "\t")
RUNS = {
    "a": ("true", 4.0),
    "b": ("false", 0.5),
    "c": ("true", 3.0),
    "d": ("unknown", 10.0),
    "e": ("true", 9.0),
    "f": ("false", 0.25),
}


@pytest.fixture
def figures(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("index.tsv").write_text(INDEX)

    def run(*arguments, **results):
        for name, runs in ({"default": RUNS} | results).items():
            runs = {file: {"answer": answer, "seconds": seconds} for file, (answer, seconds) in runs.items()}
            Path(name).write_text(json.dumps({"runs": runs}))
        monkeypatch.setattr(sys, "argv", ["figures.py", "index.tsv", "default", "--plot=p.svg", *arguments])
        runpy.run_path(str(Path(__file__).parent.parent / "docs" / "figures.py"), run_name="__main__")
        return capsys.readouterr().out

    return run


def test_tables_and_plot(figures):
    longer = {"d": ("true", 30.0), "e": ("true", 61.0)}
    lines = figures("--left-out", "plans,chips", "--also", "60 s", "longer", "60", longer=longer).splitlines()
    assert {
        "| circuits | 5 | 4 | 3 (red) | 4 | 1.59 |",  # the cube root of 4 · 1/4 · 20/5
        "| **Left out of tuning** | 3 | 2 | 2 (red, blue) | 3 | 1.41 |",
        "| **Used for tuning** | 3 | 3 | 2 (red) | 2 | 1.00 |",
        "| pcnf/chips (left out) | 1 | 1 | 1 (blue) | 1 | 0.50 |",
        "| default | 4 of 5 | 1 of 1 | 5 of 6 |",
        "| 60 s | 1 of 2 | – | 1 of 2 |",
    } <= set(lines)
    assert lines[lines.index("### Where we lose") + 4 :][:3] == [
        "| circuits/plans | 2 | 1 | 0 | – | 4.00 |",
        "| circuits/games | 3 | 0 | 1 | 4.0 | 1.00 |",
        "",
    ]
    labels = [text for text in ElementTree.parse("p.svg").getroot().itertext() if text.endswith(")")]
    assert labels[:4] == ["qcir (4)", "all peers together (4)", "red (3)", "blue (2)"]
    assert labels[4:] == ["qcir (1)", "all peers together (1)", "blue (1)"]


@pytest.mark.parametrize(
    "runs, arguments, message",
    [
        ({"a": ("false", 1)}, [], "a: false, expected true"),
        ({"c": ("exit 70", 1)}, [], "c: exit 70"),
        ({"z": ("true", 1)}, [], "z is not in index.tsv"),
        ({}, [], "no run"),
        (RUNS, ["--left-out", "plan"], "family plan"),
        (RUNS, ["--also", "more", "missing.json", "10"], "missing.json"),
    ],
)
def test_bad_results_give_no_figure(figures, capsys, runs, arguments, message):
    with pytest.raises(SystemExit, match="1"):
        figures(*arguments, default=runs)
    assert message in capsys.readouterr().err and not Path("p.svg").exists()
