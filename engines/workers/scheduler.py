"""The one scheduler: gives each worker of a pool its next order, and takes in its report.

A run begins with the pool of one, so an easy problem starts no process. Members are dealt out by weight. A
worker that has too little to do takes a member from one that has too much, or else cubes of the member that
is due more cores than it has.
"""

from collections.abc import Callable, Mapping

from circuit.steps import Steps
from engines import tunables
from engines.outcome import UNFINISHED, Outcome, Share, Status, furthest, summed
from engines.portfolio.memory import DROPPED, RESTARTED, Budget, failed_by
from engines.portfolio.plan import Member
from engines.portfolio.race import STEP, Part
from engines.portfolio.traits import Problem
from engines.processes import start_method
from engines.settings import Settings
from engines.watchdog import release_memory
from engines.workers.allotment import Allotment
from engines.workers.inline import InlinePool
from engines.workers.messages import (
    ON_CUBE,
    Lost,
    NewPart,
    Order,
    PartOrder,
    PartReport,
    Pool,
    Report,
)
from engines.workers.monitor import Monitor
from engines.workers.relay import Relay
from engines.workers.resources import Resources
from engines.workers.splitting import Splitter
from engines.workers.state import OpenPart, Placement, WorkerState

Plan = Callable[[Problem], tuple[Part, list[Member]]]
LONGEST_SLICE = 1.0  # seconds
WAIT = 0.1
CHEAP_TO_LOSE = 3.0  # seconds of work. A worker that is not forked starts its members anew.
MOST_LOSSES = 2  # of processes, by one member; twice as many if it is the last
MOST_CUBE_LOSSES = 3


class Scheduler:
    def __init__(self, settings: Settings, resources: Resources) -> None:
        self.settings, self.resources = settings, resources
        self.pool: Pool = InlinePool(resources.memory)
        self.may_move_out = settings.proof is None  # its engine may hold an open file
        if resources.pool and self.may_move_out:
            self.pool, self.may_move_out = resources.pool, False
        self.monitor, self.relay = Monitor(resources), Relay()
        self.parts: dict[int, OpenPart] = {}
        self.workers: dict[str, WorkerState] = {}
        self.splitter = Splitter(self.workers)
        self.past: tuple[Share, ...] = ()
        self.reached: dict[str, int] = {}
        self.losses = 0  # that were no member's fault
        self.spent = 0.0  # seconds, by one worker on average

    def first(self, problems: Mapping[int, Problem], plan: Plan) -> Steps[tuple[int, Outcome]]:
        """Works on these until one is decided or given up. Work on a key goes on if it is asked for again."""
        for key in self.parts.keys() - problems.keys():
            self.withdraw(key)
        for key in sorted(problems.keys() - self.parts.keys(), reverse=True):
            self.parts[key] = OpenPart(key, *plan(problems[key]))
        found, began = None, self.spent
        while found is None:
            if self.may_move_out and self.needs_processes(self.spent - began):
                self.move_out()
            before, found = self.spent, self.step()
            self.monitor.update(self.status)
            yield int((self.spent - before) / STEP)
        self.withdraw(found[0])
        self.monitor.answer(found[1])
        return found

    def needs_processes(self, seconds: float) -> bool:
        """On one core too when memory gets short: a member that passes the limit ends its process."""
        if not Budget(self.resources.memory).is_ample():
            return start_method() == "fork" or self.spent < CHEAP_TO_LOSE
        alone = self.settings.number(tunables.ALONE) * min(len(self.parts), 3)
        return self.resources.jobs > 1 and seconds >= alone

    def move_out(self) -> None:
        """From the pool of one to processes. Forked ones go on where its worker has stopped."""
        from engines.workers.pool import LocalPool

        assert isinstance(self.pool, InlinePool)
        worker = self.pool.worker
        for key in self.parts.keys() & worker.races.keys():
            part, race = self.parts[key], worker.races[key]
            part.new = NewPart(part.part, race)
            if race.views.offered:
                part.best = worker.shared[key].export(race.views.offered)
        for name in list(self.workers):
            self.remove(name)
        self.pool, self.may_move_out = LocalPool(self.resources.jobs, self.resources.memory), False

    def close(self) -> None:
        self.pool.close()
        self.monitor.finish(self.status)

    def withdraw(self, key: int) -> None:
        """What workers still report on the part is ignored."""
        for placement in self.parts.pop(key).placements.values():
            self.splitter.stop(placement)
        for state in self.workers.values():
            state.parts.pop(key, None)

    def allotment(self) -> Allotment:
        unfinished = [each for part in self.parts.values() for each in part.unfinished()]
        return Allotment(unfinished, self.workers, self.settings)

    def step(self) -> tuple[int, Outcome] | None:
        """A part and its outcome, once it is decided or all its members have ended."""
        for key, part in self.parts.items():
            if not part.unfinished():
                if part.error:
                    raise part.error
                return key, Outcome()
        self.update_workers()
        allotment = self.allotment()
        allotment.deal()
        for worker, state in self.workers.items():
            if not state.busy:
                self.give_order(worker, state, allotment)
        for part in self.parts.values():
            if part.new.race and part.new.race.runs:  # they have moved; later forks inherit only the views
                part.new.race.hold([])
                release_memory()
        if (news := self.pool.next_report(WAIT)) is None:
            return None
        worker, report = news
        self.workers[worker].busy = False
        if isinstance(report, Lost):
            self.lose(worker, report)
            return None
        return self.receive(worker, report)

    def update_workers(self) -> None:
        present = self.pool.workers()
        for worker in [w for w, state in self.workers.items() if w not in present and not state.busy]:
            self.lose(worker, Lost())
        for worker in present:
            if worker not in self.workers:
                self.workers[worker] = WorkerState()

    def give_order(self, worker: str, state: WorkerState, allotment: Allotment) -> None:
        is_alone = isinstance(self.pool, InlinePool)
        cube = None
        if not is_alone:
            allotment.rebalance(worker)
            cube = self.splitter.order(worker, state, allotment)
        keys = dict.fromkeys([*state.parts, *(each.key for each in allotment.held_by(worker))])
        if cube is None and not allotment.held_by(worker):
            return
        seconds = min(self.settings.number(tunables.TURN_SHARE) * self.spent, LONGEST_SLICE)
        order = Order(
            seconds=max(seconds, self.pool.shortest_slice()),
            parts={key: self.part_order(worker, state, key) for key in keys},
            cube=cube,
            news=None if is_alone else self.relay.news_for(worker),
        )
        state.busy = True
        state.loaded = state.splitting.cubes if cube and state.splitting else None
        self.pool.submit(worker, order)

    def part_order(self, worker: str, state: WorkerState, key: int) -> PartOrder:
        """A member that has ended stays with its worker, which starts it again on a better view."""
        part = self.parts[key]
        own = [each for each in part.placements.values() if each.worker == worker]
        order = PartOrder(
            members=[each.member for each in own],
            new=None if key in state.parts else part.new,
            best=None if state.parts.get(key) is part.best else part.best,
            wanted=[each.name for each in own if each.wanted and each.fingerprint],
        )
        state.parts[key] = part.best
        return order

    def receive(self, worker: str, report: Report) -> tuple[int, Outcome] | None:
        state = self.workers[worker]
        state.account = report.account
        self.spent += report.seconds / len(self.workers)
        self.reached = furthest([self.reached, dict(report.account.reached)])
        for failure in report.account.failures:
            self.monitor.failure(failure)
        if report.news:
            self.relay.take(worker, report.news)
        for key in report.parts.keys() & state.parts.keys():
            self.receive_part(worker, key, report.parts[key])
        for key in report.parts.keys() & state.parts.keys():
            if answer := report.parts[key].answer:
                return key, self.parts[key].outcome(answer)
        if (split := state.splitting) and report.cube:
            if answer := self.splitter.receive(worker, split, report.cube):
                return split.key, self.parts[split.key].outcome(answer)
            if any(failure.state == DROPPED for failure in report.account.failures):
                self.thin_out(worker, split)
        return None

    def receive_part(self, worker: str, key: int, report: PartReport) -> None:
        part = self.parts[key]
        part.error = report.error or part.error
        is_behind = self.workers[worker].parts[key] is not part.best
        for name, standing in report.standings.items():
            if (placement := part.placements[name]).worker != worker:
                continue
            placement.state, placement.weight, placement.fingerprint, placement.incremental = standing
            if is_behind:
                self.follow_best(placement)
            if placement.state != UNFINISHED:
                self.splitter.stop(placement)
            elif placement.wanted and placement.fingerprint and name in report.wanted:
                self.splitter.start(placement, report.wanted[name], part.part.settings)
        offer = report.offer
        if offer and (part.best is None or offer.merit.beats(part.best.merit, self.settings)):
            part.best = offer
            for placement in part.placements.values():
                self.follow_best(placement)

    def follow_best(self, placement: Placement) -> None:
        """A member on the best view is about to start again on a better one."""
        if placement.member.on_best and placement.member.solves and not placement.state.startswith("failed"):
            placement.state, placement.fingerprint = UNFINISHED, b""
            self.splitter.stop(placement)

    def thin_out(self, worker: str, placement: Placement) -> None:
        """Too many engines are on cubes for the memory. The others get this worker's."""
        if len(self.workers) > 1 and not self.allotment().held_by(worker):
            self.remove(worker)
            self.pool.dismiss(worker)
        else:
            self.splitter.stop(placement, for_good=True)

    def lose(self, worker: str, loss: Lost) -> None:
        """The member whose turn it was takes the blame. The worker's other members start again."""
        loaded, blamed = self.workers[worker].loaded, loss.running
        if on_cube := blamed == ON_CUBE:
            blamed = (loaded.problem.key, loaded.problem.member.name) if loaded else None
        self.remove(worker)
        if loss.error is None:
            if worker not in self.pool.workers():
                self.monitor.failure(
                    Share("", 0, f"the worker {worker} was lost, and others take over its work")
                )
            return
        if blamed is None or blamed[0] not in self.parts:
            self.losses += 1
            if self.losses > len(self.workers) + MOST_LOSSES:
                raise loss.error
            return
        part, state = self.parts[blamed[0]], failed_by(loss.error)
        placement = part.placements[blamed[1]]
        if on_cube:
            placement.cube_losses += 1
            if placement.cube_losses >= MOST_CUBE_LOSSES:
                self.splitter.stop(placement, for_good=True)
        else:
            placement.losses += 1
            is_last = sum(each.member.solves for each in part.unfinished()) == 1
            may_restart = placement.incremental and placement.losses < MOST_LOSSES * (1 + is_last)
            if isinstance(loss.error, MemoryError) and may_restart:
                state = RESTARTED
            else:
                part.error, placement.state = loss.error, state
                placement.move_to(None)
                self.splitter.stop(placement)
        share = Share(placement.name + " on cubes" * on_cube, 0, state)
        self.past = summed([*self.past, share])
        self.monitor.failure(share)

    def remove(self, worker: str) -> None:
        state = self.workers.pop(worker)
        self.past = summed([*self.past, *state.account.shares])
        self.relay.forget(worker)
        if state.splitting and state.splitting.cubes:
            state.splitting.cubes.release(worker)
        for part in self.parts.values():
            for placement in part.placements.values():
                if placement.worker == worker:
                    placement.move_to(None)

    def shares(self) -> tuple[Share, ...]:
        return summed([*self.past, *(s for state in self.workers.values() for s in state.account.shares)])

    def status(self) -> Status:
        searches = [each.cubes for each in self.allotment().placements if each.cubes]
        return Status(
            shares=self.shares(),
            memory=self.pool.memory(),
            leader=max((state.account.leader for state in self.workers.values()), default=(0, ""))[1],
            cubes=sum(search.done for search in searches),
            covered=max((search.tree.covered() for search in searches), default=0),
            workers=() if isinstance(self.pool, InlinePool) else tuple(map(self.work_of, self.workers)),
            reached=tuple(self.reached.items()),
        )

    def work_of(self, worker: str) -> str:
        places = {key: f" on part {n}" * (len(self.parts) > 1) for n, key in enumerate(self.parts, 1)}
        work = [each.name + places[each.key] for each in self.allotment().held_by(worker)]
        split = self.workers[worker].splitting
        if split and split.cubes and (cube := split.cubes.running.get(worker)):
            path = "".join("10"[literal & 1] for literal in cube.literals())
            work.append(f"{split.name}{places[split.key]} on the cube {path or 'of no literals'}")
        return "; ".join(work) or "waiting"
