"""Cactus and scatter plots as SVG. Labels stay text, and are never read as mathematics."""

import io
import warnings
from itertools import cycle

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from qcir.bench.scores import VIRTUAL_BEST, Campaign
from qcir.formats.errors import escaped

SHORTEST = 0.001  # seconds: a logarithmic axis has no zero
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]  # Okabe and Ito


def cactus(campaign: Campaign) -> str:
    """For each configuration, the times of its solved files in rising order."""
    figure = Figure(figsize=(7.5, 4), layout="constrained")
    axes, lines, labels = figure.subplots(), [], []
    configs = campaign.configs + [VIRTUAL_BEST] * (len(campaign.configs) > 1)
    for config, colour, marker in zip(configs, cycle(COLOURS), cycle("os^vDP")):
        times = sorted(max(time, SHORTEST) for time in campaign.times(config) if time is not None)
        style = {"color": colour, "marker": marker, "markersize": 3, "markevery": len(times) // 60 + 1}
        if config == VIRTUAL_BEST:
            style = {"color": "grey", "linestyle": "--"}
        lines += axes.plot(range(1, len(times) + 1), times, linewidth=1.2, **style)  # type: ignore[arg-type]
        labels.append(f"{label(config)} ({len(times)})")
    axes.set(xlabel=f"files solved, of {len(campaign.rows)}", ylabel="wall time for a file (s)", yscale="log")
    axes.set(xlim=(0, len(campaign.rows) + 0.5), ylim=(lowest(campaign), 1.2 * campaign.timeout))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(lines, labels, loc="outside right upper", frameon=False)
    return as_svg(figure)


def scatter(campaign: Campaign, across: str, up: str) -> str:
    """One point for each file. Those that were not solved lie beyond the dotted lines."""
    figure = Figure(figsize=(4.2, 4.4), layout="constrained")
    axes, unsolved = figure.subplots(), 1.8 * campaign.timeout
    xs, ys = ([unsolved if t is None else max(t, SHORTEST) for t in campaign.times(c)] for c in (across, up))
    answers = [row[VIRTUAL_BEST].answer if row else None for row in map(campaign.solvers, campaign.rows)]
    kinds = [(True, "true", COLOURS[0], "o"), (False, "false", COLOURS[1], "^"), (None, "open", "grey", "x")]
    for value, name, colour, marker in kinds:
        if chosen := [i for i, answer in enumerate(answers) if answer is value]:
            points = [xs[i] for i in chosen], [ys[i] for i in chosen]
            axes.plot(*points, marker, color=colour, markersize=4.5, alpha=0.7, label=name)
    span = (lowest(campaign), 1.6 * unsolved)
    axes.plot(span, span, color="grey", linewidth=0.7)
    for line in (axes.axhline, axes.axvline):
        line(campaign.timeout, color="grey", linewidth=0.9, linestyle=":")
    axes.set(xscale="log", yscale="log", xlim=span, ylim=span, aspect="equal")
    axes.set(xlabel=f"{label(across)} (s)", ylabel=f"{label(up)} (s)")
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    return as_svg(figure)


def lowest(campaign: Campaign) -> float:
    times = [record.wall for record in campaign.records if record.answer is not None]
    return 0.7 * min(campaign.timeout / 100, max(SHORTEST, min(times, default=campaign.timeout)))


def label(config: str) -> str:
    name = escaped(config)
    return (name if len(name) <= 30 else name[:29] + "…").replace("$", r"\$")


def as_svg(figure: Figure) -> str:
    for axes in figure.axes:
        axes.grid(color="#e6e6e6")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_formatter(NullFormatter())
    text = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "qcir"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the viewer's fonts draw the text
        figure.savefig(text, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
    return text.getvalue()[text.getvalue().index("<svg") :]
