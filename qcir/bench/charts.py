"""Tables and plots as data, which `figures` writes in any format; and those that compare configurations."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from circuit.errors import Unsupported
from qcir.bench.runs import VIRTUAL_BEST
from qcir.bench.scores import HEADINGS, Campaign

SHORTEST = 0.001  # seconds: a logarithmic axis has no zero
COLOURS = ["0072B2", "D55E00", "009E73", "CC79A7", "E69F00", "56B4E9", "000000"]  # Okabe and Ito
MOST_PAIRS = 10


class Table(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[float | str]]
    title: str = ""

    def texts(self) -> list[list[str]]:
        """With the headings as the first row."""
        return [list(self.headings), *([as_text(cell) for cell in row] for row in self.rows)]

    def numeric(self) -> list[bool]:
        """For each column, whether it holds a number."""
        return [any(not isinstance(row[i], str) for row in self.rows) for i in range(len(self.headings))]


def as_text(cell: float | str) -> str:
    return f"{cell:.2f}" if isinstance(cell, float) else str(cell)


class Line(NamedTuple):
    name: str
    points: Sequence[tuple[float, float]]
    is_reference: bool = False  # grey and dashed


class Chart(NamedTuple):
    x: str
    y: str
    lines: Sequence[Line]
    logs: tuple[bool, bool] = (False, True)  # whether each axis is logarithmic
    limit: float | None = None  # a dotted line
    title: str = ""
    span: tuple[float, float] | None = None  # of both axes of a scatter plot, whose points are not joined


def rising(name: str, times: Iterable[float | None], is_reference: bool = False) -> Line:
    """A line of a cactus plot."""
    solved = sorted(max(time, SHORTEST) for time in times if time is not None)
    return Line(f"{name} ({len(solved)})", list(enumerate(solved, 1)), is_reference)


def cactus(campaign: Campaign) -> Chart:
    """For each configuration, the times of its solved files in rising order."""
    configs = campaign.configs + [VIRTUAL_BEST] * (len(campaign.configs) > 1)
    lines = [rising(config, campaign.times(config), config == VIRTUAL_BEST) for config in configs]
    return Chart(f"solved, of {len(campaign.rows)}", f"{campaign.time} (s)", lines, limit=campaign.timeout)


def scatter(campaign: Campaign, across: str, up: str) -> Chart:
    """One point for each file. Those that were not solved lie beyond the dotted lines."""
    for name in {across, up}.difference(campaign.configs):
        raise Unsupported(f"{name!r} is not one of {', '.join(map(repr, campaign.configs))}")
    unsolved = 1.8 * campaign.timeout
    xs, ys = ([unsolved if t is None else max(t, SHORTEST) for t in campaign.times(c)] for c in (across, up))
    answers = [row[VIRTUAL_BEST].answer if row else None for row in map(campaign.solvers, campaign.rows)]
    lines = [
        Line(
            name,
            [(x, y) for x, y, answer in zip(xs, ys, answers, strict=True) if answer is value],
            value is None,
        )
        for value, name in [
            (True, "true"),
            (False, "false"),
            (None, "no answer" if not campaign.disputed else "none, or disputed"),
        ]
    ]
    span = 0.7 * min(campaign.timeout / 100, *xs, *ys), 1.6 * unsolved
    return Chart(f"{across} (s)", f"{up} (s)", lines, (True, True), campaign.timeout, span=span)


def scatters(campaign: Campaign) -> list[Chart]:
    """For all pairs, or where those are many, for the first configuration against each other."""
    configs = campaign.configs
    pairs = [(a, b) for index, a in enumerate(configs) for b in configs[index + 1 :]]
    return [
        scatter(campaign, *pair)
        for pair in (pairs if len(pairs) <= MOST_PAIRS else pairs[: len(configs) - 1])
    ]


def scores(campaign: Campaign) -> Table:
    return Table(HEADINGS, [["" if cell is None else cell for cell in score] for score in campaign.overall()])
