"""Runs the races on the open parts of a formula side by side, in this process and within its memory."""

from collections import deque
from collections.abc import Callable
from contextlib import suppress

from engines.outcome import UNFINISHED, Outcome, Share, Status, summed
from engines.portfolio.members import PREPROCESS
from engines.portfolio.memory import DROPPED, MOST_RESTARTS, MOST_SHORT_LIVES, RESTARTED, SHORT_LIFE, Budget
from engines.portfolio.monitor import progress_of
from engines.portfolio.race import Race, Runner
from engines.watchdog import release_memory, resident_bytes

WORTH_RELEASING = 8 << 20  # bytes


class Scheduler:
    def __init__(self, budget: Budget, on_failure: Callable[[Share], None]) -> None:
        self.budget, self.on_failure = budget, on_failure
        self.races: dict[int, Race] = {}
        self.queue: deque[int] = deque()
        self.past: tuple[Share, ...] = ()

    def admit(self, key: int, race: Race) -> None:
        self.races[key] = race
        self.queue.append(key)

    def drop(self, key: int) -> Race:
        race = self.races.pop(key)
        self.past = summed([*self.past, *race.shares()])
        self.queue.remove(key)
        return race

    def active(self) -> list[Runner]:
        return [r for race in self.races.values() for r in race.runners if r.state == UNFINISHED]

    def largest(self) -> int:
        return max((runner.memory for runner in self.active()), default=0)

    def turn(self) -> tuple[int, Outcome] | None:
        """Of the next race. A member is charged with all that the process grows by in its turns."""
        key = self.queue[0]
        self.queue.rotate(-1)
        race = self.races[key]
        runner, before = race.next_runner(), resident_bytes()
        race.ceiling = self.budget.ceiling(self.largest())
        outcome = race.turn()
        if outcome is not None:
            return key, outcome
        assert runner is not None
        runner.memory = max(0, runner.memory + resident_bytes() - before)
        if runner.state.startswith("failed"):
            self.on_failure(Share(runner.name, runner.seconds, runner.state))
        if runner.state != UNFINISHED and runner.memory > WORTH_RELEASING:
            release_memory()
        if self.budget.is_short(self.largest()):
            self.relieve()
        return None

    def relieve(self) -> None:
        """Restarts the largest member, or drops it if that has not helped. The last goes on while it can."""
        if not (active := self.active()):
            return
        runner = max(active, key=lambda each: each.memory)
        race = next(race for race in self.races.values() if runner in race.runners)
        alone = (
            sum(other.state == UNFINISHED and other.member.engine != PREPROCESS for other in race.runners)
            == 1
        )
        alone &= runner.member.engine != PREPROCESS
        runner.short_lives = runner.short_lives + 1 if runner.seconds < runner.born + SHORT_LIFE else 0
        fits = runner.short_lives <= MOST_SHORT_LIVES and (alone or runner.restarts < MOST_RESTARTS)
        if fits and runner.engine and runner.engine.can_restart:
            self.past = summed([*self.past, share := Share(runner.name, 0, RESTARTED)])
            runner.restart()
            self.on_failure(share)
        elif not alone and (runner.engine or race.views.best is not None):  # all wait for the first best view
            with suppress(MemoryError):
                runner.work.throw(MemoryError())  # which also ends the work on a view that it is making
            runner.stop(DROPPED)
            race.error = MemoryError()
            self.on_failure(Share(runner.name, runner.seconds, DROPPED))
        else:
            return
        release_memory()

    def shares(self) -> tuple[Share, ...]:
        return summed([*self.past, *(share for race in self.races.values() for share in race.shares())])

    def status(self) -> Status:
        return Status(self.shares(), resident_bytes(), self.leader()[1])

    def leader(self) -> tuple[float, str]:
        """The weight and the progress of the member that gets the most time."""
        runner = max(self.active(), key=lambda each: each.weight, default=None)
        return (runner.weight, progress_of(runner.name, runner.statistics)) if runner else (0, "")
