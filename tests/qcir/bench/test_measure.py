"""Limits and measurements cover a command's whole tree of processes."""

import os
import subprocess
import sys

import pytest

from qcir.bench.measure import Abandoned, Limits, measure
from qcir.bench.supervisor import ProcessTree
from tests.qcir.bench.campaigns import is_alive, written_pids

linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux adopts orphans and binds to cores")
PYTHON = f"{sys.executable} -S -c"


def run(script, folder, cancelled=lambda: False, **limits):
    (folder / "scratch").mkdir()
    command = ["sh", "-c", f"cd {folder}; {script}"]
    return measure(command, Limits(**{"timeout": 60} | limits), str(folder / "scratch"), cancelled)


def test_a_flood_of_output_keeps_only_its_end(tmp_path):
    found = run("yes | head -c 3000000; yes | head -c 300000 >&2; echo last >&2; exit 7", tmp_path)
    assert (found.end, found.code, found.last_line) == ("exit", 7, "last")
    assert len(found.errors) <= 2000


@linux
def test_a_timeout_ends_a_child_that_left_the_session_and_ignores_signals(tmp_path):
    found = run(
        """(setsid sh -c 'trap "" TERM; echo $$ > pid; exec sleep 99' &); sleep 99""", tmp_path, timeout=1
    )
    assert found.end == "timeout" and found.wall >= 1
    assert not is_alive(*written_pids(tmp_path / "pid"))


@linux
def test_an_orphan_is_counted_and_ended(tmp_path):
    spin = "import time\nwhile time.process_time() < 0.2: pass\nopen('spun', 'w')\ntime.sleep(99)"
    found = run(f'({PYTHON} "{spin}" & echo $! > pid); until [ -e spun ]; do sleep 0.05; done', tmp_path)
    assert found.end == "exit" and found.cpu >= 0.2
    assert not is_alive(*written_pids(tmp_path / "pid"))


def test_a_limit_in_processor_time_counts_all_children_and_no_sleep(tmp_path):
    found = run(
        f'sleep 0.6; {PYTHON} "while 1: 0" & {PYTHON} "while 1: 0"', tmp_path, timeout=0.4, clock="cpu"
    )
    assert found.end == "timeout" and 0.39 <= found.cpu < 2 and found.wall > 0.9


def test_memory_is_summed_over_children(tmp_path):
    hog = f"""{PYTHON} "import time; x = b'x' * (50 << 20); time.sleep(99)" """
    found = run(f"{hog} & {hog}", tmp_path, memory=90)
    assert found.end == "memory" and found.memory > 90


@linux
def test_shared_memory_counts_once(tmp_path):
    forks = "import os, time; x = b'x' * (50 << 20); os.fork(); os.fork(); time.sleep(0.3)"
    found = run(f'{PYTHON} "{forks}"', tmp_path, memory=120)
    assert found.end == "exit" and found.memory > 50


@linux
def test_a_run_is_bound_to_its_cores(tmp_path):
    assert run(f'{PYTHON} "import os; os._exit(len(os.sched_getaffinity(0)))"', tmp_path).code == 1


def test_cancelling_ends_the_command_and_removes_its_files(tmp_path):
    with pytest.raises(Abandoned):
        run("echo $$ > new; mv new pid; exec sleep 99", tmp_path, (tmp_path / "pid").exists)
    assert not is_alive(*written_pids(tmp_path / "pid")) and not (tmp_path / "scratch").exists()


def test_a_missing_program(tmp_path):
    with pytest.raises(OSError, match="cannot run"):
        measure([str(tmp_path / "absent")], Limits(), str(tmp_path), lambda: False)


@pytest.mark.parametrize("has_proc", sorted({False, os.path.exists("/proc/self/statm")}))
def test_the_family_is_found_with_and_without_proc(has_proc):
    tree = ProcessTree()
    tree.has_proc = has_proc
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as child:
        assert child.pid in tree.members() and os.getppid() not in tree.members()
        assert tree.memory(members := tree.members()) > 0 and tree.processor_time(members) >= 0
