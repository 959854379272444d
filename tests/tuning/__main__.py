"""Measures what each member, step and rule of the plan contributes, and fits the weights.

    python -m tests.tuning record RECORD FOLDER...    runs each member alone; goes on where it stopped
    python -m tests.tuning worth RECORD               replays the plan without each member, step and rule
    python -m tests.tuning fit RECORD                 proposes weights, and scores them on families left out

A file's family is its folder. An index.tsv there or above can name another; where it lists the file with
none, the family is the letters that the name begins with.
A cost is the geometric mean of the times, first within each family; unsolved counts as twice the limit.
"""

import argparse
import csv
import json
import re
from collections import defaultdict
from contextlib import suppress
from math import exp, log
from pathlib import Path
from statistics import mean
from time import monotonic

from engines.portfolio import plan
from engines.settings import AUTO, Settings
from qcir.running import Stopped, supervise
from tests.tuning.record import record
from tests.tuning.replay import Replay

START_UP = 0.06  # seconds
FACTORS = (0.3, 3)
WORTH_A_CHANGE = 0.003  # of the cost


def family_of(path):
    for index in (path.parent / "index.tsv", path.parent.parent / "index.tsv"):
        if index.exists():
            for row in csv.DictReader(index.read_text().splitlines(), delimiter="\t"):
                if Path(row["file"]).name == path.name:
                    return row.get("family") or re.split("[^A-Za-z]", path.name)[0]
    return path.parent.name


def load(path):
    return [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []


def record_all(args, rows):
    known = {each["file"] for each in load(args.record)}
    for path in (
        path for given in args.paths for path in (sorted(given.iterdir()) if given.is_dir() else [given])
    ):
        if path.name not in known and path.suffix != ".tsv":
            latest = {"file": path.name, "family": family_of(path)}
            with suppress(Stopped):
                deadline = monotonic() + 200 * args.limit
                supervise(record, (str(path), rows, args.limit), deadline, args.memory << 20, latest.update)
            with args.record.open("a") as out:
                print(json.dumps(latest), file=out)


class Scores:
    def __init__(self, records, horizon):
        self.horizon, self.families, self.known = horizon, defaultdict(list), {}
        for each in records:
            answers = (job["result"] in ("true", "false") for job in each.get("jobs", {}).values())
            if any(answers) or any(view["decided"] for view in each.get("views", {}).values()):
                self.families[each["family"]].append(each)

    def seconds(self, each, rows):
        key = each["file"], tuple(plan.choose(set(each["traits"]), AUTO, Settings(), rows))
        if key not in self.known:
            self.known[key] = min(Replay(each, rows, Settings()).seconds(self.horizon), 2 * self.horizon)
        return self.known[key]

    def of(self, rows, families=None):
        """For each family, the logarithm of its cost, and how many files are solved."""
        times = {
            name: [self.seconds(each, rows) for each in self.families[name]]
            for name in families or self.families
        }
        return {
            name: (mean(log(START_UP + t) for t in own), sum(t <= self.horizon for t in own))
            for name, own in times.items()
        }


def change(before, after, left_out=None):
    """The logarithm of the factor on the cost."""
    return mean(after[name][0] - before[name][0] for name in after if name != left_out)


def with_case(rows, row, index, factor):
    """None in place of a factor removes the case, so that the next one applies."""
    needed, weight = row.cases[index]
    case = [] if factor is None else [(needed, weight * factor)]
    cases = row.cases[:index] + case + row.cases[index + 1 :]
    return [each._replace(cases=cases) if each.member == row.member else each for each in rows]


def used_rows(scores, rows):
    records = (each for own in scores.families.values() for each in own)
    names = {m.row for each in records for m in plan.choose(set(each["traits"]), AUTO, Settings(), rows)}
    return [row for row in rows if row.member.row in names and row.member.engine != plan.START]


def omissions(scores, rows):
    used = used_rows(scores, rows)
    for row in used:
        yield f"member {row.member.row}", [each for each in rows if each is not row]
    for step in dict.fromkeys(stage.step for row in used for stage in row.member.view if stage.step.switch):
        kept = [r for r in rows if r not in used or all(stage.step != step for stage in r.member.view)]
        yield f"members with the step {step.name}", kept
    for row in used:
        for index, (needed, _) in enumerate(row.cases[:-1]):
            yield f"rule {row.member.row}: {' '.join(sorted(needed))}", with_case(rows, row, index, None)
        if row.member.floor or row.member.boost != 1:
            bare = row._replace(member=row.member._replace(floor=0, boost=1))
            yield f"floor and boost of {row.member.row}", [bare if each is row else each for each in rows]


def worth(scores, rows):
    before = scores.of(rows)
    print(
        f"{'without':50}{'cost':>7}{'least':>7}{'solved':>7}  hurts most (least: with that family left out)"
    )
    for name, fewer in omissions(scores, rows):
        after = scores.of(fewer)
        most = max(after, key=lambda family: after[family][0] - before[family][0])
        solved = sum(after[family][1] - before[family][1] for family in after)
        costs = "".join(f"{exp(change(before, after, out)):7.3f}" for out in (None, most))
        print(f"{name:50}{costs}{solved:+7}  {most} {exp(after[most][0] - before[most][0]):.2f}")


def fit(scores, rows):
    """One step for each weight. Enter the proposals, and fit again until none is left."""
    before = scores.of(rows)
    moves = {
        (row.member.row, index): {f: scores.of(with_case(rows, row, index, f)) for f in FACTORS}
        for row in used_rows(scores, rows)
        for index, (_, weight) in enumerate(row.cases)
        if weight
    }

    def fitted(left_out):
        result = rows
        for (name, index), tried in moves.items():
            factor = min(FACTORS, key=lambda f, tried=tried: change(before, tried[f], left_out))
            if change(before, tried[factor], left_out) < -WORTH_A_CHANGE:
                row = next(each for each in result if each.member.row == name)
                result = with_case(result, row, index, factor**0.5)  # all move at once, so each half the way
        return result

    for old, new in zip(rows, fitted(None), strict=True):
        if old != new:
            print(f"{new.member.row:20}", ", ".join(" ".join([*sorted(t), f"{w:.2g}"]) for t, w in new.cases))
    unseen = {name: scores.of(fitted(name), [name])[name] for name in before}
    for title, after in (
        ("on the families fitted to", scores.of(fitted(None))),
        ("each family left out", unseen),
    ):
        solved = [sum(count for _, count in each.values()) for each in (before, after)]
        print(f"{title}: cost {exp(change(before, after)):.3f}, solved {solved[0]} -> {solved[1]}")


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("action", choices=["record", "worth", "fit"])
    parser.add_argument("record", type=Path)
    parser.add_argument("paths", type=Path, nargs="*", help="files and folders to record")
    parser.add_argument("--plan", type=Path, default=Path(plan.PATH), help="another table, as with more rows")
    parser.add_argument("--limit", type=float, default=1, help="seconds for a member; leaders get more")
    parser.add_argument("--horizon", type=float, default=10, help="seconds for a replay")
    parser.add_argument("--memory", type=int, default=3000, help="MB")
    args = parser.parse_intermixed_args(arguments)
    rows = list(plan.parse(args.plan.read_text()))
    if args.action == "record":
        record_all(args, rows)
    else:
        {"worth": worth, "fit": fit}[args.action](Scores(load(args.record), args.horizon), rows)


if __name__ == "__main__":
    main()
