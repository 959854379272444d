"""Members take turns on one problem, in one process. Each goes on where it stopped, so no work is lost."""

from collections import Counter
from contextlib import suppress
from time import perf_counter
from typing import NamedTuple

from circuit.errors import TooLarge, Unsupported
from circuit.formula import Formula
from circuit.interleave import Turns
from circuit.strategy import PackedVerdict
from engines import tunables
from engines.outcome import UNFINISHED, Share
from engines.portfolio.memory import DROPPED, RESTARTED, failed_by
from engines.portfolio.plan import Member, View
from engines.portfolio.run import Run
from engines.portfolio.traits import Problem
from engines.portfolio.views import Abandoned, MadeView, Views
from engines.preprocessing import Context
from engines.processes import lacks_memory
from engines.settings import Settings
from engines.watchdog import resident_bytes

LOOK_EVERY = 0.005  # seconds between looks at the memory
MOST_SHORT_LIVES = 2
LEAST_ALLOWANCE = 0.15  # of that for all members
PROMISE_ALLOWANCE = 8  # times as much more, at full promise
BYTES_PER_EDGE = 150  # that an engine needs to set up
STEP = 1e-6  # seconds


class Part(NamedTuple):
    """A problem that is solved on its own."""

    problem: Problem
    settings: Settings
    start: View = ()  # the best view at first
    source: Formula | None = None  # as in `Context`


class Answer(NamedTuple):
    verdict: PackedVerdict  # on the part itself
    member: str
    statistics: tuple[tuple[str, int], ...]


class Race:
    def __init__(self, part: Part) -> None:
        self.settings = part.settings
        self.views = Views(part.problem, part.start, Context(part.settings, Counter(), source=part.source))
        self.runs: dict[str, Run] = {}  # by their members' names
        self.turns = Turns[Run]()
        self.size = part.problem.size
        self.set_up = self.settings.number(tunables.SET_UP) * self.size / 1e6
        self.spent = 0.0  # seconds, or as many as the steps are meant to take
        self.error: Exception | None = None  # to raise if no member is left

    def hold(self, members: list[Member]) -> list[Share]:
        """Goes on with exactly these members. Returns the shares of those that leave."""
        wanted = {member.name: member for member in members}
        leaving = [self.runs.pop(name) for name in list(self.runs) if name not in wanted]
        for run in leaving:
            self.stop(run, run.state)
        entry, now = self.settings.number(tunables.ENTRY) + self.set_up, self.turns.now
        for name, member in wanted.items():
            if name not in self.runs:
                self.runs[name] = Run(member, self.views)
                self.turns.join(self.runs[name], now + entry / member.weight)
        return [Share(run.name, run.seconds, run.state) for run in leaving if run.seconds]

    def stop(self, run: Run, state: str) -> None:
        run.stop(state)
        self.turns.leave(run)

    def next_run(self) -> Run:
        return self.turns.next() if self.spent else next(iter(self.turns.times))

    def move_to(self, view: MadeView) -> None:
        """Takes it as the best view. Members on an earlier one start again."""
        self.views.best = view
        for run in self.runs.values():
            is_behind = run.member.on_best and run.member.solves and run.base not in (None, view)
            if is_behind and not run.state.startswith("failed"):
                run.start()
                self.turns.join(run)

    def turn_length(self) -> float:
        number = self.settings.number
        if not self.spent:
            return number(tunables.HEAD_START) + 2 * self.set_up
        length = max(number(tunables.SHORTEST_TURN), number(tunables.TURN_SHARE) * self.spent)
        return min(length, number(tunables.LONGEST_TURN))

    def turn(self, run: Run, ceiling: int) -> Answer | None:
        """It ends early once the process has that many resident bytes."""
        best, length, state, verdict = self.views.best, self.turn_length(), UNFINISHED, None
        start, used, looked = perf_counter(), 0.0, 0.0
        try:
            while used <= length:
                steps = next(run.work)
                used = used + max(steps, 1) * STEP if self.settings.repeatable else perf_counter() - start
                if used > looked + LOOK_EVERY:
                    looked = used
                    if resident_bytes() > ceiling:
                        break
        except StopIteration as end:
            verdict = end.value
            state = "answered" if verdict else "gave up" if run.member.solves else "finished"
        except Abandoned:
            state = "not applicable"
        except (Unsupported, TooLarge) as error:
            state, self.error = "not applicable", self.error or error.with_traceback(None)
        except Exception as error:
            state, self.error = failed_by(error), MemoryError() if lacks_memory(error) else error
        run.seconds += perf_counter() - start
        self.spent += used
        self.turns.charge(run, used, run.weight)
        counts = (*self.views.statistics.items(), *(run.engine.statistics.items() if run.engine else ()))
        if state != UNFINISHED:
            self.stop(run, state)
        if self.views.best and self.views.best is not best:
            self.move_to(self.views.best)
        return Answer(verdict, run.name, counts) if verdict else None

    def limit_growth(self, run: Run) -> Share | None:
        """A member without progress that outgrows its allowance starts again with twice that, or leaves."""
        if self.settings.repeatable or run.engine is None or run.engine.promise >= 1:
            return None
        solvers = [each for each in self.turns.times if each.member.solves]
        share = max(run.weight / sum(each.weight for each in solvers), LEAST_ALLOWANCE)
        share *= 1 + PROMISE_ALLOWANCE * run.engine.promise
        allowance = share * self.settings.number(tunables.ALLOWANCE) * 2**20 + BYTES_PER_EDGE * self.size
        if len(solvers) == 1 or run.memory <= allowance * 2**run.restarts:
            return None
        name = run.name
        if not run.engine.can_restart:
            self.stop(run, "left: much memory and no progress")
            return Share(name, 0, run.state)
        run.restart()
        return Share(name, 0, "was restarted: much memory and no progress")

    def give_way(self, run: Run) -> str | None:
        """For lack of memory it is restarted, or dropped if that has not helped. The last one goes on."""
        number = self.settings.number
        is_last = [each for each in self.turns.times if each.member.solves] == [run]
        run.short_lives = run.short_lives + 1 if run.seconds < run.born + number(tunables.SHORT_LIFE) else 0
        may_restart = is_last or run.restarts < number(tunables.MOST_RESTARTS)
        if run.engine and run.engine.can_restart and may_restart and run.short_lives <= MOST_SHORT_LIVES:
            run.restart()
            return RESTARTED
        if is_last or (run.engine is None and self.views.best is None):  # all wait for the first best view
            return None
        with suppress(MemoryError):
            run.work.throw(MemoryError())  # which also ends the work on a view that it is making
        self.stop(run, DROPPED)
        self.error = MemoryError()
        return DROPPED

    def shares(self) -> list[Share]:
        return [Share(run.name, run.seconds, run.state) for run in self.runs.values() if run.seconds]
