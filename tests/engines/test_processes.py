import os
import signal
import subprocess
import sys
from contextlib import closing

import pytest

from engines import processes, watchdog
from engines.processes import Crash, Task
from tests.command import ROOT
from tests.qcir.bench.campaigns import is_alive, wait_until

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def grow(_):
    hoard = []
    while True:
        hoard.append(b"x" * (1 << 22))


def leave(_):
    os._exit(3)


def idle(link):
    link(os.getpid())
    link.wait()


def employ(link):
    link(Task(idle, ()).receive())
    link.wait()


@pytest.fixture(params=["fork", "spawn"])
def method(request, monkeypatch):
    monkeypatch.setenv("QCIR_START_METHOD", request.param)


@pytest.mark.parametrize("handler", [signal.SIG_DFL, signal.SIG_IGN])
def test_the_cause_of_death_needs_no_exit_code(method, handler):
    before = signal.signal(signal.SIGCHLD, handler)
    try:
        for function, error in (grow, MemoryError), (leave, Crash):
            limit = watchdog.resident_bytes() + (50 << 20)
            with closing(Task(function, (), limit)) as task, pytest.raises(error):
                task.receive()
    finally:
        signal.signal(signal.SIGCHLD, before)


@on_linux
def test_a_paused_worker_ends_with_its_parent(method):
    with closing(Task(employ, ())) as task:
        worker = task.receive()
        os.kill(worker, signal.SIGSTOP)
    try:
        wait_until(lambda: not is_alive(worker))
    finally:
        if is_alive(worker):
            os.kill(worker, signal.SIGKILL)


@on_linux
def test_a_native_thread_forbids_a_fork_and_the_watchdog_does_not():
    script = """
import faulthandler
from contextlib import closing
from engines.processes import Task, start_method
with closing(Task(lambda send: send(start_method()), ())) as task:
    print(start_method(), task.receive())
faulthandler.dump_traceback_later(1000)
print(start_method())
"""
    environment = os.environ | {"QCIR_START_METHOD": ""}
    shown = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=environment)
    assert shown.split() == [b"fork", b"fork", b"spawn"]


def test_memory_is_measured_without_proc(monkeypatch):
    pytest.importorskip("psutil")
    own = watchdog.resident_bytes()
    monkeypatch.setattr(watchdog, "resident_bytes", lambda _: 0)
    monkeypatch.setattr(os.path, "exists", lambda path: not path.startswith("/proc"))
    assert own / 2 < processes.memory_of(os.getpid()) < 2 * own
