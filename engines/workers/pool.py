"""Workers as child processes on this machine, under one memory limit for all of them together."""

import os
import sys
from collections.abc import Collection
from time import monotonic

from engines.processes import Link, Task, first_ready, memory_of
from engines.watchdog import resident_bytes
from engines.workers.messages import ON_CUBE, Lost, Name, Order, Report, Room
from engines.workers.worker import Worker

SHORTEST_SLICE = 0.05  # seconds
SLICE_PER_WORKER = 0.005
LOOK_EVERY = 0.02  # seconds between looks at the memory
SMALLEST_WORKER = 48 << 20  # bytes: fewer workers start where each would have less
MOST_CAUTION = 5


def serve(link: Link, order: Order, room: Room) -> None:
    worker = Worker(link)
    while True:
        link(worker.work(order, room))
        order, room = link.wait()


class Process:
    """One worker. It starts with its first order, which a fork hands over as it is."""

    def __init__(self, order: Order, room: Room, limit: int) -> None:
        self.child = Task(serve, (order, room), limit)
        self.running: Name | None = None
        self.last: Name | None = None  # to have had a turn. What it took may be noticed only afterwards.

    def tell(self, order: Order, room: Room) -> None:
        held = {(key, member.name) for key, part in order.parts.items() for member in part.members}
        if self.last not in held and not (order.cube and self.last == ON_CUBE):
            self.last = None
        self.running = None
        self.child.tell((order, room))

    def receive(self) -> Report | Lost | None:
        try:
            value = self.child.receive()
        except Exception as error:
            return Lost(error, self.last if isinstance(error, MemoryError) else self.running)
        if isinstance(value, Report):
            return value
        self.running = self.last = value
        return None

    def kill(self) -> Lost:
        """For its memory. The pipe is read to its end, as whose turn it is may still be in there."""
        self.child.kill()
        while not isinstance(news := self.receive(), Lost):
            pass
        return news


def shared_bytes(pid: int) -> int:
    """By how much the resident size overstates a process's part, as forked ones have pages in common."""
    try:
        with open(f"/proc/{pid}/smaps_rollup") as file:
            kilobytes = dict(line.split()[:2] for line in file)
        return int(kilobytes["Rss:"]) - int(kilobytes["Pss:"]) << 10
    except (OSError, KeyError):
        return 0


class LocalPool:
    def __init__(self, jobs: int, limit: int) -> None:
        """A limit of 0 bytes is none."""
        self.limit, self.caution = limit, 1
        count = max(1, min(jobs, (limit - resident_bytes()) // SMALLEST_WORKER)) if limit else jobs
        self.names = [str(number) for number in range(count)]
        self.processes: dict[str, Process] = {}
        self.shared: dict[int, int] = {}
        self.shared_until = self.looked = 0.0
        self.used = 0

    def workers(self) -> Collection[str]:
        return self.names

    def shortest_slice(self) -> float:
        return max(SHORTEST_SLICE, SLICE_PER_WORKER * len(self.names))

    def sizes(self) -> dict[int, int]:
        """The bytes of each process, with this one. What they share is slow to find, and so kept a while."""
        pids, now = [os.getpid(), *(process.child.pid for process in self.processes.values())], monotonic()
        sizes = {pid: memory_of(pid) for pid in pids}
        if now > self.shared_until:
            self.shared = {pid: shared_bytes(pid) for pid in pids}
            self.shared_until = now + max(0.25, 100 * (monotonic() - now))
        sizes = {pid: size - self.shared.get(pid, 0) for pid, size in sizes.items()}
        self.used, self.looked = sum(sizes.values()), now
        return sizes

    def memory(self) -> int:
        return sum(self.sizes().values())

    def room(self) -> Room:
        spare = self.limit - self.memory() if self.limit else sys.maxsize // 2
        return Room(spare, spare // (2 * len(self.names)), self.caution)

    def submit(self, worker: str, order: Order) -> None:
        if worker in self.processes:
            self.processes[worker].tell(order, self.room())
        else:
            self.processes[worker] = Process(order, self.room(), self.limit)
            pid = self.processes[worker].child.pid
            self.shared[pid] = resident_bytes(pid)

    def next_report(self, seconds: float) -> tuple[str, Report | Lost] | None:
        deadline = monotonic() + seconds
        workers = {process.child: name for name, process in self.processes.items()}
        while True:
            if self.limit and monotonic() > self.looked + LOOK_EVERY / 2 and (victim := self.over_limit()):
                return self.end(victim, self.processes[victim].kill())
            child = first_ready(workers, min(deadline, monotonic() + LOOK_EVERY))
            if child is None and monotonic() >= deadline:
                return None
            if child is not None and (news := self.processes[workers[child]].receive()) is not None:
                name = workers[child]
                self.processes[name] = self.processes.pop(name)  # others are heard first next time
                return self.end(name, news) if isinstance(news, Lost) else (name, news)

    def over_limit(self) -> str | None:
        """The largest worker, if all together hold too much."""
        if self.memory() > self.limit:
            self.shared_until = 0
            if sum((sizes := self.sizes()).values()) > self.limit:
                return max(self.processes, key=lambda n: sizes[self.processes[n].child.pid], default=None)
        return None

    def end(self, worker: str, loss: Lost) -> tuple[str, Lost]:
        self.processes.pop(worker).child.close()
        self.shared_until = 0
        if isinstance(loss.error, MemoryError):  # members must give way sooner
            self.caution = min(2 * self.caution, MOST_CAUTION)
        return worker, loss

    def dismiss(self, worker: str) -> None:
        self.names.remove(worker)
        if worker in self.processes:
            self.end(worker, Lost())

    def close(self) -> None:
        for process in self.processes.values():  # all at once: a large one takes a while to end
            process.child.kill()
        while self.processes:
            self.processes.popitem()[1].child.close()
