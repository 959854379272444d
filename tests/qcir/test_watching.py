"""What a run shows while it lasts: failures, progress and the status line."""

import json
import os
import pty
import re
import resource
import signal
import subprocess
import sys
from time import monotonic

import pytest

import qcir as library
from engines.outcome import Status
from engines.processes import Crash
from engines.selection.engine import Selection
from engines.workers import monitor
from engines.workers.resources import Resources
from qcir.cli import status
from qcir.running import supervise
from tests.command import ROOT, pigeonholes, qcir, start, too_hard

BREAK_SELECTION = """
import sys
from engines.selection.engine import Selection
from engines import pipeline
from engines.portfolio.plan import Member
from qcir.cli.main import main
Selection.search = lambda _: 1 / 0
pipeline.choose = lambda *_: [Member("selection", ()), Member("qcdcl", ())]
sys.exit(main())
"""
FILL_A_SAT_SOLVER = """
import os, resource, sys
from circuit.sat.solver import Sat
from engines.processes import Task
from engines.watchdog import mapped_bytes
def fill(_):
    sat = Sat(sys.argv[1])
    resource.setrlimit(resource.RLIMIT_AS, (mapped_bytes() + 30_000_000,) * 2)
    sat.add([100_000_000])
try:
    Task(fill, ()).receive()
except MemoryError as error:
    print(repr(error))
"""


@pytest.fixture
def hard(tmp_path):
    (tmp_path / "hard").write_text(too_hard())
    return tmp_path / "hard"


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_failure_shows_at_once_and_in_the_json_of_a_stopped_run(hard, jobs):
    command = [sys.executable, "-c", BREAK_SELECTION, "--json", "-v", "--jobs", jobs, hard]
    with subprocess.Popen(
        command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        try:
            warning = next(line for line in run.stderr if "warning" in line)
            assert "the member selection failed: ZeroDivisionError" in warning
            assert any("qcdcl" in line for line in run.stderr)
        finally:
            run.terminate()
        members = json.load(run.stdout)["members"]
    states = {(member["member"], member["state"][:6]) for member in members}
    assert {("selection", "failed"), ("qcdcl", "unfini")} <= states


def test_a_failure_reaches_the_logger(monkeypatch, caplog):
    monkeypatch.setattr(Selection, "search", lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        library.solve(library.loads(pigeonholes(3)), "selection", preprocess=False)
    [record] = caplog.records
    assert record.name == "qcir" and "the member selection failed" in record.getMessage()


def raise_with_a_function(_):
    raise ValueError("the cause", lambda: None)


def test_an_error_that_cannot_be_pickled_still_names_its_cause():
    with pytest.raises(Crash, match=r"ValueError.*the cause"):
        supervise(raise_with_a_function, ())


def test_a_syntax_error_arrives_in_a_program_that_uses_dask():
    pytest.importorskip("distributed")
    script = "from qcir.cli.main import main; import qcir.formats.grammar, distributed; exit(main())"
    command = [sys.executable, "-c", script, "-"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, input=b"module top(a);\n")
    assert done.returncode == 1 and b"Verilog" in done.stderr


@pytest.mark.parametrize("backend", ["minisat", "glucose", "cadical"])
def test_a_failed_allocation_in_a_sat_solver_is_lack_of_memory(backend):
    done = subprocess.run([sys.executable, "-c", FILL_A_SAT_SOLVER, backend], cwd=ROOT, capture_output=True)
    assert (done.stdout, done.stderr) == (b"MemoryError()\n", b"")


def test_a_limit_on_the_address_space_gives_unknown(hard):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (45 << 20, 45 << 20))

    code, out, err = qcir("--engine", "qcdcl", "--timeout", 1, hard, preexec_fn=limit)
    assert (code, out[:9]) == (0, "s cnf -1 ")
    assert re.search("no answer: (memory|timeout)", err)


def test_a_terminal_gets_one_line_that_is_erased_and_a_pipe_gets_none(hard):
    ours, theirs = pty.openpty()
    seen = b""
    with (
        start("--jobs", 1, hard, stderr=theirs, environment={"TERM": "xterm"}) as shown,
        start("--jobs", 1, "-") as piped,
    ):
        os.close(theirs)
        try:
            while not re.search(rb"\d:\d\d  \d+ MB, \w+.*: [\d,]+ \w+", seen):
                seen += os.read(ours, 1000)
        finally:
            for process in (shown, piped):
                process.send_signal(signal.SIGTERM)
        while not seen.endswith(b"\n"):
            seen += os.read(ours, 1000)
        assert seen.count(b"\n") == 1 and seen.endswith(b"\r\x1b[Kqcir: no answer: signal (SIGTERM)\r\n")
        assert piped.stderr.read() == "qcir: no answer: signal (SIGTERM)\n"
    os.close(ours)


def test_a_line_is_erased_when_a_signal_comes_just_as_it_is_drawn(monkeypatch, capsys):
    def interrupted():
        raise KeyboardInterrupt

    monkeypatch.setattr(status, "is_in_foreground", lambda: True)
    line = status.StatusLine(monotonic() - status.QUIET)
    line.enabled, line.text = True, "working"
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(os, "get_terminal_size", lambda _: os.terminal_size((80, 24)))
        patch.setattr(sys.stderr, "flush", interrupted)
        line.draw()
    line.erase()
    assert capsys.readouterr().err.endswith("working" + status.ERASE)


def test_progress_lines_come_at_growing_intervals(monkeypatch):
    now, times = 0, []
    monkeypatch.setattr(monitor, "monotonic", lambda: now)
    watcher = monitor.Monitor(Resources(progress=lambda _: times.append(now)))
    for now in range(900):  # noqa: B007
        watcher.update(Status)
    assert times == [2**power for power in range(10)]
