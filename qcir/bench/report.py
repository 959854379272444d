"""A campaign's report: CSV files, and one HTML page that loads nothing else. Every name in them is text."""

import html
import json
import os
from collections.abc import Iterable, Sequence
from importlib.resources import files
from string import Template

from qcir.bench import charts
from qcir.bench.figures import NO_PLOTS, as_csv, can_plot
from qcir.bench.runs import Record
from qcir.bench.scaling import Scaling
from qcir.bench.scores import HEADINGS, Campaign, Score, cells, result, starvation
from qcir.formats.errors import escaped
from qcir.formats.output import replacing

MOST_FAMILIES = 6  # that get a scaling plot
FILES = ("runs.csv", "summary.csv", "cactus.svg", "scaling.svg", "index.html")


def write_report(scaling: Scaling, folder: str) -> None:
    campaign = scaling.campaign
    groups = {"(all)": campaign.overall()} | campaign.by_folder()
    runs = [(*r[:-1], r.statistics and json.dumps(r.statistics)) for r in campaign.records]
    contents = {
        "runs.csv": as_csv(Record._fields, runs),
        "summary.csv": as_csv(
            ["folder", *Score._fields],
            [(name, *score) for name, scores in groups.items() for score in scores],
        ),
    }
    figures = f"<p>{NO_PLOTS}</p>"
    if can_plot():
        contents["cactus.svg"] = svg([charts.cactus(scaling.contest)])
        scatters = "".join(svg([chart]) for chart in charts.scatters(scaling.contest))
        figures = f'<div class="cactus">{contents["cactus.svg"]}</div><div class="scatters">{scatters}</div>'
    if drawn := scaling_plot(scaling):
        contents["scaling.svg"] = drawn
    contents["index.html"] = page(scaling, drawn, figures)
    for name, text in contents.items():
        with replacing(os.path.join(folder, name)) as file:
            file.write(text.encode())


def svg(panels: Sequence[charts.Chart]) -> str:
    from qcir.bench.plots import draw_charts

    return draw_charts(panels, "svg").decode()


def scaling_plot(scaling: Scaling) -> str:
    """For each family the times, and beside them the formulas' sizes if those are known."""
    panels = scaling.charts("time")
    if len(panels) > MOST_FAMILIES:  # a collection of benchmarks, unless it is paired
        panels = panels[:MOST_FAMILIES] * scaling.is_paired
    if any(record.edges for record in scaling.records):
        panels = [panel for pair in zip(panels, scaling.charts("size"), strict=False) for panel in pair]
    return svg(panels) if panels and can_plot() else ""


def disagreements(scaling: Scaling) -> str:
    items = "".join(f"<li>{as_html(line)}</li>" for line in scaling.complaints()) * scaling.is_paired
    return section("Answers disagree between encodings", items and f"<ul>{items}</ul>", "disputed")


def problem_table(scaling: Scaling) -> str:
    times, rows = scaling.table(), []
    for problem, answer, *values in times.rows:
        row = [cell(str(problem)), cell(str(answer), kind="wrong" * (answer == "disputed"))]
        for value in values:
            unsolved = isinstance(value, str)
            order = 2 * scaling.campaign.timeout if unsolved else float(value)
            row.append(cell(charts.as_text(value), order, "unsolved" * unsolved))
        rows.append(row)
    return table(times.headings, rows)


def fragment(scaling: Scaling) -> str:
    """For a notebook, where headings do not sort."""
    failures = "<br>".join(map(as_html, scaling.campaign.failures()))
    plain = problem_table(scaling).replace("<button>", "").replace("</button>", "")
    return f"{disagreements(scaling)}<p>{failures}</p>{scaling_plot(scaling)}{plain}"


def page(scaling: Scaling, drawn: str, figures: str) -> str:
    campaign, first = scaling.campaign, scaling.records[0]
    limits = [f"{campaign.timeout:g} s of {campaign.time}", f"{first.cores} core{'s' * (first.cores > 1)}"]
    limits += [f"{first.memory_limit:g} MB"] if first.memory_limit else []
    overall = [[*score_cells(s), cell(campaign.commands.get(s.config, ""))] for s in campaign.overall()]
    folders = [[cell(name), *score_cells(s)] for name, scores in campaign.by_folder().items() for s in scores]
    disputed = file_table(campaign, campaign.disputed)
    return Template(files("qcir.bench").joinpath("page.html").read_text("utf-8")).substitute(
        limits=", ".join(limits),
        time=campaign.time.capitalize(),
        warning=f'<p class="wrong">{as_html(warning)}.</p>'
        if (warning := starvation(campaign.records))
        else "",
        scaling=section("Scaling", drawn + (problem_table(scaling) if scaling.is_paired else "")),
        disputed=disagreements(scaling)
        + section("Answers disagree: these files count as unsolved", disputed, "disputed"),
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
        return cell(result(record), record.seconds, "wrong", hint)
    best = record.seconds == min(solver.seconds for solver in campaign.solvers(record.file).values())
    return cell(f"{record.seconds:.3f}", record.seconds, "best" * (best and len(campaign.configs) > 1), hint)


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
