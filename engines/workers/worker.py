"""A worker: carries out the coordinator's orders, with its own members and at most one cube at a time."""

from collections.abc import Callable
from time import perf_counter

from circuit.verdict import UNKNOWN
from engines.contract import IncrementalEngine
from engines.outcome import UNFINISHED, Outcome, Share, summed
from engines.portfolio.memory import DROPPED, RESTARTED, SHORT_LIFE, Budget
from engines.portfolio.race import Race, Runner
from engines.portfolio.scheduler import Scheduler
from engines.processes import Link
from engines.watchdog import release_memory, resident_bytes
from engines.workers.cube_solver import CubeSolver
from engines.workers.exchange import Engines, Exchange
from engines.workers.messages import (
    Answer,
    CubeReport,
    Name,
    Order,
    Problem,
    Report,
    Room,
    Standing,
)
from engines.workers.shared_views import SharedViews


def serve(link: Link, order: Order, room: Room) -> None:
    worker = Worker(link.send)
    while True:
        link.send(worker.work(order, room))
        order, room = link.wait()


class Worker:
    def __init__(self, announce: Callable[[Name | None], None]) -> None:
        """It announces whose turn it is, so that a crash can be laid at the right door."""
        self.announce = announce
        self.budget = Budget(0)
        self.failures: list[Share] = []
        self.scheduler = Scheduler(self.budget, self.failures.append)
        self.parts: dict[int, SharedViews] = {}
        self.solver: CubeSolver | None = None
        self.exchange = Exchange()

    def work(self, order: Order, room: Room) -> Report:
        start, size = perf_counter(), resident_bytes()
        self.budget.limit = max(1, size + room.spare)
        self.budget.growth, self.budget.margin = room.growth, room.margin
        self.follow(order)
        self.exchange.take(order.lemmas, self.engines())
        cube, answer = None, None
        if order.answer:
            key, outcome, view, parcel = order.answer
            answer = self.answer(key, outcome._replace(verdict=self.parts[key].carry_back(view, parcel)))
        elif order.on_cube and not order.wanted:
            cube = self.work_on_cube(order)
        elif not order.wanted:
            answer = self.work_on_members(start + order.seconds, size + room.growth)
        heads, races, seconds = self.heads(), self.scheduler.races, perf_counter() - start
        views = [view for part in self.parts.values() for view in part.offers()]
        for key, name in order.wanted:
            if (runner := heads[key, name]).engine and runner.view is not None:
                views.append(self.parts[key].export(runner.view, name))
        failures, self.failures[:] = self.failures[:], []
        return Report(
            seconds,
            {name: self.standing(name[0], runner) for name, runner in heads.items()},
            self.shares(),
            self.solver.leader() if self.solver and order.on_cube else self.scheduler.leader(),
            failures,
            {key: race.error for key, race in races.items() if race.error},
            {fingerprint for fingerprint, _ in self.engines()},
            self.exchange.give(self.engines(), order.sharers, seconds),
            cube,
            views,
            answer,
        )

    def follow(self, order: Order) -> None:
        """Holds exactly the order's members and problem."""
        scheduler, before = self.scheduler, self.held()
        for key in [key for key in self.parts if key in order.parts or key not in order.members]:
            scheduler.drop(key).hold([])
            del self.parts[key]
        for key, part in order.parts.items():
            race = part.race or Race(part.formula, [], part.settings, part.by_steps)
            for runner in race.runners:  # the coordinator has counted these seconds
                runner.seconds, runner.born = 0, runner.born - runner.seconds
            part.race, self.parts[key] = None, SharedViews(key, race)
            scheduler.admit(key, race)
        if self.solver and (order.problem or not order.cube):
            scheduler.past, self.solver = self.shares(with_members=False), None
        if order.problem:
            self.solver = self.solver_for(order.problem)
        for key, members in order.members.items():
            scheduler.past = summed([*scheduler.past, *scheduler.races[key].hold(members)])
        for view in order.views:
            self.parts[view.key].adopt(view)
        if before != self.held():
            release_memory()

    def heads(self) -> dict[Name, Runner]:
        """A member may have a second run on an earlier view. The one that counts most stands for both."""
        runners = [(key, runner) for key, race in self.scheduler.races.items() for runner in race.runners]
        runners.sort(key=lambda pair: (pair[1].state == UNFINISHED, pair[1].weight))
        return {(key, runner.origin.name): runner for key, runner in runners}

    def held(self) -> list[int]:
        return [id(self.solver), *map(id, self.scheduler.active())]

    def solver_for(self, problem: Problem) -> CubeSolver:
        runner = self.heads().get(problem.name)
        if runner and self.fingerprint(problem.name[0], runner) == problem.fingerprint:
            return CubeSolver(problem, runner.engine, runner.memory)
        return CubeSolver(problem, None, 0)

    def answer(self, key: int, outcome: Outcome) -> Answer:
        return Answer(key, outcome._replace(verdict=UNKNOWN), *self.parts[key].packed(outcome.verdict))

    def work_on_members(self, until: float, ceiling: int) -> Answer | None:
        scheduler = self.scheduler
        while scheduler.active():
            key = scheduler.queue[0]
            if (runner := scheduler.races[key].next_runner()) is None:
                scheduler.queue.rotate(-1)
                continue
            self.announce((key, runner.origin.name))
            if (found := scheduler.turn()) is not None:
                return self.answer(*found)
            if (
                self.failures
                or runner.state != UNFINISHED
                or perf_counter() > until
                or resident_bytes() > ceiling
            ):
                break
        return None

    def work_on_cube(self, order: Order) -> CubeReport | None:
        solver = self.solver
        assert solver is not None and order.cube is not None
        self.announce(None)
        report = solver.work(order.cube, order.seconds, self.budget.ceiling(solver.memory))
        if report.parcel is None and self.budget.is_short(solver.memory):
            fits = solver.life > SHORT_LIFE
            self.failures.append(Share(solver.name, 0, RESTARTED if fits else DROPPED))
            return solver.shrink() or report
        return report

    def fingerprint(self, key: int, runner: Runner) -> bytes:
        return self.parts[key].fingerprint(runner.view) if runner.engine and runner.view is not None else b""

    def standing(self, key: int, runner: Runner) -> Standing:
        incremental = isinstance(runner.engine, IncrementalEngine) and runner.engine.keeps_learning
        return Standing(runner.state, runner.weight, self.fingerprint(key, runner), incremental)

    def engines(self) -> Engines:
        """Those that give and take lemmas."""
        found = [
            (self.fingerprint(key, runner), runner.engine)
            for key, race in self.scheduler.races.items()
            for runner in race.runners
            if runner.engine and runner.state == UNFINISHED
        ]
        if self.solver and self.solver.on_whole:
            found.append((self.solver.problem.fingerprint, self.solver.on_whole))
        return [
            (f, engine) for f, engine in found if isinstance(engine, IncrementalEngine) and engine.has_lemmas
        ]

    def shares(self, with_members: bool = True) -> tuple[Share, ...]:
        shares = self.scheduler.shares() if with_members else self.scheduler.past
        if self.solver and self.solver.seconds:
            return summed([*shares, Share(self.solver.name, self.solver.seconds, UNFINISHED)])
        return shares
