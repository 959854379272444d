"""`qcir bench` from the outside: records, resuming, stopping and mistakes."""

import signal
import subprocess

import pytest

from qcir.bench.instances import find_instances
from tests.command import heed_interrupts
from tests.qcir.bench.campaigns import (
    BENCH,
    FALSE,
    TRUE,
    bench,
    is_alive,
    recorded,
    shell,
    wait_until,
    write_inputs,
    written_pids,
)

HONEST = shell("honest", 'echo >> calls; grep -q "p cnf" "$0" && exit 20; exit 10')


@pytest.fixture
def folder(tmp_path):
    write_inputs(tmp_path)
    return tmp_path


def test_our_configurations_and_converted_files(folder):
    converted = ["--solver", """cnf=sh -c 'cat "$1" >> seen; exit $#' - {qdimacs}"""]
    circuit = ["--solver", """circuit=sh -c 'cat "$1" >> seen' - {qcir}"""]
    done = bench(folder, "in", "-o", "r", "--config", "ours=--engine selection", *converted, *circuit)
    assert done.returncode == 0, done.stderr
    lines = recorded(folder / "r")
    assert {(r["file"], r["answer"]) for r in lines if r["config"] == "ours"} == {
        ("in/a/true.qcir", True),
        ("in/b/false.qdimacs.xz", False),
    }
    assert [r["exit"] for r in lines if r["config"] == "cnf"] == [1, 1]  # nothing was appended
    assert all(r["version"] == 1 and r["wall"] > 0 and r["memory"] > 0 for r in lines)
    seen = (folder / "seen").read_text()
    assert seen.count("p cnf") == seen.count("#QCIR-G14") == 2
    assert "virtual best" in done.stdout and "in/b" in done.stdout


def test_why_runs_end_and_disagreements_come_first(folder):
    (folder / "in/cut.qcir.xz").write_bytes((folder / "in/b/false.qdimacs.xz").read_bytes()[:30])
    scripts = {"yes": "exit 10", "unknown": "", "error": "echo why >&2; exit 3", "crash": "kill -ABRT $$"}
    solvers = [word for pair in (scripts | {"timeout": "sleep 99"}).items() for word in shell(*pair)]
    done = bench(folder, "in", "-o", "r", "--timeout", "1", "--jobs", "4", *HONEST, *solvers)
    assert done.returncode == 1
    assert done.stdout.splitlines()[1] == "  in/b/false.qdimacs.xz: honest says false, yes says true"
    for line in recorded(folder / "r"):
        if "cut" in line["file"]:
            assert line["end"] == "error" and "cut off" in line["detail"]
        else:
            assert line["end"] == ("solved" if line["config"] in ("yes", "honest") else line["config"])
    assert "error in/a/true.qcir: why" in done.stdout


def test_only_what_is_missing_or_changed_runs_again(folder):
    def calls(*more):
        (folder / "calls").write_text("")
        assert bench(folder, "in", "-o", "r", *HONEST, *more).returncode == 0
        return len((folder / "calls").read_text())

    assert (calls(), calls()) == (2, 0)
    (folder / "r").write_bytes((folder / "r").read_bytes()[:-30])
    assert calls() == 1 and len(recorded(folder / "r")) == 2
    (folder / "in/a/true.qcir").write_text(FALSE)
    assert calls() == 1 and recorded(folder / "r")[-1]["answer"] is False
    assert calls("--timeout", "50") == 2


def test_another_spelling_of_the_folder_resumes(folder):
    (folder / "in/b/true.qcir").write_text(TRUE)  # an equal file still gets a run of its own
    (folder / "link").symlink_to("in")
    assert bench(folder, "in/a", "-o", "r", *HONEST).returncode == 0
    for paths in [folder / "in"], ["link", "./in/"]:
        done = bench(folder, *paths, "-o", "r", *HONEST)
        assert len(recorded(folder / "r")) == len((folder / "calls").read_text()) == 3
    assert "3 of 3" in done.stderr and "link/a" in done.stdout

    bench(folder, "link/a", "-o", "r", *shell("late", "exit 10"))
    done = bench(folder, "-o", "r", "--report", "out")
    assert done.returncode == 0 and "not recorded (2)" in done.stderr
    assert "(all),honest,3,3,2,1,2," in (folder / "out/summary.csv").read_text()
    assert (folder / "out/index.html").read_text().count("not run") == 2


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_campaign_leaves_no_process_and_goes_on(folder, number):
    script = 'case "$0" in *true*) exit 10;; esac; [ -e pid ] && exit 20; echo $$ > pid; exec sleep 99'
    words = ["in", "-o", "r", "--jobs", "1", *shell("slow", script)]
    options = {"stderr": subprocess.PIPE, "text": True, "preexec_fn": heed_interrupts}
    with subprocess.Popen([*BENCH, *words], cwd=folder, **options) as campaign:
        [solver] = written_pids(folder / "pid")
        wait_until(lambda: (folder / "r").read_text().endswith("\n"))
        if number == signal.SIGINT:
            assert "another campaign" in bench(folder, *words).stderr
        campaign.send_signal(number)
        assert "Traceback" not in campaign.communicate()[1]
    assert number != signal.SIGINT or campaign.returncode == 130
    wait_until(lambda: not is_alive(solver))
    assert bench(folder, *words).returncode == 0
    assert [r["answer"] for r in recorded(folder / "r")] == [True, False]


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        (["absent"], 1, "absent"),
        ([], 2, "which PATH"),
        (["in", "--config", "x=--engin3 split"], 2, "--engin3"),
        (["in", "--config", "x=--set nothing=1"], 2, "unknown option"),
        (["in", "--config", "x=", "--solver", "x=true"], 2, "taken"),
        (["in", "--solver", "x=./absent"], 2, "no program"),
        (["in", "--solver", "true"], 2, "NAME=COMMAND"),
        (["in", "--timeout", "nan"], 2, "seconds"),
        (["in/b", "-o", "in/a/true.qcir"], 1, "not a line of a results file"),
        (["in", "-o", "in/a/true.qcir"], 2, "also the input"),
        (["in", "-o", "out/runs.csv", "--report", "out"], 2, "also another output"),
    ],
)
def test_mistakes(folder, words, code, message):
    done = bench(folder, *words)
    assert done.returncode == code and message in done.stderr and "Traceback" not in done.stderr
    assert (folder / "in/a/true.qcir").read_text() == TRUE


def test_folders_are_searched_by_ending_and_by_content(folder):
    (folder / "in/plain").write_text("c a comment\n" + FALSE)
    (folder / "in/.hidden.qcir").write_text(TRUE)
    (folder / "in/a/loop").symlink_to(folder / "in")
    found = find_instances([str(folder / "in"), str(folder / "in/a/../plain")])
    names = [instance.path.removeprefix(f"{folder}/in/") for instance in found]
    assert names == ["plain", "a/true.qcir", "b/false.qdimacs.xz"]
