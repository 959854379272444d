"""Does a campaign's runs on this machine. Each thread only waits for a supervisor."""

from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from threading import Event

from qcir.bench.runs import Record, Run, execute


def run_locally(runs: Sequence[Run], at_once: int) -> Generator[Record, None, None]:
    """The records, as the runs end. Closing the generator stops those under way."""
    stop, threads = Event(), ThreadPoolExecutor(at_once)
    try:
        for done in as_completed([threads.submit(execute, run, None, stop.is_set) for run in runs]):
            yield done.result()
    finally:
        stop.set()
        threads.shutdown(cancel_futures=True)
