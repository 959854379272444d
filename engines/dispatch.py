"""Decides where the parts of a formula are worked on: in this process at first, and then by workers.

An easy part so starts no process. On one core, a worker takes over only when memory gets short, because a
member that passes the limit ends the process that it runs in.
"""

from collections.abc import Callable
from time import monotonic
from typing import TYPE_CHECKING

from circuit.formula import Formula
from circuit.verdict import Verdict, Want
from engines.outcome import Outcome, Resources, Share, Status, summed
from engines.portfolio.memory import Budget
from engines.portfolio.monitor import Monitor
from engines.portfolio.race import Race
from engines.portfolio.scheduler import Scheduler
from engines.processes import start_method

if TYPE_CHECKING:
    from engines.workers.coordinator import Coordinator

ALONE = 0.1  # seconds for each part before workers take it
ALONE_IN_ALL = 0.3  # for parts that come together
CHEAP_TO_LOSE = 3.0  # seconds of work. A worker that is not forked starts its members anew.


class Dispatcher:
    def __init__(self, new_race: Callable[[Formula, Want], Race], resources: Resources) -> None:
        self.new_race, self.resources = new_race, resources
        self.monitor = Monitor(resources)
        self.scheduler = Scheduler(Budget(resources.memory), self.monitor.failure)
        self.coordinator: Coordinator | None = None
        self.last = Outcome()

    def first(self, parts: dict[int, Formula], want: Want) -> tuple[int, Verdict]:
        """Works on the parts until one is decided or given up."""
        scheduler, since = self.scheduler, monotonic()
        for key in scheduler.races.keys() - parts.keys():
            scheduler.drop(key)
        elsewhere = self.coordinator.keep(parts) if self.coordinator else set()
        for key, formula in parts.items():
            if key not in scheduler.races and key not in elsewhere:
                scheduler.admit(key, self.new_race(formula, want))
        found = None
        while found is None and scheduler.races and not self.needs_workers(monotonic() - since):
            found = scheduler.turn()
            self.monitor.update(self.status)
        key, self.last = found or self.by_workers()
        self.monitor.answer(self.last)
        return key, self.last.verdict

    def needs_workers(self, seconds: float) -> bool:
        races = self.scheduler.races.values()
        if next(iter(races)).views.settings.proof is not None:  # its engine may hold an open file
            return False
        if self.resources.pool is not None:
            return True
        if not self.scheduler.budget.is_ample():
            return start_method() == "fork" or self.monitor.elapsed < CHEAP_TO_LOSE
        if self.resources.jobs == 1 and self.coordinator is None:
            return False
        return all(race.spent >= ALONE for race in races) or (len(races) > 1 and seconds >= ALONE_IN_ALL)

    def by_workers(self) -> tuple[int, Outcome]:
        if self.coordinator is None:
            from engines.workers.coordinator import Coordinator
            from engines.workers.pool import LocalPool

            pool = self.resources.pool or LocalPool(self.resources.jobs, self.resources.memory)
            self.coordinator = Coordinator(pool, self.monitor.failure)
        for key in list(self.scheduler.races):
            self.coordinator.admit(key, self.scheduler.drop(key))
        while (found := self.coordinator.step()) is None:
            self.monitor.update(self.status)
        self.monitor.update(self.status)
        return found

    def shares(self) -> tuple[Share, ...]:
        return summed([*self.scheduler.shares(), *(self.coordinator.shares() if self.coordinator else ())])

    def status(self) -> Status:
        source = self.scheduler if self.coordinator is None or self.scheduler.races else self.coordinator
        return source.status()._replace(shares=self.shares())

    def close(self) -> None:
        if self.coordinator:
            self.coordinator.pool.close()
        if self.resources.status and self.monitor.warned:
            self.resources.status(Status(self.shares()))
