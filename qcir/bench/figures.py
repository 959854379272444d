"""Writes a table or a plot in the format that the file's ending names."""

import csv
import io
import os
import re
from collections.abc import Iterable, Sequence
from importlib.util import find_spec

from circuit.errors import Unsupported
from qcir.bench import latex
from qcir.bench.charts import Chart, Table
from qcir.formats.errors import escaped
from qcir.formats.output import replacing

NO_PLOTS = "The plots need matplotlib: pip install 'qcir[plot]'"
DRAWN = ("pdf", "svg", "png")
PLOT_FORMS = (*DRAWN, "csv", "tex")
TABLE_FORMS = (*PLOT_FORMS, "md", "txt")


def can_plot() -> bool:
    return find_spec("matplotlib") is not None


def form_of(path: str, forms: Sequence[str]) -> str:
    form = os.path.splitext(path)[1][1:].lower()
    if form not in forms:
        raise Unsupported(f"the name {path} does not end with one of .{', .'.join(forms)}")
    if form in DRAWN and not can_plot():
        raise Unsupported(NO_PLOTS)
    return form


def write_table(table: Table, path: str) -> None:
    form = form_of(path, TABLE_FORMS)
    if form in DRAWN:
        from qcir.bench.plots import draw_table

        content = draw_table(table, form)
    elif form == "csv":
        content = as_csv(table.headings, table.rows).encode()
    else:
        content = {"tex": latex.tabular, "md": as_markdown, "txt": as_columns}[form](table).encode()
    with replacing(path) as file:
        file.write(content)


def write_charts(charts: Sequence[Chart], path: str) -> None:
    form = form_of(path, PLOT_FORMS)
    if form in DRAWN:
        from qcir.bench.plots import draw_charts

        content = draw_charts(charts, form)
    else:
        content = (latex.pictures(charts) if form == "tex" else points(charts)).encode()
    with replacing(path) as file:
        file.write(content)


def points(charts: Sequence[Chart]) -> str:
    """As CSV, a row for each. Several charts are told apart by two more columns."""
    if len(charts) == 1:
        [(x, y, lines, *_)] = charts
        return as_csv(["line", x, y], [(line.name, *point) for line in lines for point in line.points])
    rows = [
        (chart.title, f"{chart.y} against {chart.x}", line.name, *point)
        for chart in charts
        for line in chart.lines
        for point in line.points
    ]
    return as_csv(["title", "plot", "line", "x", "y"], rows)


def as_csv(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(map(csv_cell, row) for row in [headings, *rows])
    return text.getvalue()


def csv_cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):  # a spreadsheet would take these openings for a formula
        return "'" * value.lstrip().startswith(("=", "+", "-", "@")) + escaped(value)
    return round(value, 4) if isinstance(value, float) else value


def as_columns(table: Table) -> str:
    texts = [list(map(escaped, row)) for row in table.texts()]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    aligned = [str.rjust if is_numeric else str.ljust for is_numeric in table.numeric()]
    lines = (
        [align(cell, width) for cell, align, width in zip(row, aligned, widths, strict=True)] for row in texts
    )
    return "".join("  ".join(line).rstrip() + "\n" for line in lines)


def as_markdown(table: Table, is_marked_up: bool = False) -> str:
    """Unless the cells are marked up already, they stay text."""
    head, *rows = (
        [cell if is_marked_up else re.sub(r"[\\`*_<>|\[\]$&~]", r"\\\g<0>", escaped(cell)) for cell in row]
        for row in table.texts()
    )
    return "".join(f"| {' | '.join(row)} |\n" for row in [head, ["---"] * len(head), *rows])
