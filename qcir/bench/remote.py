"""Does a campaign's runs on Dask workers. Each task carries its file, so no file system is shared."""

import math
from collections import deque
from collections.abc import Generator

from qcir.bench.runs import Record, Run, execute
from qcir.cluster.connection import KillsWorkers, Task, cancellation, connect


def execute_on_worker(run: Run, content: bytes) -> Record:
    return execute(run, content, cancellation())


def run_on_cluster(waiting: deque[Run], address: str, at_once: int | None) -> Generator[Record, None, None]:
    """The records, as the runs end. Only a few more files than there are threads are under way at a time.

    The caller may add to `waiting` after each record.
    """
    running: dict[Task, Run] = {}
    with connect(address) as cluster:
        while waiting or running:
            cluster.wanted = min(at_once or len(waiting), len(waiting))
            threads = cluster.threads()
            while waiting and len(running) < min(at_once or math.inf, threads + threads // 8):
                run = waiting.popleft()
                with open(run.instance.location or run.instance.path, "rb") as file:
                    running[cluster.submit(execute_on_worker, run, file.read())] = run
            if task := cluster.next_ended(running, 0.5):
                run = running.pop(task)
                try:
                    record = cluster.result(task)
                except KillsWorkers as reason:
                    record = run.record("crash", str(reason))
                yield record
