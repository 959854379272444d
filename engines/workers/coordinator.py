"""Gives each worker its next order, and takes in its report.

Members are dealt out by weight, the most different ones first. A worker that has too little to do takes a
member from one that has too much, or else cubes of the member that deserves more cores than it has.
"""

from collections.abc import Callable, Iterable
from time import monotonic

from circuit.errors import TooLarge
from circuit.verdict import UNKNOWN, Want
from engines.outcome import UNFINISHED, Outcome, Share, Status, summed
from engines.portfolio.members import PREPROCESS
from engines.portfolio.memory import DROPPED, RESTARTED, failed_by
from engines.portfolio.race import Race
from engines.watchdog import release_memory
from engines.workers.allotment import Entry, cube_share, deal, member_to_split, rebalance
from engines.workers.conquer import Conquest
from engines.workers.cubes import Cube
from engines.workers.messages import Answer, Lost, Name, Order, Pool, Report, SharedView, Standing
from engines.workers.parts import OpenPart, follows_best
from engines.workers.relay import Relay

SLICE_SHARE = 0.02  # of the time so far
LONGEST_SLICE = 1.0  # seconds
WAIT = 0.1
FEW_WORKERS = 3  # with more, a member that is split also goes on with the whole formula
MOST_LOSSES = 2  # of processes, by one member; twice as many if it is the last
MOST_CUBE_LOSSES = 3


class Seat:
    """What the coordinator knows of a worker."""

    def __init__(self) -> None:
        self.busy = False
        self.parts: dict[int, SharedView | None] = {}  # that it has, with the best view that it was sent
        self.answers: dict[int, Answer] = {}  # that it is to carry back
        self.conquest: Conquest | None = None  # that it helps with
        self.loaded: Conquest | None = None  # whose problem it holds
        self.cube: Cube | None = None  # that its last order was to work on
        self.lead = 0.0  # by how many seconds its cubes are ahead of their share
        self.shares: tuple[Share, ...] = ()
        self.leader = (0.0, "")


class Coordinator:
    def __init__(self, pool: Pool, on_failure: Callable[[Share], None]) -> None:
        self.pool, self.on_failure = pool, on_failure
        self.parts: dict[int, OpenPart] = {}
        self.seats: dict[str, Seat] = {}
        self.relay = Relay()
        self.past: tuple[Share, ...] = ()
        self.losses = 0  # that were no member's fault
        self.started = monotonic()

    @property
    def entries(self) -> list[Entry]:
        return [entry for part in self.parts.values() for entry in part.entries.values()]

    def entry(self, name: Name | None) -> Entry | None:
        return self.parts[name[0]].entries.get(name[1]) if name and name[0] in self.parts else None

    def admit(self, key: int, race: Race) -> None:
        self.parts[key] = OpenPart(key, race)

    def keep(self, keys: Iterable[int]) -> set[int]:
        """Gives up all other parts, and returns those that are left."""
        for key in self.parts.keys() - keys:
            self.withdraw(key)
            del self.parts[key]
        return set(self.parts)

    def withdraw(self, key: int) -> None:
        """From all workers. What they still report on it is ignored."""
        for entry in self.parts[key].entries.values():
            self.end_conquest(entry)
            entry.worker, entry.fingerprint = None, b""
        for seat in self.seats.values():
            seat.parts.pop(key, None)
            seat.answers.pop(key, None)

    def retire(self, entry: Entry, state: str) -> None:
        self.end_conquest(entry)
        del self.parts[entry.key].entries[entry.member.name]
        self.parts[entry.key].rest(entry, state)

    def end_conquest(self, entry: Entry, for_good: bool = False) -> None:
        for seat in self.seats.values():
            if seat.conquest is entry.conquest:
                seat.conquest = None
        entry.conquest, entry.wanted, entry.joined = None, False, False
        entry.splittable &= not for_good

    def step(self) -> tuple[int, Outcome] | None:
        """A part and its outcome, once it is decided or all its members have ended."""
        for key, part in self.parts.items():
            if not part.entries:
                if part.error:
                    raise part.error
                return key, Outcome()
        self.call_roll()
        deal(self.entries, list(self.seats))
        for worker, seat in self.seats.items():
            if not seat.busy:
                self.give_order(worker, seat)
        for race in (part.part.race for part in self.parts.values() if self.seats):
            if race and race.runners:  # they have moved, and later workers inherit only the views
                race.hold([])
                release_memory()
        if (news := self.pool.next_report(WAIT)) is None:
            return None
        worker, report = news
        self.seats[worker].busy = False
        if isinstance(report, Lost):
            self.lose(worker, report)
        elif answer := self.receive(worker, report):
            return self.deliver(answer)
        return None

    def call_roll(self) -> None:
        present = self.pool.workers()
        for worker in [w for w, seat in self.seats.items() if w not in present and not seat.busy]:
            self.vacate(worker)
        for worker in present:
            if worker not in self.seats:
                self.seats[worker] = Seat()

    def give_order(self, worker: str, seat: Seat) -> None:
        entries = self.entries
        rebalance(entries, worker)
        self.choose_conquest(worker, seat, entries)
        own, conquest = [entry for entry in entries if entry.worker == worker], seat.conquest
        cube = conquest.cube_for(worker) if conquest else None
        if cube is None and not own and not seat.answers:
            return
        new = {entry.key: self.parts[entry.key].part for entry in own if entry.key not in seat.parts}
        seat.parts |= dict.fromkeys(new)
        bests = {key: self.parts[key].best for key in seat.parts}
        on_cube = cube is not None and (seat.lead <= 0 or not own)
        order = Order(
            max(min(SLICE_SHARE * (monotonic() - self.started), LONGEST_SLICE), self.pool.shortest_slice()),
            new,
            {key: [entry.member for entry in own if entry.key == key] for key in seat.parts},
            [view for key, view in bests.items() if view and view is not seat.parts[key]],
            [entry.name for entry in own if entry.wanted and entry.fingerprint],
            next(iter(seat.answers.values()), None),
            conquest.problem if conquest and cube and seat.loaded is not conquest else None,
            conquest.task(cube) if conquest and cube else None,
            on_cube,
            *self.relay.news_for(worker),
        )
        seat.busy, seat.parts = True, bests
        seat.loaded, seat.cube = conquest if cube else None, cube if on_cube else None
        self.pool.submit(worker, order)

    def choose_conquest(self, worker: str, seat: Seat, entries: list[Entry]) -> None:
        current = next((e for e in entries if seat.conquest and e.conquest is seat.conquest), None)
        entry = member_to_split(entries, worker, len(self.seats), current)
        if entry and entry.conquest is None:
            entry.wanted = True
        elif entry is not current:
            if seat.conquest:
                seat.conquest.release(worker)
            seat.conquest = entry.conquest if entry else None

    def begin_conquest(self, entry: Entry, view: SharedView) -> None:
        entry.wanted, settings = False, self.parts[entry.key].part.settings
        try:
            conquest = entry.conquest = Conquest(entry.member, view, settings, entry.incremental)
        except TooLarge:
            self.end_conquest(entry, for_good=True)
            return
        if entry.incremental and entry.worker is not None and len(self.seats) <= FEW_WORKERS:
            seat = self.seats[entry.worker]
            if entry.fingerprint == conquest.problem.fingerprint and seat.conquest is None:
                conquest.cube_for(entry.worker)
                seat.conquest, entry.joined, entry.worker = conquest, True, None

    def receive(self, worker: str, report: Report) -> Answer | None:
        seat = self.seats[worker]
        seat.shares, seat.leader = report.shares, report.leader
        self.relay.take(worker, report.fingerprints, report.lemmas)
        for failure in report.failures:
            self.on_failure(failure)
        for key in report.errors.keys() & seat.parts.keys():
            self.parts[key].error = report.errors[key]
        for name, standing in report.standings.items():
            if name[0] in seat.parts and (entry := self.entry(name)) and entry.worker == worker:
                self.update(entry, standing, seat)
        for view in report.views:
            if view.key in seat.parts:
                self.take_view(worker, view)
        if report.answer and report.answer.key in seat.parts:
            seat.answers.pop(report.answer.key, None)
            return report.answer
        if seat.conquest is None:
            return None
        share = cube_share(self.entries, worker, len(self.seats))
        seat.lead += report.seconds * (1 - share if seat.cube else -share)
        seat.lead = max(-LONGEST_SLICE, min(seat.lead, LONGEST_SLICE))
        if seat.cube is None or seat.loaded is not seat.conquest or report.cube is None:
            return None
        return self.receive_cube(worker, seat.conquest, seat.cube, report)

    def update(self, entry: Entry, standing: Standing, seat: Seat) -> None:
        state, entry.weight, entry.fingerprint, entry.incremental = standing
        if follows_best(entry) and seat.parts[entry.key] is not self.parts[entry.key].best:
            entry.fingerprint = b""  # it is about to start again on a better view
            state = state if state.startswith("failed") else UNFINISHED
        if state not in (UNFINISHED, "answered"):
            self.retire(entry, state)

    def take_view(self, worker: str, view: SharedView) -> None:
        part = self.parts[view.key]
        part.makers.setdefault(view.fingerprint, worker)
        entry = part.entries.get(view.member)
        if entry and entry.wanted and entry.worker == worker and entry.fingerprint == view.fingerprint:
            self.begin_conquest(entry, view)
        elif not view.member and part.offer(view):
            for entry in filter(follows_best, part.entries.values()):
                self.end_conquest(entry)
                entry.fingerprint = b""

    def receive_cube(self, worker: str, conquest: Conquest, cube: Cube, report: Report) -> Answer | None:
        entry = self.entry(conquest.problem.name)
        assert entry is not None and report.cube is not None
        cube.seconds += report.seconds
        conquest.receive(worker, cube, report.cube)
        if entry.joined:
            entry.weight = report.leader[0]
        if (parcel := conquest.parcel()) is not None:
            self.end_conquest(entry)
            counts = (("cubes", conquest.done), ("workers", len(self.seats)), *report.cube.statistics)
            outcome, view = Outcome(UNKNOWN, f"{entry.member.name} on cubes", counts), conquest.view
            if conquest.problem.settings.want != Want.VALUE:
                return Answer(entry.key, outcome, view.fingerprint, parcel)
            verdict = parcel.verdict.negated() if view.negates else parcel.verdict
            return Answer(entry.key, outcome, b"", parcel._replace(verdict=verdict))
        if conquest.stuck:
            self.end_conquest(entry, for_good=True)
        elif any(failure.state == DROPPED for failure in report.failures):
            self.thin_out(worker, entry)
        return None

    def deliver(self, answer: Answer) -> tuple[int, Outcome] | None:
        """A verdict on a view goes to the worker that has made it, and comes again from there."""
        part = self.parts[answer.key]
        if not answer.view:
            return answer.key, answer.outcome._replace(verdict=answer.parcel.opened(part.part.formula.dag))
        self.seats[part.makers[answer.view]].answers[answer.key] = answer
        return None

    def thin_out(self, worker: str, entry: Entry) -> None:
        """Too many engines are on cubes for the memory. The others get this worker's."""
        if len(self.seats) > 1 and not any(e.worker == worker for e in self.entries):
            self.vacate(worker)
            self.pool.dismiss(worker)
        else:
            self.end_conquest(entry, for_good=True)

    def lose(self, worker: str, loss: Lost) -> None:
        """The member whose turn it was takes the blame. The worker's other members start again."""
        seat, short = self.seats[worker], isinstance(loss.error, MemoryError)
        on_cube = seat.cube is not None
        blamed = seat.loaded.problem.name if on_cube and seat.loaded else loss.running
        entry = self.entry(blamed)
        self.vacate(worker)
        if loss.error is None:
            if worker not in self.pool.workers():
                self.on_failure(Share("", 0, f"the worker {worker} was lost, and others take over its work"))
            return
        if entry is None:
            self.losses += 1
            if self.losses > len(self.seats) + MOST_LOSSES:
                raise loss.error
            return
        name, state = entry.member.name, failed_by(loss.error)
        if on_cube:
            name, entry.cube_losses = f"{name} on cubes", entry.cube_losses + 1
            if entry.cube_losses >= MOST_CUBE_LOSSES:
                self.end_conquest(entry, for_good=True)
        else:
            entry.losses += 1
            alone = sum(e.key == entry.key and e.member.engine != PREPROCESS for e in self.entries) == 1
            if short and entry.incremental and entry.losses < MOST_LOSSES * (1 + alone):
                state = RESTARTED
            else:
                self.parts[entry.key].error = loss.error
                self.retire(entry, state)
        self.past = summed([*self.past, Share(name, 0, state)])
        self.on_failure(Share(name, 0, state))

    def vacate(self, worker: str) -> None:
        seat = self.seats.pop(worker)
        self.past = summed([*self.past, *seat.shares])
        self.relay.forget(worker)
        if seat.conquest:
            seat.conquest.release(worker)
        for entry in self.entries:
            if entry.worker == worker:
                entry.worker, entry.fingerprint = None, b""
        for key, part in self.parts.items():
            lost = part.forget(worker)
            if lost & part.relied_on or key in seat.answers:
                self.withdraw(key)
                part.start_again()
            for entry in part.entries.values():
                if entry.conquest and entry.conquest.view.fingerprint in lost:
                    self.end_conquest(entry)

    def shares(self) -> tuple[Share, ...]:
        return summed([*self.past, *(share for seat in self.seats.values() for share in seat.shares)])

    def status(self) -> Status:
        conquests = [entry.conquest for entry in self.entries if entry.conquest]
        return Status(
            self.shares(),
            self.pool.memory(),
            max((seat.leader for seat in self.seats.values()), default=(0, ""))[1],
            sum(conquest.done for conquest in conquests),
            max((conquest.tree.covered() for conquest in conquests), default=0),
            tuple(self.work_of(worker, seat) for worker, seat in self.seats.items()),
        )

    def work_of(self, worker: str, seat: Seat) -> str:
        entries = [entry for entry in self.entries if entry.worker == worker]
        places = {
            key: f" on part {number}" for number, key in enumerate(self.parts, 1) if len(self.parts) > 1
        }
        work = [entry.member.name + places.get(entry.key, "") for entry in entries]
        if seat.conquest and (cube := seat.conquest.running.get(worker)):
            key, name = seat.conquest.problem.name
            path = "".join("10"[literal & 1] for literal in cube.literals())
            work.append(f"{name}{places.get(key, '')} on the cube {path or 'of no literals'}")
        return "; ".join(work) or "waiting"
