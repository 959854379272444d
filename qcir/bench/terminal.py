"""The progress bar and the tables that a campaign prints. Names are never taken for markup."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn, TimeRemainingColumn
from rich.table import Table

from qcir.bench.conducting import Listener
from qcir.bench.figures import as_columns
from qcir.bench.runs import Record
from qcir.bench.scaling import Scaling
from qcir.bench.scores import HEADINGS, Score, cells, result
from qcir.formats.errors import escaped


@contextmanager
def progress_shown(wanted: bool | Callable[[str], None] | None) -> Iterator[Listener]:
    """On a terminal a bar. A function gets a line for each run, and so does a log if that is `wanted`."""
    console = Console(stderr=True, force_jupyter=False)
    has_bar = wanted in (None, True) and console.is_terminal
    columns = ("runs", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), "left", TimeRemainingColumn())
    bar = Progress(
        *columns,
        console=console,
        refresh_per_second=2,
        speed_estimate_period=3600,
        redirect_stdout=False,
        transient=True,
    )

    def listen(record: Record | None, count: int, total: int) -> None:
        if has_bar and not bar.tasks:
            bar.add_task("", total=total, completed=count)
            bar.start()
        elif has_bar:
            bar.update(bar.task_ids[0], completed=count, total=total)
        elif record and wanted:
            line = (
                f"[{count}/{total}] {record.config} {record.file}: {result(record)}, {record.seconds:.2f} s"
            )
            if callable(wanted):
                wanted(escaped(line))
            else:
                print(escaped(line), file=sys.stderr, flush=True)

    try:
        yield listen
    finally:
        if bar.tasks:
            bar.stop()


def print_summary(scaling: Scaling, stream: TextIO) -> None:
    console = Console(file=stream, markup=False, emoji=False, highlight=False, soft_wrap=True)
    campaign = scaling.campaign
    if not console.is_terminal:
        console.width = 1000
    if scaling.is_paired and (complaints := scaling.complaints()):
        console.print("Answers disagree between encodings of one problem:", style="bold red")
        console.print(*(escaped(f"  {line}") for line in complaints), "", sep="\n")
    if campaign.disputed:
        console.print("Answers disagree. These files count as unsolved:", style="bold red")
        for file, row in campaign.disputed.items():
            answers = ", ".join(f"{r.config} says {result(r)}" for r in row.values() if r.answer is not None)
            console.print(escaped(f"  {file}: {answers}"))
        console.print()
    for title, scores in [("All files", campaign.overall()), *campaign.by_folder().items()]:
        console.print(escaped(title), style="bold")
        console.print(score_table(scores))
        console.print()
    if scaling.is_paired:
        console.print(f"Each problem: {campaign.time} (s)", style="bold")
        console.print(as_columns(scaling.table()))
    for line in campaign.failures():
        console.print(line)


def score_table(scores: list[Score]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for heading in HEADINGS:
        table.add_column(heading, justify="left" if heading == "config" else "right", overflow="fold")
    for score in scores:
        table.add_row(*cells(score))
    return table
