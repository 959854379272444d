"""What an experiment gives: its runs, and their tables and plots."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

from circuit.errors import Unsupported
from qcir.api.files import Path
from qcir.bench import charts, report, results
from qcir.bench.figures import as_columns, write_charts, write_table
from qcir.bench.resuming import stored_campaign
from qcir.bench.runs import Record
from qcir.bench.scaling import Measure, Scaling
from qcir.bench.scores import Campaign
from qcir.bench.views import charts_of, table_of
from qcir.formats.errors import escaped


class Experiment:
    """The results of `experiment`. It prints as a table of times, after any answers that disagree.

    >>> from qcir import experiment, generate
    >>> results = experiment({"kbkf": lambda n: generate("kbkf", n)}, [2])
    >>> [(run.encoding, run.size, run.answer, run.alternations) for run in results.runs]
    [('kbkf', 2, False, 4)]
    >>> results.plot("scaling.tex", "size", "time")

    A file's ending names its format: .pdf, .svg, .png, .csv or .tex, and for a table also .md or .txt.
    `runs` has a named tuple for each run, with the fields of a results file and its `seconds`.
    """

    def __init__(self, runs: Iterable[Record]) -> None:
        """Not for users: results come from `experiment` and `load_results`."""
        self.runs = list(runs)
        self._scaling = Scaling(Campaign(self.runs, max(run.timeout or run.wall for run in self.runs)))

    @property
    def disagreements(self) -> dict[Any, dict[str, bool]]:
        """For each size at which the answers differ, who gave which. Files go by their names."""
        sizes = {str(run.size): run.size for run in self.runs if run.encoding is not None}
        return {sizes.get(name, name): answers for name, answers in self._scaling.disagreements.items()}

    def table(self, path: Path | None = None, what: Measure = "time", *, parameter: str = "size") -> str:
        """A row for each size, as text, and in the file if one is named.

        `what` is time, size, variables, alternations, build, wall, cpu, memory, one of the solver's
        counters, or a function of a run. "scores" gives the solved counts and PAR-2 instead.
        """
        table = table_of(self._scaling, what, parameter)
        if path is not None:
            write_table(table, os.fspath(path))
        return as_columns(table).rstrip("\n")

    def plot(self, path: Path, *what: Measure, parameter: str = "size") -> None:
        """Time against the size, or a panel for each of `what`: as for `table`, or cactus or scatter."""
        write_charts(charts_of(self._scaling, what or ["time"], parameter), os.fspath(path))

    def cactus(self, path: Path) -> None:
        """The times of each line's solved sizes, in rising order."""
        self.plot(path, "cactus")

    def scatter(self, path: Path, across: str | None = None, up: str | None = None) -> None:
        """The times of two columns of the table against each other; by default, of each pair."""
        if across is None and up is None:
            self.plot(path, "scatter")
        else:
            write_charts([charts.scatter(self._scaling.contest, str(across), str(up))], os.fspath(path))

    def report(self, folder: Path) -> None:
        """Writes the page and the CSV files of `qcir bench --report`."""
        os.makedirs(folder, exist_ok=True)
        report.write_report(self._scaling, os.fspath(folder))

    def _complaints(self) -> list[str]:
        disputes, failures = self._scaling.complaints(), self._scaling.campaign.failures()
        found = ["\n  ".join(["Answers disagree:", *map(escaped, disputes)])] * bool(disputes)
        return found + ["\n".join(failures)] * bool(failures)

    def __repr__(self) -> str:
        return "\n\n".join([*self._complaints(), f"{self._scaling.campaign.time} (s)\n{self.table()}"])

    def _repr_html_(self) -> str:
        return report.fragment(self._scaling)

    def __reduce__(self) -> tuple[Any, ...]:
        return restored, (list(map(results.as_line, self.runs)),)


def restored(lines: list[object]) -> Experiment:
    """Each line has the version of the results file."""
    return Experiment(results.as_record(line, "<pickle>", number) for number, line in enumerate(lines, 1))


def load_results(path: Path, *more: Path, clock: str | None = None) -> Experiment:
    """From the results files of `experiment` or `qcir bench`. `clock` scores them by "wall" or "cpu" time.

    >>> from qcir import experiment
    >>> _ = experiment({"nothing": lambda n: True}, [1], output="results.jsonl")
    >>> [run.answer for run in load_results("results.jsonl").runs]
    [True]
    """
    if clock not in (None, "wall", "cpu"):
        raise Unsupported(f"clock is one of wall, cpu, not {clock!r}")
    return Experiment(stored_campaign([os.fspath(each) for each in (path, *more)], clock))
