"""Tables as `tabular` and charts for pgfplots, to `\\input` into a paper. Names stay text."""

import re
from collections.abc import Iterator, Sequence
from itertools import cycle

from qcir.bench.charts import COLOURS, Chart, Table
from qcir.formats.errors import escaped

SPECIAL = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "[": "{[}",  # after \\ it would open an argument
    "]": "{]}",
    "*": "{*}",
    "∀": r"\ensuremath{\forall}",
    "∃": r"\ensuremath{\exists}",
}
MARKS = ["*", "triangle*", "square*", "diamond*", "pentagon*", "asterisk"]


def text(name: str) -> str:
    """Two hyphens stay two. A character that pdfLaTeX is not set up for is spelt as its code."""
    known = "".join(c if c < "\u0100" or c in SPECIAL else ascii(c)[1:-1] for c in escaped(name))
    return re.sub("-(?=-)", "-{}", "".join(SPECIAL.get(character, character) for character in known))


def tabular(table: Table) -> str:
    head, *rows = (" & ".join(map(text, row)) + r" \\" for row in table.texts())
    columns = "".join("r" if is_numeric else "l" for is_numeric in table.numeric())
    lines = [
        rf"\begin{{tabular}}{{{columns}}}",
        r"\hline",
        head,
        r"\hline",
        *rows,
        r"\hline",
        r"\end{tabular}",
    ]
    return "\n".join([f"% {text(table.title)}"] * bool(table.title) + lines) + "\n"


def pictures(charts: Sequence[Chart]) -> str:
    colours = [rf"\definecolor{{qcir{code}}}{{HTML}}{{{code}}}" for code in COLOURS]
    lines = [
        r"% Needs \usepackage{pgfplots}.",
        *colours,
        *(line for each in charts for line in picture(each)),
    ]
    return "\n".join(lines) + "\n"


def picture(chart: Chart) -> Iterator[str]:
    options = [f"xlabel={{{text(chart.x)}}}", f"ylabel={{{text(chart.y)}}}", f"title={{{text(chart.title)}}}"]
    options += [f"{axis}mode=log" for axis, is_log in zip("xy", chart.logs, strict=True) if is_log]
    options += [
        "grid=major",
        "log ticks with fixed point",
        "legend pos=outer north east",
        "legend cell align=left",
    ]
    xs = [x for line in chart.lines for x, _ in line.points]
    low, high = chart.span or (min(xs, default=1), max(xs, default=2))
    if not chart.span and len(set(xs)) < 12:
        options += [f"xtick={{{','.join(f'{x:.10g}' for x in sorted(set(xs)))}}}"]
    if chart.span:
        options += [f"{axis}min={low:g}, {axis}max={high:g}" for axis in "xy"]
    yield from (r"\begin{tikzpicture}", rf"\begin{{axis}}[{', '.join(options)}]")
    for line, colour, mark in zip(chart.lines, cycle(COLOURS), cycle(MARKS)):
        style = f"color=qcir{colour}, mark={mark}, mark size=1.5pt"
        if line.is_reference:
            style = "gray, mark=x" if chart.span else "gray, dashed"
        if line.points:  # pgfplots would give an empty plot's name to the next
            yield plot(style + ", only marks" * bool(chart.span), line.points)
            yield rf"\addlegendentry{{{{{text(line.name)}}}}}"
    if chart.limit:
        yield plot("gray, dotted, forget plot", [(low, chart.limit), (high, chart.limit)])
    if chart.limit and chart.span:
        yield plot("gray, dotted, forget plot", [(chart.limit, low), (chart.limit, high)])
        yield plot("gray, forget plot", [(low, low), (high, high)])
    yield from (r"\end{axis}", r"\end{tikzpicture}")


def plot(style: str, points: Sequence[tuple[float, float]]) -> str:
    return rf"\addplot[{style}] coordinates {{{' '.join(f'({x:.10g},{y:.10g})' for x, y in points)}}};"
