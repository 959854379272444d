"""Draws charts and tables with matplotlib. Labels stay text, and are never read as mathematics."""

import io
import math
import warnings
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from qcir.bench.charts import COLOURS, Chart, Table
from qcir.formats.errors import escaped

STYLE: Any = {"svg.fonttype": "none", "svg.hashsalt": "qcir", "pdf.fonttype": 42, "text.usetex": False}
UNDATED = {"svg": ["Date", "Creator", "Format", "Type"], "pdf": ["CreationDate"], "png": []}
LONGEST_LABEL = 48
ROW, GAP = 15, 14  # points, in a table


def draw_charts(charts: Sequence[Chart], form: str) -> bytes:
    """Two in a row."""
    columns, rows = min(len(charts), 2), (len(charts) + 1) // 2
    width, height = (4.2, 4.4) if charts[0].span else (6.4, 3.6) if columns == 1 else (4.6, 3.4)
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(width * columns, height * rows), layout="constrained")
        for place, chart in enumerate(charts, 1):
            draw_chart(figure.add_subplot(rows, columns, place), chart, columns == 1)
        return saved(figure, form)


def draw_chart(axes: Axes, chart: Chart, is_alone: bool) -> None:
    drawn, names = [], []
    for line, colour, marker in zip(chart.lines, cycle(COLOURS), cycle("o^svDP")):
        style: dict[str, Any] = {"color": f"#{colour}", "marker": marker, "linewidth": 1.2}
        if line.is_reference:
            style |= {"color": "grey", "linestyle": "--", "marker": "x" if chart.span else ""}
        if chart.span:
            style |= {"linestyle": "", "markersize": 4.5, "alpha": 0.7}
        else:
            style |= {"markersize": 3.5, "markevery": len(line.points) // 30 + 1}
        if line.points or not chart.span:
            drawn += axes.plot([x for x, _ in line.points], [y for _, y in line.points], **style)
            names.append(label(line.name))
    axes.set(xlabel=label(chart.x), ylabel=label(chart.y), title=label(chart.title))
    if chart.limit:
        for rule in [axes.axhline] + [axes.axvline] * bool(chart.span):
            rule(chart.limit, color="grey", linewidth=0.9, linestyle=":")
    mark_axes(axes, chart)
    if chart.span:
        axes.plot(chart.span, chart.span, color="grey", linewidth=0.7)
        axes.set(xlim=chart.span, ylim=chart.span, aspect="equal")
        axes.legend(drawn, names, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
    elif is_alone:
        axes.legend(drawn, names, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    else:
        axes.legend(drawn, names, loc="best", fontsize="small")


def mark_axes(axes: Axes, chart: Chart) -> None:
    axes.grid(color="#e6e6e6")
    axes.set(xscale="log" if chart.logs[0] else "linear", yscale="log" if chart.logs[1] else "linear")
    if not chart.logs[1]:
        axes.set_ylim(bottom=min(0, axes.dataLim.ymin), top=1.05 * axes.get_ylim()[1])
    for index, axis in enumerate((axes.xaxis, axes.yaxis)):
        values = sorted({point[index] for line in chart.lines for point in line.points})
        low, high = axis.get_view_interval()
        if chart.logs[index] and index == 0 and not chart.span and len(values) < 12:
            axis.set_ticks(values)
            axis.set_ticks([], minor=True)
        elif chart.logs[index] and math.log10(high / low) < 2.5:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high > 10 * low else (1, 2, 3, 4, 5, 7)))
        elif not chart.logs[index] and all(value == int(value) for value in values):
            axis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())


def draw_table(table: Table, form: str) -> bytes:
    """With the three rules of booktabs."""
    texts, font = [[label(cell) for cell in row] for row in table.texts()], FontProperties(size=10)
    with matplotlib.rc_context(STYLE), warnings.catch_warnings(action="ignore"):
        widths = [
            GAP + max(text_to_path.get_text_width_height_descent(cell, font, False)[0] for cell in column)
            for column in zip(*texts, strict=True)
        ]
        width, height = sum(widths), ROW * len(texts) + 8
        figure = Figure(figsize=(width / 72, height / 72))
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
        axes.axis("off")
        axes.hlines([2, ROW + 3, height - 2], 0, width, "black", linewidth=[0.9, 0.5, 0.9])
        for column, is_numeric in enumerate(table.numeric()):
            x = sum(widths[: column + is_numeric]) + (-GAP if is_numeric else GAP) / 2
            for number, row in enumerate(texts):
                y = ROW * number + (15 if number else 13)
                axes.text(x, y, row[column], size=10, ha="right" if is_numeric else "left")
        return saved(figure, form)


def label(name: str) -> str:
    name = escaped(name)
    return (name if len(name) <= LONGEST_LABEL else name[: LONGEST_LABEL - 1] + "…").replace("$", r"\$")


def saved(figure: Figure, form: str) -> bytes:
    file = io.BytesIO()
    with warnings.catch_warnings():
        if form == "svg":
            warnings.filterwarnings("ignore", "Glyph")  # the viewer's fonts draw the text
        figure.savefig(file, format=form, dpi=200, metadata=dict.fromkeys(UNDATED[form]))
    return file.getvalue()[file.getvalue().index(b"<svg") if form == "svg" else 0 :]
