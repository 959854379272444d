"""The programs that stand in for QuAbS, DepQBF and CAQE."""

import shutil
import signal
import subprocess
import sys
import tomllib

import pytest

from qcir.checking.dispatch import check
from qcir.cli import caqe, depqbf, quabs
from qcir.formats.reading import read_bytes
from tests.command import ROOT, heed_interrupts, too_hard

GAME = "#QCIR-G14\nexists(1, 2)\nforall(3)\noutput(5)\n4 = or(-2, 3)\n5 = and(1, 4)\n"
TRUE = "p cnf 3 3\ne 1 2 0\na 3 0\n1 0\n-2 3 0\n-2 -3 0\n"
FALSE = "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n1 -2 0\n"
MOVE, COUNTERMOVE = "s cnf 1 3 3\nV 1 0\nV -2 0\n", "s cnf 0 2 2\nV -1 0\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"game": GAME, "true": TRUE, "false": FALSE, "hard": too_hard()}.items():
        (tmp_path / name).write_text(text)


def start(name, *arguments):
    """As its installed script does."""
    entry = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["scripts"][f"qcir-{name}"]
    module, function = entry.split(":")
    script = f"import sys; sys.path[0] = {str(ROOT)!r}; import {module}; sys.exit({module}.{function}())"
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen(
        [sys.executable, "-c", script, *arguments], text=True, preexec_fn=heed_interrupts, **pipes
    )


def test_the_flags_of_quabs(capfd):
    flags = ["--preprocessing", "0", "--miniscoping", "1", "--statistics", "-v", "--assignment-minimization"]
    for extra in ([], ["1"]):
        assert quabs.main(["--partial-assignment", *flags, *extra, "game"]) == 10
        assert capfd.readouterr().out == "V 1 -2 0\nr SAT\n"
    assert quabs.main(["-c", "game"]) == 10
    out = capfd.readouterr().out
    assert out.endswith("o2 result\nc\nSAT\n")
    assert check(read_bytes(GAME.encode()).formula, out.encode())


@pytest.mark.parametrize(
    ("program", "words", "code", "out"),
    [
        (depqbf, "true", 10, "SAT\n"),
        (depqbf, "9999 --dep-man=simple --no-cdcl --orestart-dist-inc=5 false -v -v", 20, "UNSAT\n"),
        (depqbf, "true --qdo --no-dynamic-nenofex 9999", 10, MOVE),
        (depqbf, "--qdo --max-secs=9999 --seed=3 false", 20, COUNTERMOVE),
        (caqe, "true", 10, "c Satisfiable\n"),
        (caqe, "--preprocessor=bloqqer --qdo true", 10, MOVE + "\nc Satisfiable\n"),
        (caqe, "--preprocessor hqspre --miniscoping 0 --qdo false", 20, COUNTERMOVE + "\nc Unsatisfiable\n"),
    ],
)
def test_the_exact_output(program, words, code, out, capfd):
    assert program.main(words.split()) == code
    assert capfd.readouterr().out == out
    if program is depqbf and shutil.which("depqbf"):
        old = words.replace("--no-dynamic-nenofex", "").replace("--max-secs=9999", "").split()
        real = subprocess.run(["depqbf", *old], capture_output=True, text=True)
        assert (real.returncode, real.stdout) == (code, out)


@pytest.mark.parametrize("word", [*depqbf.OTHER_OUTPUT, "--qdoo", "false", "0"])
def test_what_we_cannot_give_is_refused(word, capfd):
    with pytest.raises(SystemExit, match="2"):
        depqbf.main(["true", word])
    out, err = capfd.readouterr()
    assert not out and word in err


def test_the_version_is_where_ersatz_reads_it(capfd):
    assert depqbf.main(["--version"]) == 0
    assert capfd.readouterr().err.split()[:2] == ["DepQBF", "6.03"]


@pytest.mark.parametrize(
    ("words", "text", "start", "end"),
    [
        ("true --trace", TRUE, "p qrp 3 3\n", "\nr SAT\n"),
        ("false --trace=qrp --long-dist-res", FALSE, "p qrp 2 2\n", "\nr UNSAT\n"),
        ("false --trace --qdo", FALSE, "p qrp", "\nr " + COUNTERMOVE),
        ("game --trace", GAME, ("p qrp", "# qcir-qrp 1"), "SAT\n"),
    ],
)
def test_a_trace_is_a_proof(words, text, start, end, capfd):
    code = depqbf.main(words.split())
    out = capfd.readouterr().out
    assert out.startswith(start) and out.endswith(end)
    assert check(read_bytes(text.encode()).formula, out.encode()) == (code == 10) == (text != FALSE)


@pytest.mark.parametrize(("name", "out"), [("depqbf", "SAT\n"), ("caqe", "c Satisfiable\n")])
def test_standard_input(name, out):
    with start(name) as process:
        assert process.communicate(TRUE, timeout=60) == (out, "")
    assert process.returncode == 10


@pytest.mark.parametrize(
    ("name", "number"), [("quabs", signal.SIGTERM), ("depqbf", signal.SIGINT), ("caqe", signal.SIGALRM)]
)
def test_a_signal_ends_it_with_no_output(name, number):
    with start(name, "-v", "hard") as process:
        assert "read" in process.stderr.readline()
        process.send_signal(number)
        out, err = process.communicate(timeout=60)
    assert (process.returncode, out) == (-number, "")
    assert number.name in err


@pytest.mark.parametrize(
    ("words", "code", "out"),
    [("--trace 1", -signal.SIGALRM, ""), ("--max-secs=1", 0, "UNKNOWN\n"), ("--qdo --max-space=1", 134, "")],
)
def test_the_limits_of_depqbf(words, code, out):
    with start("depqbf", "hard", *words.split()) as process:
        assert process.communicate(timeout=60)[0] == out
    assert process.returncode == code
