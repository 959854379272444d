"""Runs each step and each member of the plan alone on one formula, and notes what a replay needs.

All go on side by side, each with its own processor time. A member stops at the limit, or once it has taken
several times as long as the fastest one, since it would then hardly matter under any weights.
"""

from collections import Counter
from time import process_time

from circuit.errors import TooLarge, Unsupported
from circuit.formula import Formula
from circuit.interleave import Turns
from circuit.steps import completed
from circuit.strategy import isolated
from circuit.verdict import UNKNOWN
from engines.pipeline import ask, prepared
from engines.portfolio.decompose import WHOLE, by_parts
from engines.portfolio.plan import START, choose
from engines.portfolio.run import SLICE, new_engine
from engines.portfolio.traits import traits
from engines.portfolio.views import Views
from engines.preprocessing import Context
from engines.settings import AUTO, Settings
from qcir.formats.reading import read_file

TURN = 0.02  # seconds
REACH, LEADERS_REACH = 1.5, 4  # times the fastest member's time


def engine_of(member):
    return member._replace(view=(), on_best=False).name


def whole_of(formula: Formula) -> Formula | None:
    """What the members get. None if the formula falls into parts, or needs no member."""
    asked = []

    def first(parts, _):
        asked.append(parts)
        yield 0
        return next(iter(parts)), UNKNOWN

    completed(by_parts(prepared(formula, AUTO, Settings()), Settings().want, first))
    return asked[0].get(WHOLE) if asked else None


def record(send, path, rows, limit):
    """Sends the record as it grows, since a step may overrun any limit."""
    if (formula := whole_of(read_file(path).formula)) is not None:
        Recorder(formula, rows, limit).run(send)


class Recorder:
    def __init__(self, formula, rows, limit):
        self.limit, self.fastest = limit, float("inf")
        self.settings = Settings(oracle=lambda *more, **named: ask(Settings(), *more, **named))
        found = traits(formula, self.settings)
        self.members = choose(found, AUTO, self.settings, rows)
        self.views = Views(formula, (), Context(self.settings, Counter()))
        self.numbers, self.cost, self.best = {self.views.root: 0}, {self.views.root: 0}, None
        self.jobs, self.turns, self.waiting = {}, Turns(), []
        self.record = {"traits": sorted(found), "size": formula.size, "jobs": {}, "views": {}}
        self.note(self.views.root)
        self.waiting = [(m, self.views.root, m.view) for m in self.members if not m.on_best]

    def note(self, view):
        number = self.numbers.setdefault(view, len(self.numbers))
        stages = [str(stage) for stage in view.stages]
        self.record["views"][str(number)] = {
            "merit": view.merit(),
            "decided": bool(view.verdict),
            "by": stages,
        }
        return number

    def add_job(self, name, view, work, member):
        if (key := f"{self.numbers[view]} {name}") not in self.jobs:
            self.record["jobs"][key] = {"seconds": 0, "result": "open", "promise": []}
            self.jobs[key] = [work, view, REACH]
            self.turns.join(key)
        if 3 * member.weight >= self.members[0].weight or not member.solves:
            self.jobs[key][2] = LEADERS_REACH
        return self.record["jobs"][key]

    def advance(self, member, view, stages):
        """Follows the member's steps as far as they are made."""
        while stages and (view, stages[0]) in self.views.made:
            view, (stage, *stages) = self.views.made[view, stages[0]], stages
            if (
                stage.step.essential
                and not view.verdict
                and all(s.step != stage.step for s in (*view.stages, *stages))
            ):
                return
        if stages:
            self.add_job(stages[0], view, self.step(view, stages[0]), member)
            self.waiting.append((member, view, stages))
        elif view.verdict:
            self.fastest = min(self.fastest, self.cost[view])
        elif member.solves:
            self.add_job(engine_of(member), view, self.engine(member, view), member)
        elif self.best is None or (
            member.engine != START and view.merit().beats(self.best.merit(), self.settings)
        ):
            self.best = view
            self.waiting += [(m, view, m.view) for m in self.members if m.on_best]

    def step(self, view, stage):
        made = yield from self.views.after(view, stage)
        spent = self.record["jobs"][f"{self.numbers[view]} {stage}"]["seconds"]
        self.cost.setdefault(made, self.cost[view] + spent)
        return self.note(made)

    def engine(self, member, view):
        engine = new_engine(member, isolated(view.problem).formula, self.settings, 0)
        job = self.record["jobs"][f"{self.numbers[view]} {engine_of(member)}"]
        while not engine.finished:
            engine.run(SLICE)
            if (
                not job["promise"]
                or not 0.8 < (engine.promise + 0.01) / (job["promise"][-1][1] + 0.01) < 1.25
            ):
                job["promise"].append((round(job["seconds"], 3), round(engine.promise, 3)))
            yield 0
        if engine.verdict.value is None:
            return "gave up"
        self.fastest = min(self.fastest, self.cost[view] + job["seconds"])
        return str(engine.verdict.value).lower()

    def run(self, send):
        while True:
            for _ in range(2):  # once more for those that a new best view has brought
                waiting, self.waiting = self.waiting, []
                for each in waiting:
                    self.advance(*each)
            send(self.record)
            if not self.turns:
                return
            key = self.turns.next()
            (work, view, reach), job = self.jobs[key], self.record["jobs"][key]
            start, before = process_time(), job["seconds"]
            try:
                while job["seconds"] < before + max(TURN, before / 4):
                    next(work)
                    job["seconds"] = before + process_time() - start
            except StopIteration as end:
                job["result"] = end.value
            except (Unsupported, TooLarge):
                job["result"] = "gave up"
            job["seconds"] = round(before + process_time() - start, 4)
            self.turns.charge(key, job["seconds"] - before, reach)
            is_over = (
                job["seconds"] > self.limit * reach / REACH
                or self.cost[view] + job["seconds"] > reach * self.fastest
            )
            if job["result"] != "open" or is_over:
                self.turns.leave(key)
                work.close()
