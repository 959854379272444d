"""Encodings compared: from functions and from folders, and their tables and plots."""

import csv
import pickle
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

import qcir
from qcir.api.comparison import Experiment
from qcir.bench import latex
from qcir.bench.pairing import Place, are_paired, places
from qcir.bench.scores import starvation
from qcir.cli.main import main
from tests.qcir.bench.campaigns import FALSE, TRUE, shell
from tests.qcir.bench.test_report import record

SAMPLES = Path(__file__).parent / "samples"
# True unless the file is QDIMACS, and too slow for one that says so.
SCRIPT = 'echo >> calls; grep -q slow "$0" && sleep 99; grep -q "p cnf" "$0" && exit 20; exit 10'
FAKE = {"fake": shell("fake", SCRIPT)[1].partition("=")[2]}
ODD = "a_b & 5% #{$x$}^~\\ [--<i>], ∀é→"
pytestmark = pytest.mark.filterwarnings("ignore:.*much less than their cores")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def calls():
    count = len(Path("calls").read_text()) if Path("calls").exists() else 0
    Path("calls").unlink(missing_ok=True)
    return count


def test_a_series_ends_at_its_limit_and_resumes():
    built = []

    def slow_from_10(size):
        built.append(size)
        return qcir.any_of(qcir.variables(f"{'slow' if size >= 10 else 'x'}{i}" for i in range(size)))

    def run(other):
        encodings = {"grows": slow_from_10, "level": other}
        return qcir.experiment(encodings, [10, 4, 20, 30], solvers=FAKE, timeout=1.5, output="r", jobs=2)

    results = run(lambda _: TRUE)
    assert built == [4, 10] and calls() == 6
    assert [(r.size, r.end, r.variables) for r in results.runs[:2]] == [(4, "solved", 4), (10, "timeout", 10)]
    assert results.runs[-1].alternations == 1 and all(r.build >= 0 for r in results.runs)
    rows = [line.split() for line in results.table().splitlines()]
    assert [row[0] for row in rows] == ["size", "4", "10", "20", "30"] and rows[2][2] == "timeout"
    assert run(lambda _: TRUE).table() == results.table() == qcir.load_results("r").table() and calls() == 0

    with pytest.warns(UserWarning, match="size 4: grows says true, level says false"):
        changed = run(lambda size: FALSE if size == 4 else TRUE)
    assert calls() == 1 and changed.disagreements == {4: {"grows": True, "level": False}}
    assert str(changed).startswith("Answers disagree") and "disputed" in changed._repr_html_()
    assert main(["bench", "r"]) == 1


def test_a_models_encodings_under_our_configurations():
    [x] = qcir.variables("x")
    configs = {"cdcl": {"engine": "qcdcl", "preprocess": False, "options": {"pure": False}}}
    lines = []
    results = qcir.experiment(
        qcir.Model(next={x: ~x}, bad=x), [0, 1], configs=configs, clock="cpu", progress=lines.append
    )
    assert [(r.encoding, r.answer) for r in results.runs] == [
        (way, answer) for way in ("unroll", "single", "squaring") for answer in (False, True)
    ]
    assert results.runs[0].command == "qcir solve --engine qcdcl --no-preprocess --set pure=off"
    assert all(r.seconds == r.cpu and r.statistics is not None for r in results.runs)
    assert lines[-1].startswith("[6/6]")


def test_a_function_that_fails_or_outgrows_the_memory():
    def huge(_):
        raise MemoryError

    assert [run.end for run in qcir.experiment({"huge": huge}, [1, 2], solvers=FAKE).runs] == ["memory"]
    with pytest.raises(TypeError, match="NoneType") as raised:
        qcir.experiment({"forgot": lambda _: None}, [3], solvers=FAKE)
    assert raised.value.__notes__ == ["while building 'forgot' at size 3"]


@pytest.mark.parametrize(
    "mistake",
    [
        {"encodings": {"a": qcir.TRUE}},
        {"sizes": []},
        {"sizes": ["4"]},
        {"timeout": 0},
        {"clock": "user"},
        {"configs": {"a": {"engin": "qcdcl"}}},
        {"solvers": {"a": "./absent"}},
    ],
)
def test_mistakes_come_before_any_work(mistake):
    with pytest.raises((TypeError, ValueError, qcir.Unsupported)):
        qcir.experiment(**{"encodings": {"a": pytest.fail}, "sizes": [1]} | mistake)


def test_folders_are_paired(capsys):
    texts = {"a/sort-4": TRUE, "a/sort-10": TRUE + "# slow\n", "a/sort-20": TRUE}
    for name, text in (texts | {"b/sort-4": FALSE, "b/sort-10": TRUE, "b/sort-20": TRUE}).items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name + (".qdimacs" if text == FALSE else ".qcir")).write_text(text)
    command = ["bench", "a", "b", "--timeout", "1.5", "-o", "r", *shell("fake", SCRIPT)]
    assert main([*command, "--encodings", "--table", "size=t.csv", "--plot", "p.csv"]) == 1 and calls() == 5
    out, err = capsys.readouterr()
    assert out.splitlines()[1] == "  sort-4: a says true, b says false" and "much less than" in err
    assert Path("t.csv").read_text().split() == [
        "problem,answer,a,b",
        "sort-4,disputed,2,6",
        "sort-10,true,2,2",
        "sort-20,true,,2",
    ]
    points = [row[:2] for row in csv.reader(Path("p.csv").read_text().splitlines())]
    assert points == [["line", "size"], ["a", "4"], ["b", "4"], ["b", "10"], ["b", "20"]]
    # Namesakes may be unrelated, so without the flag all files are run and nothing fails.
    assert main(command) == 0 and calls() == 1 and capsys.readouterr().out.startswith("Answers disagree")
    assert main([*command, "--plot", "p.jpeg"]) == main([*command, "--plot", "sise=p.csv"]) == 2


def test_places():
    found = places([f"in/{e}/sort/w8-n{n}-v1.qcir.xz" for e in "ab" for n in (4, 10)] + ["in/a/x/w8.cnf"])
    assert found["in/b/sort/w8-n10-v1.qcir.xz"] == Place("b", "sort/w8-n10-v1", "sort/w8-nn-v1", 10)
    assert are_paired(found.values()) and not are_paired(places(["a/x-1.cnf", "b/y-1.cnf"]).values())
    assert places(["/a/v1/p.cnf", "/b/v2/p.cnf"])["/b/v2/p.cnf"] == Place("b/v2", "p", "p", None)
    assert [place.encoding for place in places(["p-1.cnf", "p-1.qcir"]).values()] == [".cnf", ".qcir"]


def test_the_warning_about_a_busy_machine():
    fair = record("f", "a", 0, 5.0)
    assert "had 1.3 s of processor time in 5.0 s" in starvation([fair, fair._replace(cpu=1.3)])
    assert starvation([fair._replace(cores=4)])
    assert not starvation(
        [fair, fair._replace(cpu=1.3, clock="cpu"), fair._replace(cores=4, command="depqbf")]
    )


def made_up():
    return Experiment(
        record(f"{name}/{n}", "qcir", 10 * (n < 16), n / 2)._replace(encoding=name, size=n, edges=n**power)
        for name, power in [(ODD, 2), ("_plain", 1)]
        for n in (2, 4, 8, 16)
    )


def write_all(results, ending):
    results.table(f"table.{ending}")
    results.plot(f"scaling.{ending}", "time", "size")
    results.cactus(f"cactus.{ending}")
    results.scatter(f"scatter.{ending}", ODD, "_plain")
    return [Path(f"{name}.{ending}") for name in ("table", "scaling", "cactus", "scatter")]


def test_names_stay_text_in_every_format():
    pytest.importorskip("matplotlib")
    results = made_up()
    for path in write_all(results, "svg"):
        assert any(ODD in text for text in ElementTree.parse(path).getroot().itertext())
    assert all(ODD in path.read_text() for path in write_all(results, "csv"))
    assert all(latex.text(ODD) in path.read_text() for path in write_all(results, "tex"))
    assert latex.text("a_b&[--]\\") == r"a\_b\&{[}-{}-{]}\textbackslash{}"
    results.plot("scaling.pdf")
    assert Path("scaling.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex and pgfplots")
def test_latex_takes_them():
    inputs = "".join(rf"\input{{{path}}}\par " for path in write_all(made_up(), "tex"))
    Path("paper.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{pgfplots}}\begin{{document}}{inputs}\end{{document}}"
    )
    done = subprocess.run(["pdflatex", "-halt-on-error", "paper"], capture_output=True, input=b"")
    assert done.returncode == 0, done.stdout[-1000:]


def test_stored_experiments_open():
    stored = qcir.load_results(SAMPLES / "experiment-1.jsonl")
    assert stored.table(what="variables").split()[-3:] == ["3", "false", "4"]
    assert pickle.loads((SAMPLES / "experiment-1.pickle").read_bytes()).runs == stored.runs
    assert pickle.loads(pickle.dumps(stored)).runs == stored.runs
    assert "auto" in qcir.load_results(SAMPLES / "results-1.jsonl", clock="cpu").table(what="scores")
