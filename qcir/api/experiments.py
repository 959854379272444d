"""Compares encodings of a problem at rising sizes, on the runner of `qcir bench`."""

import math
import os
import shlex
import tempfile
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, partial
from time import perf_counter, process_time
from typing import Any, TypeAlias

from circuit.errors import TooLarge, Unsupported
from circuit.verdict import Want
from qcir.api.choices import check_choice, cores, settings_from
from qcir.api.comparison import Experiment
from qcir.api.files import Path, dump
from qcir.api.models import load_model
from qcir.api.problems import bmc_formula
from qcir.bench.conducting import Conductor, Prepared, Series, runner
from qcir.bench.instances import Instance, digest
from qcir.bench.measure import CLOCKS, Limits
from qcir.bench.results import open_results
from qcir.bench.runs import Configuration, check_configurations
from qcir.bench.scores import starvation
from qcir.bench.shapes import Shapes
from qcir.bench.terminal import progress_shown
from qcir.formats.recognition import OPENINGS, file_kind
from qcir.terms.formula import Operand, is_operand
from qcir.terms.model import Model
from qcir.terms.scalars import plain
from qcir.terms.store import store_apart

Builder: TypeAlias = Callable[[Any], Operand | str | os.PathLike[str]]
Options: TypeAlias = str | Mapping[str, Any]
ENDINGS = dict(zip(OPENINGS, [".qcir", ".qdimacs", ".smt2", ".aag"], strict=True))  # some solvers go by them


def experiment(
    encodings: Mapping[str, Builder] | Model | Path,
    sizes: Iterable[float],
    *,
    timeout: float = 60,
    clock: str = "wall",
    memory: float | None = None,
    configs: Mapping[str, Options] | None = None,
    solvers: Mapping[str, str] | None = None,
    jobs: int | None = None,
    cores: int = 1,
    scheduler: str | None = None,
    output: Path | None = None,
    progress: bool | Callable[[str], None] | None = None,
) -> Experiment:
    """Solves each encoding at each size, smallest first, until it meets the limit of time or memory.

    An encoding is a function from a size to a formula, to the text of a file, or to a `pathlib.Path`. A model
    stands for its three encodings of bounded model checking. Warns if two give different answers.

    >>> from qcir import generate
    >>> results = experiment({"parity": lambda n: generate("qparity", n)}, [2, 3])
    >>> print(results.table(what="variables"))
    size  answer  parity
    2     false        3
    3     false        4

    `configs` names ways to run our solver: keywords of `solve`, or flags. `solvers` names other solvers'
    commands. Each run has `cores` cores and `timeout` seconds by the `clock`, "wall" or "cpu"; `jobs` is the
    most cores in use. `output` is a results file, whose runs are not done again while their formulas are the
    same. `progress` is False, True, or a function that takes lines; by default a terminal shows a bar.
    """
    builders, listed = builders_of(encodings), checked_sizes(sizes)
    limits = checked_limits(timeout, memory, cores, jobs, clock)
    configurations = [Configuration(name, flags(each), True) for name, each in (configs or {}).items()]
    configurations += [Configuration(n, tuple(shlex.split(c)), False) for n, c in (solvers or {}).items()]
    configurations = configurations or [Configuration("qcir", (), ours=True)]
    check_configurations(configurations, local=scheduler is None)
    with (
        tempfile.TemporaryDirectory(prefix="qcir-experiment-") as folder,
        open_results(None if output is None else os.fspath(output)) as results,
        progress_shown(progress) as listen,
    ):
        shapes, series = Shapes(results.records, limits), []
        for name, build in builders.items():
            formulas = [cache(partial(built, name, build, size, folder, shapes)) for size in listed]
            series += [Series(formulas, each) for each in configurations]
        conductor = Conductor(series, limits, results, results.records, counted=True)
        records = conductor.conduct(runner(scheduler, jobs, limits.cores), listen)
    found = Experiment(records)
    for warning in filter(None, [*found._complaints(), starvation(records)]):
        warnings.warn(warning, stacklevel=2)
    return found


def builders_of(encodings: Mapping[str, Builder] | Model | Path) -> Mapping[str, Builder]:
    if isinstance(encodings, Model | str | os.PathLike):
        model = encodings if isinstance(encodings, Model) else load_model(encodings)
        return {way: partial(bmc_formula, model, method=way) for way in ("unroll", "single", "squaring")}
    if not isinstance(encodings, Mapping) or not encodings:
        raise TypeError('expected a model, or functions by name, as in {"binary": build}')
    for name, build in encodings.items():
        if not isinstance(name, str) or not callable(build):
            raise TypeError(f"an encoding is a name and a function from a size to a formula, unlike {name!r}")
    return encodings


def checked_sizes(sizes: Iterable[float]) -> Sequence[float]:
    listed = list(map(plain, sizes))
    if not listed or not all(isinstance(size, int | float) and 0 <= size < 2**63 for size in listed):
        raise ValueError("the sizes are one or more numbers, none of them negative")
    return sorted(set(listed))


def checked_limits(timeout: float, memory: float | None, each: int, jobs: int | None, clock: str) -> Limits:
    check_choice("clock", clock, CLOCKS)
    for name, limit in ("timeout", timeout), ("memory", memory), ("cores", each):
        if limit is not None and not 0 < limit < math.inf:
            raise Unsupported(f"{name} is a positive number, not {limit}")
    return Limits(
        float(timeout), plain(memory), min(plain(each), cores(each if jobs is None else jobs)), clock
    )


def flags(options: Options) -> tuple[str, ...]:
    """The flags of `qcir solve` for keywords of `solve`."""
    if isinstance(options, str):
        return tuple(shlex.split(options))
    choices: Any = {name: value for name, value in options.items() if name not in ("engine", "verify")}
    settings_from(options.get("engine", "auto"), Want.VALUE, choices)
    words = []
    for name, value in options.items():
        if name == "options":
            for option, given in value.items():
                words += ["--set", f"{option}={('off', 'on')[given] if isinstance(given, bool) else given}"]
        elif name == "preprocess":
            words += ["--no-preprocess"] * (not value)
        elif name in ("verify", "miniscope"):
            words += [f"--{name}"] * bool(value)
        elif value is not None and (name, value) != ("prenex", "auto"):
            words += [f"--{name}", str(value)]
    return tuple(words)


def built(name: str, build: Builder, size: float, folder: str, shapes: Shapes) -> Prepared:
    """In this process, where a notebook's functions are, and so under no limit until it returns."""
    label, facts = f"{name}/{size}", {"encoding": name, "size": size}
    now = process_time if shapes.limits.clock == "cpu" else perf_counter
    try:
        with store_apart(exclusive=False):  # the file must not depend on what was built before
            started = now()
            made = build(size)
            facts["build"] = seconds = round(now() - started, 4)
        path = stored(made, os.path.join(tempfile.mkdtemp(dir=folder), "formula"))
    except (MemoryError, TooLarge):
        return Prepared(Instance(label, ""), facts, "memory")
    except Exception as error:
        error.add_note(f"while building {name!r} at size {size}")
        raise
    prepared = shapes.prepared(Instance(label, digest(path), path), **facts)
    return prepared._replace(end="timeout" if seconds > (shapes.limits.timeout or math.inf) else "")


def stored(made: Any, stem: str) -> str:
    """The path of a file that holds it."""
    if isinstance(made, os.PathLike):
        with open(made, "rb") as given:  # the function may write the next size to the same place
            content = given.read()
    elif isinstance(made, str):
        content = made.encode()
    elif is_operand(made):
        dump(made, stem + ".qcir")
        return stem + ".qcir"
    else:
        raise TypeError(f"expected a formula, a file's text or a Path, not {type(made).__name__}")
    with open(stem, "wb") as file:
        file.write(content)
    os.rename(stem, path := stem + ENDINGS.get(file_kind(stem) or "", ""))
    return path
