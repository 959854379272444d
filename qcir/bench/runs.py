"""One run: a configuration on an instance under limits, and the record that it leaves."""

import hashlib
import json
import os
import re
import shlex
import shutil
import signal
import socket
import tempfile
from collections.abc import Iterable
from typing import NamedTuple

from circuit.errors import Unsupported
from qcir.bench.instances import Instance
from qcir.bench.measure import PYTHON, Cancelled, Limits, Measurement, measure
from qcir.formats.decoding import read_raw
from qcir.formats.errors import ParseError
from qcir.formats.recognition import compressor
from qcir.version import VERSION

QCIR = [*PYTHON, "-m", "qcir"]
CONVERSIONS = {"qcir": ["--cleansed"], "qdimacs": []}  # `convert` options for {qcir} and {qdimacs}
SHORTEST_CONVERSION_LIMIT = 300.0  # seconds
VIRTUAL_BEST = "virtual best"
ANSWERS = {10: True, 20: False}


class Configuration(NamedTuple):
    name: str
    words: tuple[str, ...]  # options of `qcir solve`, or another solver's command
    ours: bool

    @property
    def command(self) -> str:
        return shlex.join(("qcir", "solve", *self.words) if self.ours else self.words)


def check_configurations(configurations: Iterable[Configuration], local: bool) -> None:
    names = {VIRTUAL_BEST}
    for name, words, ours in configurations:
        if name in names:
            raise Unsupported(f"the name {name!r} is taken: each configuration needs its own")
        names.add(name)
        if local and not ours and shutil.which(program := words[0] if words else "") is None:
            raise Unsupported(f"the solver {name}: there is no program {program!r}")


class Record(NamedTuple):
    """A line of the results file. docs/formats.md describes the fields."""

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
    clock: str = "wall"
    encoding: str | None = None
    size: int | float | None = None
    variables: int | None = None
    edges: int | None = None
    alternations: int | None = None
    build: float | None = None
    statistics: dict[str, int] | None = None

    @property
    def seconds(self) -> float:
        return self.cpu if self.clock == "cpu" else self.wall

    @property
    def met_limit(self) -> bool:
        return self.end in ("timeout", "memory")


class Run(NamedTuple):
    instance: Instance
    configuration: Configuration
    limits: Limits
    counted: bool = False  # whether to record our solver's statistics

    @property
    def key(self) -> str:
        """Differs whenever the run has to be done again."""
        release = VERSION if self.configuration.ours else None
        limits = self.limits[:3] if self.limits.clock == "wall" else self.limits  # as earlier releases had it
        run = [self.instance[:2], self.configuration, limits]
        return hashlib.sha256(json.dumps([run, release]).encode()).hexdigest()[:32]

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
            clock=self.limits.clock,
        )


class Unusable(Exception):
    """The input cannot be given to the solver."""


def execute(run: Run, content: bytes | None, cancelled: Cancelled) -> Record:
    """`content` is the file, for a machine that does not have it. Only the solver's own time is measured."""
    with tempfile.TemporaryDirectory(prefix="qcir-bench-", ignore_cleanup_errors=True) as scratch:
        path = os.path.abspath(run.instance.location or run.instance.path)
        if content is not None:
            path = saved(content, os.path.join(scratch, "sent"), os.path.basename(path))
        try:
            command = command_for(run, decompressed(path, scratch), scratch, cancelled)
        except Unusable as reason:
            return run.record("error", str(reason))
        if not (run.counted and run.configuration.ours):
            found = measure(command, run.limits, scratch, cancelled)
            return run.record(*outcome(found), found)
        output = os.path.join(scratch, "answer.json")
        found = measure([*command, "--json"], run.limits, scratch, cancelled, output)
        record = run.record(*outcome(found), found)
        if record.answer is None:
            return record
        with open(output, "rb") as answer:
            return record._replace(statistics=json.load(answer)["statistics"])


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
