"""What the records add up to: solved counts, PAR-2, the virtual best solver, and disagreements."""

import os
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from qcir.bench.measure import CLOCKS
from qcir.bench.runs import VIRTUAL_BEST, Record
from qcir.formats.errors import escaped
from qcir.formats.naming import natural

SHOWN_FAILURES = 10
STARVED = 0.6  # a run with less than this share of its cores was held up by other work
SHORTEST_JUDGED = 0.5  # seconds

Row = dict[str, Record]  # one file's records, by configuration


class Score(NamedTuple):
    config: str
    files: int
    solved: int
    true: int
    false: int
    unique: int | None  # solved by no other configuration
    par2: float  # the mean time, where an unsolved file costs twice the timeout


class Campaign:
    """Every configuration's record on every file. A file with answers that disagree counts as unsolved."""

    def __init__(self, records: Iterable[Record], timeout: float) -> None:
        self.timeout = timeout
        self.rows: dict[str, Row] = {}
        self.commands: dict[str, str] = {}
        for record in records:
            self.rows.setdefault(record.file, {})[record.config] = record
            self.commands[record.config] = record.command
        self.given = list(self.rows)  # the files in the order of their records
        self.rows = {file: self.rows[file] for file in sorted(self.rows, key=natural)}
        self.configs = list(self.commands)
        self.records = [record for row in self.rows.values() for record in row.values()]
        self.time = CLOCKS[self.records[0].clock]  # what `Record.seconds` is
        self.disputed = {
            file: row for file, row in self.rows.items() if {True, False} <= {r.answer for r in row.values()}
        }

    def solvers(self, file: str) -> Row:
        """The records that count as solved, with the fastest again as the virtual best's."""
        row = {config: record for config, record in self.rows[file].items() if record.answer is not None}
        if not row or file in self.disputed:
            return {}
        return row | {VIRTUAL_BEST: min(row.values(), key=lambda record: record.seconds)}

    def times(self, config: str) -> list[float | None]:
        """For each file, the time in which it was solved."""
        return [row[config].seconds if config in row else None for row in map(self.solvers, self.rows)]

    def scores(self, files: Sequence[str]) -> list[Score]:
        rows, scores = [self.solvers(file) for file in files], []
        for config in [*self.configs, VIRTUAL_BEST]:
            solved = [row[config] for row in rows if config in row]
            true = sum(record.answer is True for record in solved)
            unique = (
                None if config == VIRTUAL_BEST else sum(set(row) == {config, VIRTUAL_BEST} for row in rows)
            )
            cost = sum(record.seconds for record in solved) + 2 * self.timeout * (len(rows) - len(solved))
            scores.append(
                Score(config, len(rows), len(solved), true, len(solved) - true, unique, cost / len(rows))
            )
        return scores

    def failures(self) -> list[str]:
        """Lines about the runs that ended in an error or a crash."""
        failed = [record for record in self.records if record.end in ("error", "crash")]
        lines = [escaped(f"  {r.config} {r.file}: {r.detail}") for r in failed[:SHOWN_FAILURES]]
        lines += [f"  and {len(failed) - SHOWN_FAILURES} more"] * (len(failed) > SHOWN_FAILURES)
        return [f"Failed runs: {len(failed)}", *lines] if failed else []

    def overall(self) -> list[Score]:
        return self.scores(list(self.rows))

    def by_folder(self) -> dict[str, list[Score]]:
        """Empty if all files lie in one folder."""
        folders: dict[str, list[str]] = {}
        for file in self.rows:
            folders.setdefault(os.path.dirname(file) or ".", []).append(file)
        return {name: self.scores(files) for name, files in folders.items() if len(folders) > 1}


def starvation(records: Sequence[Record]) -> str | None:
    """A warning, if runs by the wall clock got much less processor time than their cores have."""

    def share(record: Record) -> float:
        """Only our own solver is known to use all its cores, once a formula proves hard."""
        uses_all = record.command.startswith("qcir solve") and record.end == "timeout"
        return record.cpu / (record.wall * (record.cores if uses_all else 1))

    starved = [r for r in records if r.clock == "wall" and r.wall >= SHORTEST_JUDGED and share(r) < STARVED]
    if not starved:
        return None
    worst = min(starved, key=share)
    return escaped(
        f"{len(starved)} of {len(records)} runs got much less than their cores:"
        f" {worst.config} on {worst.file} had {worst.cpu:.1f} s of processor time in {worst.wall:.1f} s."
        " On a busy machine, use --clock cpu (clock='cpu')"
    )


def cells(score: Score) -> list[str]:
    """The score under `HEADINGS`."""
    counts = (score.files, score.solved, score.true, score.false, score.unique)
    return [escaped(score.config), *("" if n is None else str(n) for n in counts), f"{score.par2:.2f}"]


HEADINGS = ["config", "files", "solved", "true", "false", "unique", "PAR-2"]


def result(record: Record) -> str:
    return record.end if record.answer is None else str(record.answer).lower()
