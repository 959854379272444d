"""Prints the tables of performance.md as Markdown, and draws its cactus plot.

INDEX has a row for each file, and tabs between its columns: file, suite, family, batch, answer (true, false
or ?), and each peer's seconds, which are `-` if it did not solve the file and empty if it was not run.
RESULTS is JSON: {"runs": {FILE: {"answer": "true" | "false" | "unknown", "seconds": 1.5}}}.
"""

import argparse
import csv
import json
from collections.abc import Callable, Iterable, Sequence
from math import inf
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from circuit.errors import Unsupported
from qcir.bench.charts import Chart, Line, Table, rising
from qcir.bench.figures import as_markdown, write_charts

NOT_PEERS = {"file", "suite", "family", "batch", "answer", "repository", "commit", "path", "sha256"}
SHORTEST = 0.2  # seconds; below that, a peer's time is mostly its start, and says nothing about lag
RESOLUTION = 0.01  # seconds
LOSING = 1.5  # times the fastest peer's time
PEERS_DRAWN = 3


class File(NamedTuple):
    """A time is infinite if the file was not solved within the limit."""

    name: str
    suite: str
    family: str
    batch: str
    peers: dict[str, float]
    ours: float

    @property
    def fastest(self) -> float:
        return min(self.peers.values(), default=inf)


def read(index: Path, results: Iterable[Path], limit: float) -> list[File]:
    """The files that were run. A wrong answer or a crash must not end up as a figure."""
    runs = {name: run for path in results for name, run in json.loads(path.read_text())["runs"].items()}
    with index.open(newline="") as table:
        rows = {row["file"]: row for row in csv.DictReader(table, delimiter="\t")}

    def within(seconds: float) -> float:
        return max(seconds, RESOLUTION) if seconds <= limit else inf

    files = []
    for name, run in runs.items():
        if name not in rows:
            raise ValueError(f"{name} is not in {index}")
        row, answer = rows[name], run["answer"]
        if answer != "unknown" and (answer not in ("true", "false") or row["answer"] not in (answer, "?")):
            raise ValueError(f"{name}: {answer}, expected {row['answer']}")
        times = {peer: time for peer, time in row.items() if time and peer not in NOT_PEERS}
        peers = {peer: inf if time == "-" else within(float(time)) for peer, time in times.items()}
        ours = inf if answer == "unknown" else within(run["seconds"])
        files.append(File(name, row["suite"], row["family"], row["batch"], peers, ours))
    if not files:
        raise ValueError("the results hold no run")
    return files


def grouped(files: list[File], key: Callable[[File], str]) -> dict[str, list[File]]:
    return {name: [f for f in files if key(f) == name] for name in sorted(set(map(key, files)))}


def solved(times: Iterable[float]) -> int:
    return sum(time < inf for time in times)


def ranked_peers(files: list[File]) -> list[tuple[int, str]]:
    """The peers that were run on all these files, the best first, each with the number that it solved."""
    peers = set.intersection(*(set(file.peers) for file in files))
    return sorted(((solved(file.peers[peer] for file in files), peer) for peer in peers), reverse=True)


def best_peer(files: list[File]) -> str:
    """No peer need read every format, so over several suites each has its own best."""
    best = [ranked_peers(suite)[:1] for suite in grouped(files, lambda file: file.suite).values()]
    if not all(best):
        return "–"
    names = dict.fromkeys(peer for [(_, peer)] in best)
    return f"{sum(count for [(count, _)] in best)} ({', '.join(names)})"


def factors(files: list[File], limit: float) -> list[float]:
    """Our time over the fastest peer's, where that is long enough. Unsolved counts twice the limit."""
    return [min(file.ours, 2 * limit) / file.fastest for file in files if SHORTEST <= file.fastest < inf]


def lag(files: list[File], limit: float) -> str:
    return f"{geometric_mean(found):.2f}" if (found := factors(files, limit)) else "–"


def table(title: str, heads: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    cells = [list(map(str, row)) for row in rows]
    return f"### {title}\n\n{as_markdown(Table(heads, cells), is_marked_up=True)}"


def comparison(title: str, head: str, groups: dict[str, list[File]], limit: float) -> str:
    rows = []
    for name, files in groups.items():
        if files:
            ours, together = solved(f.ours for f in files), solved(f.fastest for f in files)
            rows.append([name, len(files), ours, best_peer(files), together, lag(files, limit)])
    return table(title, [head, "Files", "qcir", "Best single peer", "All peers together", "Lag"], rows)


def losses(files: list[File], limit: float) -> str:
    """The families with a file that only a peer solves, or solves much faster. The greatest lag is first."""
    rows = []
    for name, family in grouped(files, lambda file: f"{file.suite}/{file.family}").items():
        missed = sum(file.fastest < file.ours == inf for file in family)
        both = factors([file for file in family if file.ours < inf], limit)
        slower = [factor for factor in both if factor >= LOSING]
        if missed or slower:
            worst = f"{max(slower):.1f}" if slower else "–"
            row = [name, len(family), missed, len(slower), worst, lag(family, limit)]
            rows.append((geometric_mean(factors(family, limit) or [inf]), row))
    heads = ["Family", "Files", "Solved only by a peer", f"Slower by {LOSING} or more", "Worst factor", "Lag"]
    return table("Where we lose", heads, (row for _, row in sorted(rows, key=lambda pair: -pair[0])))


def counts(configurations: dict[str, list[File]]) -> str:
    suites = sorted({file.suite for files in configurations.values() for file in files})
    rows = []
    for name, files in configurations.items():
        parts = [*([file for file in files if file.suite == suite] for suite in suites), files]
        rows.append([name, *(f"{solved(f.ours for f in p)} of {len(p)}" if p else "–" for p in parts)])
    return table("Other configurations", ["Run", *suites, "All"], rows)


def tables(files: list[File], left_out: list[str], limit: float) -> list[str]:
    if unknown := set(left_out) - {file.family for file in files}:
        raise ValueError(f"no run is of the family {', '.join(sorted(unknown))}")
    totals = {"**All**": files}
    if left_out:
        totals = {
            "**Left out of tuning**": [file for file in files if file.family in left_out],
            "**Used for tuning**": [file for file in files if file.family not in left_out],
        } | totals
    found = [comparison("By suite", "Suite", grouped(files, lambda file: file.suite) | totals, limit)]
    for name, batch in grouped(files, lambda file: file.batch).items():
        families = grouped(batch, lambda f: f"{f.suite}/{f.family}" + " (left out)" * (f.family in left_out))
        found.append(comparison(f"Batch {name}", "Family", families | {"**All**": batch}, limit))
    return [*found, losses(files, limit)]


def cactus(files: list[File], limit: float) -> list[Chart]:
    """A panel for each suite, with only those peers as lines of their own that were run on all of it."""

    def line(name: str, times: Iterable[float], is_reference: bool = False) -> Line:
        return rising(name, (time for time in times if time < inf), is_reference)

    charts = []
    for name, suite in grouped(files, lambda file: file.suite).items():
        lines = [
            line("qcir", (f.ours for f in suite)),
            line("all peers together", (f.fastest for f in suite), True),
        ]
        lines += [line(peer, (f.peers[peer] for f in suite)) for _, peer in ranked_peers(suite)[:PEERS_DRAWN]]
        charts.append(
            Chart(f"files solved, of {len(suite)}", "seconds for a file", lines, limit=limit, title=name)
        )
    return charts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("index", type=Path, metavar="INDEX")
    add("results", type=Path, nargs="+", metavar="RESULTS", help="of the default; several are joined")
    add("--limit", type=float, default=10, help="the seconds that each run had (default: 10)")
    add("--left-out", default="", metavar="FAMILY,...", help="the families that were left out of tuning")
    add(
        "--also",
        nargs=3,
        action="append",
        default=[],
        metavar=("NAME", "RESULTS", "LIMIT"),
        help="a row more",
    )
    add("--plot", type=Path, default=Path(__file__).with_name("cactus.svg"), help="also .pdf, .tex or .csv")
    args = parser.parse_args()
    try:
        files = read(args.index, args.results, args.limit)
        found = tables(files, args.left_out.replace(",", " ").split(), args.limit)
        if others := {name: read(args.index, [Path(path)], float(limit)) for name, path, limit in args.also}:
            found.append(counts({"default": files} | others))
        print(*found, sep="\n", end="")
        write_charts(cactus(files, args.limit), str(args.plot))
    except KeyError as error:
        parser.exit(1, f"error: the index or the results lack {error}\n")
    except (OSError, ValueError, Unsupported) as error:
        parser.exit(1, f"error: {error}\n")


if __name__ == "__main__":
    main()
