"""How long a plan would take on a formula, from its record.

What was not seen to end is taken never to. The exception is an engine that was stopped on a simplified view
sooner than it answered on an earlier one: it is taken to need as long again.
"""

from bisect import bisect

from circuit.interleave import Turns
from engines import tunables
from engines.portfolio.plan import START, choose
from engines.portfolio.views import Merit
from engines.settings import AUTO
from tests.tuning.record import engine_of

NEVER = {"seconds": 0, "result": "open", "promise": []}
FOREVER = float("inf")


class Replay:
    """Follows `Race`, turn by turn. A member is a generator of the seconds that it needs next."""

    def __init__(self, record, rows, settings):
        self.record, self.settings = record, settings
        members = choose(set(record["traits"]), AUTO, settings, rows)
        self.start = next((m.view for m in members if m.engine == START), ())
        self.members = [m for m in members if m.engine != START]
        self.best, self.done, self.runs = None, {}, {}  # `done` has the seconds spent on each shared step

    def merit(self, view):
        return Merit(*self.record["views"][str(view)]["merit"])

    def job(self, key):
        jobs = self.record["jobs"]
        if (job := jobs.get(key, NEVER))["result"] == "open":
            view, name = key.split(" ", 1)
            for number in reversed(range(int(view))):
                earlier = jobs.get(f"{number} {name}", NEVER)
                was_slower = earlier["result"] in ("true", "false") and earlier["seconds"] > job["seconds"]
                if was_slower and self.merit(view).beats(self.merit(number), self.settings):
                    return earlier
        return job

    def view(self, view, stages):
        """Yields the jobs to work on. None if the member is not applicable."""
        for index, stage in enumerate(stages):
            if self.record["views"][str(view)]["decided"]:
                break
            key = f"{view} {stage}"
            yield key, key
            if not isinstance(view := self.record["jobs"][key]["result"], int):
                return None
            made = self.record["views"][str(view)]
            names = [name.partition("*")[0] for name in made["by"]] + [
                s.step.name for s in stages[index + 1 :]
            ]
            if stage.step.essential and not made["decided"] and stage.step.name not in names:
                return None
        return view

    def work(self, member):
        """Returns whether it has answered."""
        if member.on_best and self.best is None:
            first = yield from self.view(0, self.start)
            self.best = first if self.best is None else self.best
        base = self.runs[member][2] = self.best if member.on_best else 0
        if base is None or (view := (yield from self.view(base, member.view))) is None:
            return False
        if self.record["views"][str(view)]["decided"]:
            return True
        if member.solves:
            key = f"{view} {engine_of(member)}"
            yield key, (member, view)
            return self.job(key)["result"] != "gave up"
        if self.best is None:
            first = yield from self.view(0, self.start)
            self.best = first if self.best is None else self.best
        is_recorded = any(f"{view} {engine_of(m)}" in self.record["jobs"] for m in self.members if m.on_best)
        if is_recorded and self.merit(view).beats(self.merit(self.best), self.settings):
            self.best = view
        return False

    def begin(self, member):
        self.runs[member] = [self.work(member), None, None]  # its work, its job, the view it began at

    def turn(self, member, length, least):
        """The seconds used, its weight after that, and whether it has answered; None while it goes on."""
        run, used = self.runs[member], 0
        try:
            while True:
                key, account = run[1] = run[1] or next(run[0])
                job, done = self.job(key), self.done.get(account, 0)
                needed = FOREVER if job["result"] == "open" else job["seconds"] - done
                self.done[account] = done + min(needed, length - used)
                if needed > length - used:
                    break
                used, run[1] = used + needed, None
        except StopIteration as end:
            return used, member.weight, end.value
        weight = member.weight
        if curve := job["promise"]:
            promise = curve[max(0, bisect(curve, self.done[account], key=lambda point: point[0]) - 1)][1]
            weight *= member.boost * max(promise, member.floor, least)
        return length, weight, None

    def seconds(self, limit):
        number, turns, spent = self.settings.number, Turns(), 0
        set_up = number(tunables.SET_UP) * self.record["size"] / 1e6
        least, shortest = number(tunables.LEAST_PROMISE), number(tunables.SHORTEST_TURN)
        for member in self.members:
            self.begin(member)
            turns.join(member, (number(tunables.ENTRY) + set_up) / member.weight)
        length = number(tunables.HEAD_START) + 2 * set_up
        while turns and spent < limit:
            member, best = turns.next(), self.best
            used, weight, answered = self.turn(member, length, least)
            spent += used
            if answered:
                return spent
            turns.charge(member, used, weight)
            if answered is not None:
                turns.leave(member)
            for other in self.members if self.best != best else ():
                if other.on_best and other.solves and self.runs[other][2] not in (None, self.best):
                    self.begin(other)
                    turns.join(other)
            length = max(shortest, 0.05 * spent)
        return FOREVER
