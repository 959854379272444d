"""A campaign's report: CSV files, and one HTML page that loads nothing else. Every name in them is text."""

import csv
import html
import io
import os
from collections.abc import Iterable, Sequence
from importlib.resources import files
from importlib.util import find_spec
from itertools import combinations
from string import Template

from qcir.bench.runs import Record
from qcir.bench.scores import HEADINGS, Campaign, Score, cells, result
from qcir.formats.errors import escaped
from qcir.formats.output import replacing

MOST_PAIRS = 10
NO_PLOTS = "The plots need matplotlib: pip install 'qcir[plot]'"
FILES = ("runs.csv", "summary.csv", "cactus.svg", "index.html")


def can_plot() -> bool:
    return find_spec("matplotlib") is not None


def write_report(campaign: Campaign, folder: str) -> None:
    groups = {"(all)": campaign.overall()} | campaign.by_folder()
    contents = {
        "runs.csv": as_csv(Record._fields, campaign.records),
        "summary.csv": as_csv(
            ["folder", *Score._fields],
            [(name, *score) for name, scores in groups.items() for score in scores],
        ),
    }
    figures = f"<p>{NO_PLOTS}</p>"
    if can_plot():
        from qcir.bench.plots import cactus, scatter

        contents["cactus.svg"] = cactus(campaign)
        scatters = "".join(scatter(campaign, *pair) for pair in compared(campaign.configs))
        figures = f'<div class="cactus">{contents["cactus.svg"]}</div><div class="scatters">{scatters}</div>'
    contents["index.html"] = page(campaign, figures)
    for name, text in contents.items():
        with replacing(os.path.join(folder, name)) as file:
            file.write(text.encode())


def compared(configs: list[str]) -> list[tuple[str, str]]:
    """All pairs, or where those are many, the first configuration against each other."""
    pairs = list(combinations(configs, 2))
    return pairs if len(pairs) <= MOST_PAIRS else pairs[: len(configs) - 1]


def as_csv(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([headings, *(map(csv_cell, row) for row in rows)])
    return text.getvalue()


def csv_cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):  # a spreadsheet would take these openings for a formula
        return "'" * value.lstrip().startswith(("=", "+", "-", "@")) + escaped(value)
    return round(value, 4) if isinstance(value, float) else value


def page(campaign: Campaign, figures: str) -> str:
    first = campaign.records[0]
    limits = [f"{campaign.timeout:g} s", f"{first.cores} core{'s' * (first.cores > 1)}"]
    limits += [f"{first.memory_limit:g} MB"] if first.memory_limit else []
    overall = [[*score_cells(s), cell(campaign.commands.get(s.config, ""))] for s in campaign.overall()]
    folders = [[cell(name), *score_cells(s)] for name, scores in campaign.by_folder().items() for s in scores]
    disputed = file_table(campaign, campaign.disputed)
    return Template(files("qcir.bench").joinpath("page.html").read_text("utf-8")).substitute(
        limits=", ".join(limits),
        disputed=section("Answers disagree: these files count as unsolved", disputed, "disputed"),
        overall=table([*HEADINGS, "command"], overall),
        figures=figures,
        folders=section("By folder", table(["folder", *HEADINGS], folders)),
        files=file_table(campaign, campaign.rows),
    )


def section(title: str, body: str, kind: str = "") -> str:
    return body and f'<section class="{kind}"><h2>{title}</h2>{body}</section>'


def file_table(campaign: Campaign, names: Iterable[str]) -> str:
    rows = []
    for file in names:
        records = [campaign.rows[file].get(config) for config in campaign.configs]
        answers = {result(record) for record in records if record and record.answer is not None}
        answer = "disputed" if len(answers) > 1 else "".join(answers)
        rows.append([cell(file), cell(answer), *(run_cell(campaign, record) for record in records)])
    return table(["file", "answer", *campaign.configs], rows)


def run_cell(campaign: Campaign, record: Record | None) -> str:
    if record is None:
        return cell("not run", 2 * campaign.timeout, "unsolved")
    hint = f"{result(record)}: {record.wall:.3f} s wall, {record.cpu:.3f} s CPU, {record.memory:.0f} MB"
    hint = f"{hint}. {record.detail}".strip()
    if record.answer is None:
        return cell(record.end, 2 * campaign.timeout, "unsolved", hint)
    if record.file in campaign.disputed:
        return cell(result(record), record.wall, "wrong", hint)
    best = record.wall == min(solver.wall for solver in campaign.solvers(record.file).values())
    return cell(f"{record.wall:.3f}", record.wall, "best" * (best and len(campaign.configs) > 1), hint)


def score_cells(score: Score) -> list[str]:
    name, *numbers = cells(score)
    return [cell(name), *(cell(number, float(number or 0)) for number in numbers)]


def cell(text: str, order: float | None = None, kind: str = "", hint: str = "") -> str:
    """A cell with an `order` sorts by that number."""
    attributes = {"data-order": "" if order is None else str(order), "class": kind, "title": hint}
    listed = "".join(f' {name}="{as_html(value)}"' for name, value in attributes.items() if value)
    return f"<td{listed}>{as_html(text)}</td>"


def table(headings: Sequence[str], rows: list[list[str]]) -> str:
    if not rows:
        return ""
    kinds = [' class="number"' * each.startswith("<td data-order") for each in rows[0]]
    head = "".join(
        f"<th{kind}><button>{as_html(text)}</button></th>" for text, kind in zip(headings, kinds, strict=True)
    )
    body = "\n".join(f"<tr>{''.join(row)}</tr>" for row in rows)
    return f'<div class="wide"><table><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table></div>'


def as_html(text: str) -> str:
    return html.escape(escaped(text))
