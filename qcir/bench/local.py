"""Does a campaign's runs on this machine. Each thread only waits for a supervisor."""

from collections import deque
from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from threading import Event

from qcir.bench.runs import Record, Run, execute


def run_locally(waiting: deque[Run], at_once: int) -> Generator[Record, None, None]:
    """The records, as the runs end. Closing the generator stops those under way.

    The caller may add to `waiting` after each record, and has that run's cores until it asks for the next.
    """
    stop, threads, running = Event(), ThreadPoolExecutor(at_once), set[Future[Record]]()
    try:
        while waiting or running:
            while waiting and len(running) < at_once:
                running.add(threads.submit(execute, waiting.popleft(), None, stop.is_set))
            ended, running = wait(running, return_when=FIRST_COMPLETED)
            for each in ended:
                yield each.result()
    finally:
        stop.set()
        threads.shutdown(cancel_futures=True)
