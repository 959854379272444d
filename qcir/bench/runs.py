"""One run: a configuration on an instance under limits, and the record that it leaves."""

import hashlib
import json
import os
import re
import shlex
import signal
import socket
import tempfile
from typing import NamedTuple

from qcir.bench.instances import Instance
from qcir.bench.measure import PYTHON, Cancelled, Limits, Measurement, measure
from qcir.formats.decoding import read_raw
from qcir.formats.errors import ParseError
from qcir.formats.recognition import compressor
from qcir.version import VERSION

QCIR = [*PYTHON, "-m", "qcir"]
CONVERSIONS = {"qcir": ["--cleansed"], "qdimacs": []}  # `convert` options for {qcir} and {qdimacs}
SHORTEST_CONVERSION_LIMIT = 300.0  # seconds
ANSWERS = {10: True, 20: False}


class Configuration(NamedTuple):
    name: str
    words: tuple[str, ...]  # options of `qcir solve`, or another solver's command
    ours: bool

    @property
    def command(self) -> str:
        return shlex.join(("qcir", "solve", *self.words) if self.ours else self.words)


class Record(NamedTuple):
    """A line of the results file. docs/benchmarking.md describes the fields."""

    file: str
    config: str
    answer: bool | None
    end: str
    wall: float
    cpu: float
    memory: float
    exit: int | None
    detail: str
    command: str
    timeout: float | None
    memory_limit: float | None
    cores: int
    host: str
    sha256: str
    key: str


class Run(NamedTuple):
    instance: Instance
    configuration: Configuration
    limits: Limits

    @property
    def key(self) -> str:
        """Differs whenever the run has to be done again."""
        release = VERSION if self.configuration.ours else None
        return hashlib.sha256(json.dumps([self, release]).encode()).hexdigest()[:32]

    def record(self, end: str, detail: str = "", found: Measurement | None = None) -> Record:
        return Record(
            file=self.instance.path,
            config=self.configuration.name,
            answer=ANSWERS[found.code] if found and end == "solved" else None,
            end=end,
            wall=round(found.wall, 4) if found else 0.0,
            cpu=round(found.cpu, 4) if found else 0.0,
            memory=round(found.memory, 1) if found else 0.0,
            exit=found.code if found and found.end == "exit" else None,
            detail=detail,
            command=self.configuration.command,
            timeout=self.limits.timeout,
            memory_limit=self.limits.memory,
            cores=self.limits.cores,
            host=socket.gethostname(),
            sha256=self.instance.sha256,
            key=self.key,
        )


class Unusable(Exception):
    """The input cannot be given to the solver."""


def execute(run: Run, content: bytes | None, cancelled: Cancelled) -> Record:
    """`content` is the file, for a machine that does not have it. Only the solver's own time is measured."""
    with tempfile.TemporaryDirectory(prefix="qcir-bench-", ignore_cleanup_errors=True) as scratch:
        path = os.path.abspath(run.instance.path)
        if content is not None:
            path = saved(content, os.path.join(scratch, "sent"), os.path.basename(path))
        try:
            command = command_for(run, decompressed(path, scratch), scratch, cancelled)
        except Unusable as reason:
            return run.record("error", str(reason))
        found = measure(command, run.limits, scratch, cancelled)
    return run.record(*outcome(found), found)


def saved(content: bytes, folder: str, name: str) -> str:
    os.mkdir(folder)
    with open(os.path.join(folder, name), "wb") as file:
        file.write(content)
    return file.name


def decompressed(path: str, scratch: str) -> str:
    if compressor(path) is None:
        return path
    name = re.sub(r"(?<=[^.])\.(gz|xz|bz2)$", "", os.path.basename(path))
    try:
        return saved(read_raw(path), os.path.join(scratch, "plain"), name)
    except ParseError as error:
        raise Unusable(str(error)) from None


def command_for(run: Run, path: str, scratch: str, cancelled: Cancelled) -> list[str]:
    words = list(run.configuration.words)
    if run.configuration.ours:
        return [*QCIR, "solve", path, "--jobs", str(run.limits.cores), *words]
    wanted = [to for to in CONVERSIONS if any(f"{{{to}}}" in word for word in words)]
    for to in wanted:
        target = os.path.join(scratch, f"formula.{to}")
        limits = Limits(max(run.limits.timeout or 0, SHORTEST_CONVERSION_LIMIT), None, run.limits.cores)
        convert = [*QCIR, "convert", path, "--to", to, *CONVERSIONS[to], "-o", target]
        done = measure(convert, limits, scratch, cancelled)
        if done.end != "exit" or done.code != 0:
            raise Unusable(f"not converted to {to}: {done.last_line or done.end}")
        words = [word.replace(f"{{{to}}}", target) for word in words]
    return words if wanted else [*words, path]


def outcome(found: Measurement) -> tuple[str, str]:
    """Why the run ended, and the details."""
    if found.end != "exit":
        return found.end, ""
    if found.code in ANSWERS:
        return "solved", ""
    if found.code < 0:
        return "crash", f"{signal.strsignal(-found.code)}. {found.last_line}".strip()
    return ("error", found.last_line or f"exit code {found.code}") if found.code else ("unknown", "")
