"""Workers on a Dask cluster: one for each thread, as a child process that lasts from one task to the next.

A task is one order, and is bound to the machine that holds the worker. Between tasks nothing runs, so a
worker that gets no order for a while takes its client for dead, and is ended.
"""

import os
import sys
import threading
import uuid
from collections.abc import Collection, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager
from time import monotonic

from engines.processes import Crash, first_ready, memory_of
from engines.watchdog import resident_bytes
from engines.workers.messages import Lost, Order, Report, Room
from engines.workers.pool import MOST_CAUTION, Process
from qcir.cluster.connection import Cluster, KillsWorkers, Task, cancellation, connect, memory_share

SHORTEST_SLICE = 0.5  # seconds
SLICE_PER_WORKER = 0.005
PATIENCE = 15.0  # seconds that a worker waits for its next order
POLL = 0.05

# On each Dask worker: the processes that are between two orders, and the timers that will end them.
WAITING: dict[tuple[str, str], tuple[Process, threading.Timer]] = {}


def carry_out(name: tuple[str, str], order: Order, is_first: bool, caution: float) -> Report | Lost:
    """The task. `name` is that of the run and of the worker."""
    cancelled, limit = cancellation(), memory_share()
    process, timer = WAITING.pop(name, (None, None))
    if timer:
        timer.cancel()
    if process is None and not is_first:
        return Lost()
    spare = limit - memory_of(process.child.pid if process else os.getpid()) if limit else sys.maxsize // 2
    room, news = Room(spare, spare // 2, caution), None
    if process is None:
        process = Process(order, room, limit)
    else:
        process.tell(order, room)
    try:
        while news is None and not cancelled():
            if first_ready([process.child], monotonic() + POLL):
                news = process.receive()
    finally:
        if isinstance(news, Report):
            timer = threading.Timer(PATIENCE, end_waiting, name)
            timer.daemon, WAITING[name] = True, (process, timer)
            timer.start()
        else:
            process.child.close()
    return news or Lost()


def end_waiting(run: str, worker: str | None = None) -> None:
    for name in [name for name in list(WAITING) if name[0] == run and worker in (None, name[1])]:
        if found := WAITING.pop(name, None):
            found[1].cancel()
            found[0].child.close()


class DaskPool:
    def __init__(self, cluster: Cluster) -> None:
        self.cluster, self.run = cluster, uuid.uuid4().hex
        self.running: dict[Task, str] = {}
        self.started: set[str] = set()
        self.dismissed: set[str] = set()
        self.caution = 1
        self.census: dict[str, int] | None = None
        self.addresses: dict[str, str] = {}  # of each worker's Dask worker

    def workers(self) -> Collection[str]:
        if (census := self.cluster.census()) is not self.census:
            self.census = census
            names = ((f"{address}/{n}", address) for address, count in census.items() for n in range(count))
            self.addresses = {name: address for name, address in names if name not in self.dismissed}
            self.started &= {*self.addresses, *self.running.values()}
        return self.addresses.keys()

    def shortest_slice(self) -> float:
        return max(SHORTEST_SLICE, SLICE_PER_WORKER * len(self.addresses))

    def memory(self) -> int:
        return resident_bytes()

    def submit(self, worker: str, order: Order) -> None:
        arguments = (self.run, worker), order, worker not in self.started, self.caution
        self.running[self.cluster.submit(carry_out, *arguments, on=self.addresses[worker])] = worker
        self.started.add(worker)

    def next_report(self, seconds: float) -> tuple[str, Report | Lost] | None:
        task = next((task for task, worker in self.running.items() if worker not in self.addresses), None)
        news: Report | Lost = Lost()
        if task is not None:
            task.cancel()
        elif (task := self.cluster.next_ended(self.running, seconds)) is None:
            return None
        else:
            try:
                news = self.fetch(task)
            except KillsWorkers as reason:
                news = Lost(Crash(str(reason)), None)
        worker = self.running.pop(task)
        if isinstance(news, Lost):
            self.started.discard(worker)
            if isinstance(news.error, MemoryError):
                self.caution = min(2 * self.caution, MOST_CAUTION)
        return worker, news

    def fetch(self, task: Task) -> Report | Lost:
        """A result can die with its worker. Dask would then wait for ever to run the task there again."""
        thread = ThreadPoolExecutor(1)
        fetching: Future[Report | Lost] = thread.submit(self.cluster.result, task)
        thread.shutdown(wait=False)
        while not wait([fetching], POLL).done:
            if self.running[task] not in self.workers():
                task.cancel()
                return Lost()
        return fetching.result()

    def dismiss(self, worker: str) -> None:
        self.dismissed.add(worker)
        del self.addresses[worker]

    def close(self) -> None:
        """Cancels the tasks, and ends the workers that are between two. It can then serve another problem."""
        for task in self.running:
            task.cancel()
        self.running.clear()
        if self.started:
            self.cluster.call_everywhere(end_waiting, self.run)
        self.started.clear()
        self.run = uuid.uuid4().hex  # a task that ends late may still leave a worker with the old problem


@contextmanager
def dask_pool(address: str, wanted: int = 1) -> Iterator[DaskPool]:
    """An adaptive cluster is asked for the `wanted` number of threads."""
    with connect(address) as cluster, closing(DaskPool(cluster)) as pool:
        cluster.wanted = wanted
        yield pool
