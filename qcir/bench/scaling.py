"""A campaign seen as encodings of the same problems at rising sizes."""

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise
from typing import TypeAlias

from circuit.errors import Unsupported, suggestion
from qcir.bench.charts import Chart, Line, Table
from qcir.bench.pairing import Place, are_paired, places
from qcir.bench.runs import Record
from qcir.bench.scores import Campaign, result
from qcir.formats.naming import natural

Measure: TypeAlias = str | Callable[[Record], float | None]
OF_FORMULAS = {
    "size": ("edges", "gate inputs"),
    "edges": ("edges", "gate inputs"),
    "variables": ("variables", "variables"),
    "alternations": ("alternations", "alternations"),
    "build": ("build", "time to build (s)"),
}
OF_RUNS = {"wall": "wall time (s)", "cpu": "processor time (s)", "memory": "memory (MB)"}
WIDE_RANGE = 20  # values that differ by this factor get a logarithmic axis, as times always do


class Scaling:
    """`declared` says that the folders are encodings, however few of their names agree."""

    def __init__(self, campaign: Campaign, declared: bool = False) -> None:
        self.campaign = campaign
        self.places = places({r.file for r in campaign.records if r.encoding is None})
        for record in campaign.records:
            if record.encoding is not None:
                self.places[record.file] = Place(record.encoding, str(record.size), "n", record.size)
                declared = True
        self.is_declared = declared
        self.is_paired = declared or are_paired(self.places.values())
        self.encodings = list(dict.fromkeys(self.places[file].encoding for file in campaign.given))
        order = {encoding: index for index, encoding in enumerate(self.encodings)}
        self.records = sorted(
            campaign.records,
            key=lambda r: (order[self.places[r.file].encoding], campaign.configs.index(r.config)),
        )
        # Each encoding under each configuration competes as a configuration does, and each problem is a file.
        renamed = (r._replace(file=self.places[r.file].problem, config=self.label(r)) for r in self.records)
        self.contest = Campaign(renamed, campaign.timeout) if self.is_paired else campaign

    def label(self, record: Record) -> str:
        encoding = self.places[record.file].encoding
        if len(self.campaign.configs) == 1:
            return encoding or record.config
        return f"{encoding}, {record.config}" if len(self.encodings) > 1 else record.config

    @property
    def disagreements(self) -> dict[str, dict[str, bool]]:
        """For each problem with both answers, who gave which."""
        return {
            problem: {name: r.answer for name, r in row.items() if r.answer is not None}
            for problem, row in self.contest.disputed.items()
        }

    def complaints(self) -> list[str]:
        lines = []
        for problem, answers in self.disagreements.items():
            said = ", ".join(f"{name} says {str(answer).lower()}" for name, answer in answers.items())
            lines.append(f"{'size ' * problem[:1].isdigit()}{problem}: {said}")
        return lines

    def measured(self, measure: Measure) -> tuple[Callable[[Record], float | None], str]:
        """Its value for a run, and its name on an axis. A run without an answer has only its formula's."""
        if callable(measure):
            name = getattr(measure, "__name__", "").strip("<>").replace("_", " ")
            return (lambda r: None if r.answer is None else measure(r)), name
        if measure in OF_FORMULAS:
            return (lambda r: getattr(r, OF_FORMULAS[measure][0])), OF_FORMULAS[measure][1]
        if measure in ("time", "seconds"):
            return self.measured(lambda r: r.seconds)[0], f"{self.campaign.time} (s)"
        if measure in OF_RUNS:
            return self.measured(lambda r: getattr(r, measure))[0], OF_RUNS[measure]
        counters = sorted({name for record in self.records for name in record.statistics or ()})
        if measure not in counters:
            names = ["time", *OF_FORMULAS, *OF_RUNS, *counters]
            raise Unsupported(f"{measure!r} is not one of {', '.join(names)}{suggestion(measure, names)}")
        return (lambda r: None if r.statistics is None else r.statistics.get(measure, 0)), measure

    def named(self, measure: Measure) -> list[tuple[str, Record]]:
        """The records under their lines' names. What describes the formula is the same for all solvers."""
        if isinstance(measure, str) and measure in OF_FORMULAS:
            return [(self.places[r.file].encoding or "formula", r) for r in self.records]
        return [(self.label(record), record) for record in self.records]

    def table(self, measure: Measure = "time", parameter: str = "size") -> Table:
        """A row for each problem. A run without an answer shows how it ended, and one not done is empty."""
        value, title = self.measured(measure)
        rows: defaultdict[str, dict[str, float | str]] = defaultdict(dict)
        answers, order, named = defaultdict[str, set[str]](set), {}, self.named(measure)
        for name, record in named:
            _, problem, family, size = self.places[record.file]
            found = value(record)
            rows[problem][name] = found if found is not None else record.end * (record.answer is None)
            answers[problem] |= set() if record.answer is None else {result(record)}
            order[problem] = natural(family), size or 0
        names = list(dict.fromkeys(name for name, _ in named))
        body: list[list[float | str]] = []
        for problem in sorted(rows, key=order.__getitem__):
            answer = "disputed" if len(answers[problem]) > 1 else "".join(answers[problem])
            body.append([problem, answer, *(rows[problem].get(name, "") for name in names)])
        is_sizes = all(place.family == "n" for place in self.places.values())
        return Table([parameter if is_sizes else "problem", "answer", *names], body, title)

    def charts(self, measure: Measure = "time", parameter: str = "size") -> list[Chart]:
        """One for each family that has several sizes, or that was declared to be one."""
        value, title = self.measured(measure)
        families: defaultdict[str, dict[str, dict[float, float]]] = defaultdict(dict)
        sizes = defaultdict(set)
        for name, record in self.named(measure):
            *_, family, size = self.places[record.file]
            if size is not None:
                sizes[family].add(size)
                points = families[family].setdefault(name, {})
                if (found := value(record)) is not None:
                    points[size] = found
        is_limited = measure in ("time", "seconds", self.records[0].clock)
        limit = (
            self.campaign.timeout if is_limited and any(r.end == "timeout" for r in self.records) else None
        )
        charts = []
        for family in sorted(families, key=natural):
            lines = [Line(name, sorted(points.items())) for name, points in families[family].items()]
            if len(sizes[family]) > 1 or self.is_declared:
                values = [y for line in lines for _, y in line.points] + [limit] * bool(limit)
                is_log = is_wide([y for y in values if y is not None], 1 if is_limited else WIDE_RANGE)
                logs = is_geometric(sorted(sizes[family])), is_log
                charts.append(Chart(parameter, title, lines, logs, limit, "" if family == "n" else family))
        return charts


def is_wide(values: list[float], factor: float) -> bool:
    return bool(values) and 0 < factor * min(values) <= max(values)


def is_geometric(sizes: list[float]) -> bool:
    return len(sizes) > 3 and all(0 < 1.5 * a <= b for a, b in pairwise(sizes))
