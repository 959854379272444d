"""Runs one command under a supervisor."""

import json
import os
import selectors
import subprocess
import sys
from collections.abc import Callable, Sequence
from typing import NamedTuple

PYTHON = [sys.executable, "-P"]  # -P: a folder `qcir` in the working directory must not be imported
SUPERVISOR = [sys.executable, "-I", "-S", os.path.join(os.path.dirname(__file__), "supervisor.py")]

CLOCKS = {"wall": "wall time", "cpu": "processor time"}

Cancelled = Callable[[], bool]


class Abandoned(Exception):
    """Nobody waits for the result any more."""


class Limits(NamedTuple):
    """For a command and all its descendants together."""

    timeout: float | None = None  # seconds
    memory: float | None = None  # MB
    cores: int = 1
    clock: str = "wall"


class Measurement(NamedTuple):
    end: str  # exit, timeout or memory
    code: int  # the exit code, or minus the signal
    wall: float
    cpu: float
    memory: float  # MB at the peak
    errors: str  # the end of standard error

    @property
    def last_line(self) -> str:
        return self.errors.strip().rpartition("\n")[2][-300:]


def measure(
    command: Sequence[str], limits: Limits, scratch: str, cancelled: Cancelled, output: str = os.devnull
) -> Measurement:
    """The folder `scratch` is removed if the run is abandoned, even by the death of this process."""
    orders = json.dumps([command, *limits, scratch, output])
    with subprocess.Popen(
        [*SUPERVISOR, orders],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        start_new_session=True,
    ) as supervisor:
        assert supervisor.stdout is not None
        with selectors.DefaultSelector() as selector:
            selector.register(supervisor.stdout, selectors.EVENT_READ)
            while not selector.select(0.05):
                if cancelled():
                    raise Abandoned
        findings = supervisor.stdout.read().decode(errors="replace")
    if supervisor.returncode != 0:
        raise ChildProcessError(findings.strip().rpartition("\n")[2] or "a run's supervisor was killed")
    return Measurement(*json.loads(findings))
