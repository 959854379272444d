"""A worker: carries out the scheduler's orders, with its own members and at most one cube at a time."""

from __future__ import annotations

from functools import cached_property
from time import perf_counter
from typing import TYPE_CHECKING

from circuit.interleave import Turns
from engines import tunables
from engines.contract import Engine, IncrementalEngine
from engines.outcome import UNFINISHED, Share, furthest, summed
from engines.portfolio.memory import DROPPED, RESTARTED, Budget
from engines.portfolio.race import Answer, Race
from engines.portfolio.run import Run, progress_of
from engines.processes import Send
from engines.watchdog import release_memory, resident_bytes
from engines.workers.messages import (
    ON_CUBE,
    Account,
    CubeOrder,
    CubeProblem,
    CubeReport,
    Order,
    PartOrder,
    PartReport,
    Report,
    Room,
    Standing,
)
from engines.workers.shared_views import SharedViews

if TYPE_CHECKING:
    from engines.workers.cube_solver import CubeSolver
    from engines.workers.exchange import Engines, Exchange

WORTH_RELEASING = 8 << 20  # bytes


class Worker:
    def __init__(self, announce: Send = lambda _: None) -> None:
        """It announces whose turn it is, so that the scheduler knows whom to blame for a crash."""
        self.announce = announce
        self.races: dict[int, Race] = {}
        self.shared: dict[int, SharedViews] = {}
        self.solver: CubeSolver | None = None
        self.turns = Turns[int | None]()  # of the races by their keys, and of the cube
        self.budget = Budget(0)
        self.released = resident_bytes()  # when what had been freed was last given back
        self.past: tuple[Share, ...] = ()
        self.failures: list[Share] = []

    @cached_property
    def exchange(self) -> Exchange:
        from engines.workers.exchange import Exchange

        return Exchange()

    def work(self, order: Order, room: Room) -> Report:
        size = resident_bytes()
        self.budget.limit, self.budget.growth = max(1, size + room.spare), room.growth
        self.follow(order, room)
        if order.news:
            self.exchange.take(order.news, self.engines())
        answers: dict[int, Answer] = {}
        cube, seconds = None, 0.0
        stops = any(part.wanted for part in order.parts.values())
        while self.turns and not stops:
            if (key := self.turns.next()) is None:
                assert order.cube is not None
                start, cube = perf_counter(), self.work_on_cube(order.cube, order.seconds - seconds)
                spent, weight, stops = perf_counter() - start, order.cube.share, True
            else:
                spent, stops = self.work_on_race(key, answers)
                weight = (1 - order.cube.share if order.cube else 1) / len(self.races)
            self.turns.charge(key, spent, max(weight, 1e-6))
            seconds += spent
            stops |= seconds >= order.seconds or resident_bytes() > size + room.growth
        shares = order.news is not None
        return Report(
            seconds=seconds,
            parts={
                key: self.report(key, part, answers.get(key), shares) for key, part in order.parts.items()
            },
            cube=cube,
            news=order.news and self.exchange.give(self.engines(), order.news, seconds),
            account=self.account(),
        )

    def follow(self, order: Order, room: Room) -> None:
        """Holds exactly the order's parts, members and cube."""
        before = {self.solver, *self.active()}
        for key in [key for key in self.races if key not in order.parts or order.parts[key].new]:
            self.retire(self.races.pop(key).hold([]))
            del self.shared[key]
            self.turns.leave(key)
        for key, part in order.parts.items():
            if part.new:
                race = self.races[key] = part.new.race or Race(part.new.part)
                self.shared[key] = SharedViews(race)
                for run in race.runs.values():  # an earlier worker has reported these seconds
                    run.seconds, run.born = 0, run.born - run.seconds
        if self.solver and (order.cube is None or order.cube.new):
            self.retire(self.solver.shares())
            self.solver = None
        if order.cube and order.cube.new:
            self.solver = self.new_solver(order.cube.new, order)
        for key, part in order.parts.items():
            race = self.races[key]
            self.budget.margin = room.caution * race.settings.number(tunables.MARGIN)
            self.retire(race.hold(part.members))
            if part.best:
                self.shared[key].adopt(part.best)
        for each, has_work in [*((key, race.turns) for key, race in self.races.items()), (None, self.solver)]:
            (self.turns.join if has_work else self.turns.leave)(each)
        if before - {self.solver, *self.active(), None}:
            release_memory()

    def new_solver(self, problem: CubeProblem, order: Order) -> CubeSolver:
        """It takes over the engine of a member that leaves for the cubes. Two never use one engine."""
        from engines.workers.cube_solver import CubeSolver

        name, race = problem.member.name, self.races.get(problem.key)
        run = race.runs.get(name) if race else None
        if run is None or any(member.name == name for member in order.parts[problem.key].members):
            return CubeSolver(problem)
        if self.fingerprint(problem.key, run) != problem.fingerprint:
            return CubeSolver(problem)
        engine = run.take_engine()
        assert isinstance(engine, Engine)
        return CubeSolver(problem, engine, run.memory)

    def retire(self, shares: list[Share]) -> None:
        if shares:
            self.past = summed([*self.past, *shares])

    def active(self) -> list[Run]:
        return [run for race in self.races.values() for run in race.turns.times]

    def largest(self) -> int:
        return max((run.memory for run in self.active()), default=0)

    def work_on_race(self, key: int, answers: dict[int, Answer]) -> tuple[float, bool]:
        """One turn: its seconds, and whether there is news. A member is charged what the process grows by."""
        race = self.races[key]
        run, spent, size = race.next_run(), race.spent, resident_bytes()
        self.announce((key, run.member.name))
        if answer := race.turn(run, self.budget.ceiling(self.largest())):
            answers[key] = answer
            return race.spent - spent, True
        run.memory = max(0, run.memory + resident_bytes() - size)
        if run.state.startswith("failed"):
            self.failures.append(Share(run.name, run.seconds, run.state))
        if share := race.limit_growth(run):
            self.retire([share])
        has_grown = resident_bytes() > self.released + max(WORTH_RELEASING, self.released // 8)
        if share or has_grown or (run.state != UNFINISHED and run.memory > WORTH_RELEASING):
            release_memory()
            self.released = resident_bytes()
        if self.budget.is_short(self.largest()):
            self.relieve()
        return race.spent - spent, bool(self.failures) or run.state != UNFINISHED

    def relieve(self) -> None:
        """The largest member gives way."""
        if run := max(self.active(), key=lambda each: each.memory, default=None):
            race, name = next(race for race in self.races.values() if run in race.turns.times), run.name
            if state := race.give_way(run):
                self.failures.append(Share(name, 0, state))
                self.retire([Share(name, 0, state)])
                release_memory()

    def work_on_cube(self, order: CubeOrder, seconds: float) -> CubeReport:
        solver = self.solver
        assert solver is not None
        assert all(run.engine is None or run.engine is not solver.engine for run in self.active())
        self.announce(ON_CUBE)
        self.budget.margin = max(self.budget.margin, solver.problem.settings.number(tunables.MARGIN))
        report = solver.work(order.task, seconds, self.budget.ceiling(solver.memory))
        if report.verdict is None and self.budget.is_short(solver.memory):
            fits = solver.life > solver.problem.settings.number(tunables.SHORT_LIFE)
            self.failures.append(Share(solver.name, 0, RESTARTED if fits else DROPPED))
            return solver.shrink() or report
        return report

    def report(self, key: int, order: PartOrder, answer: Answer | None, shares: bool) -> PartReport:
        race, shared = self.races[key], self.shared[key]
        standings, wanted = {}, {}
        for name, run in race.runs.items():
            fingerprint = self.fingerprint(key, run) if shares else b""
            incremental = isinstance(run.engine, IncrementalEngine)
            standings[name] = Standing(run.state, run.weight, fingerprint, incremental)
            if name in order.wanted and fingerprint and run.view:
                wanted[name] = shared.export(run.view)
        offer = shared.offer() if shares else None
        return PartReport(standings=standings, error=race.error, offer=offer, wanted=wanted, answer=answer)

    def fingerprint(self, key: int, run: Run) -> bytes:
        return self.shared[key].fingerprint(run.view) if isinstance(run.engine, Engine) and run.view else b""

    def engines(self) -> Engines:
        """Those that give and take lemmas."""
        runs = ((key, run) for key, race in self.races.items() for run in race.turns.times)
        found = [(self.fingerprint(key, run), run.engine) for key, run in runs]
        if self.solver:
            found.append((self.solver.problem.fingerprint, self.solver.on_whole))
        return [(f, each) for f, each in found if isinstance(each, IncrementalEngine) and each.has_lemmas]

    def account(self) -> Account:
        active, failures, self.failures = self.active(), self.failures, []
        shares = [*self.past, *(share for race in self.races.values() for share in race.shares())]
        leader = (0.0, "")
        if heaviest := max(active, key=lambda run: run.weight, default=None):
            leader = heaviest.weight, progress_of(heaviest.name, heaviest.engine)
        if self.solver:
            shares += self.solver.shares()
            leader = max(leader, (self.solver.weight, progress_of(self.solver.name, self.solver.engine)))
        reached = furthest(run.reached for race in self.races.values() for run in race.runs.values())
        return Account(summed(shares), leader, tuple(reached.items()), failures)
