"""The one adapter for dask.distributed.

A task travels as opaque bytes beside a small function that is pickled by value. So the scheduler needs no
`qcir`, and a worker with another version says so before it unpickles anything, even if it joins late.
That function is bytecode, which crashes another Python. So Dask is first asked for each one's version.
"""

import logging
import pickle
import sys
import time
import uuid
import warnings
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any

from circuit.errors import Unsupported
from qcir.version import VERSION

CONNECT_SECONDS = 3
CENSUS_SECONDS = 1.0  # how long a count of the workers is trusted
MOST_WANTED = 100  # threads, beyond those that are busy
TASKS_FOR_A_THREAD = 10  # Dask takes a new task to last 0.5 s, and adds a thread for each 5 s of them

Task = Any  # a `distributed.Future`


class KillsWorkers(Exception):
    """Several workers in a row died while they ran this task."""


def remote_entry() -> Callable[[str, bytes | None], tuple[str, bytes | None]]:
    def enter(version: str, call: bytes | None) -> tuple[str, bytes | None]:
        """The worker's version, and the call's result if that version is the right one."""
        import importlib
        import pickle

        try:
            found = importlib.import_module("qcir.version").VERSION
        except ImportError:
            found = ""
        if found != version or call is None:
            return found, None
        function, arguments = pickle.loads(call)
        return found, pickle.dumps(function(*arguments))

    return enter


def require_version(found: str, worker: str) -> None:
    if found != VERSION:
        has = f"qcir {found}" if found else "no qcir"
        raise Unsupported(f"{worker} has {has}, and this is qcir {VERSION}: install the same on every worker")


def require_python(versions: dict[str, Any], who: str) -> None:
    """The versions are as Dask reports them."""
    found, own = ".".join(versions["host"]["python"].split(".")[:2]), "{}.{}".format(*sys.version_info)
    if found != own:
        raise Unsupported(
            f"{who} runs Python {found}, and this is Python {own}: Dask needs the same everywhere"
        )


class Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self.client = client
        self.address = address
        self.ended: SimpleQueue[Task] = SimpleQueue()
        self.counted_at = -CENSUS_SECONDS
        self.counts: dict[str, int] | None = None
        self.checked: set[str] = set()  # the workers that are known to run our Python
        self.wanted = 1  # threads, of a cluster that adapts
        self.demand: list[Task] = []

    def threads(self) -> int:
        """How many tasks the workers can run at once just now."""
        return sum(self.census().values())

    def census(self) -> dict[str, int]:
        """The threads of each worker, by its address."""
        if self.client.status != "running":
            raise self.lost()
        if self.counts is None or time.monotonic() > self.counted_at + CENSUS_SECONDS:
            try:
                counts = self.client.nthreads()
                if counts.keys() - self.checked:
                    self.check_pythons()
            except (OSError, CancelledError):
                raise self.lost() from None
            counts = {worker: count for worker, count in counts.items() if worker in self.checked}
            self.ask_for(min(self.wanted, MOST_WANTED) if counts else 1)
            if not counts and self.counts != {}:
                print(f"qcir: waiting for workers to join {self.address}", file=sys.stderr, flush=True)
            self.counts, self.counted_at = counts, time.monotonic()
        return self.counts

    def check_pythons(self) -> None:
        versions = self.client.get_versions()
        require_python(versions["scheduler"], "the scheduler")
        for worker, own in versions["workers"].items():
            require_python(own, f"the worker {worker}")
        self.checked = set(versions["workers"])

    def ask_for(self, threads: int) -> None:
        """An adaptive cluster grows by the tasks that wait. These always do, for a resource that none has."""
        count = TASKS_FOR_A_THREAD * threads
        del self.demand[count:]
        if keys := [f"qcirdemand-{uuid.uuid4().hex}" for _ in range(count - len(self.demand))]:
            self.demand += self.client.map(abs, [0] * len(keys), key=keys, resources={"qcir-demand": 1})

    def submit(self, function: Callable[..., object], *arguments: object, on: str | None = None) -> Task:
        """Calls the function on that worker, or on any: then Dask calls it again if the worker is lost."""
        call, key = pickle.dumps((function, arguments)), f"qcir-{uuid.uuid4().hex}"
        with warnings.catch_warnings():
            warnings.filterwarnings(
                "ignore", "Sending large graph"
            )  # scattered data would die with its worker
            workers = [on] if on else sorted(self.checked)
            task = self.client.submit(
                remote_entry(),
                VERSION,
                call,
                key=key,
                workers=workers or None,
                allow_other_workers=bool(workers) and not on,
            )
        task.add_done_callback(self.ended.put)
        return task

    def call_everywhere(self, function: Callable[..., object], *arguments: object) -> None:
        """On every worker that can be reached, at once and outside its threads."""
        with suppress(OSError, CancelledError):
            if self.client.status == "running":
                self.run_on_checked(pickle.dumps((function, arguments)))

    def run_on_checked(self, call: bytes | None) -> dict[str, tuple[str, bytes | None]]:
        if not (workers := sorted(self.checked & self.client.nthreads().keys())):
            return {}
        return dict(self.client.run(remote_entry(), VERSION, call, workers=workers, on_error="ignore"))

    def next_ended(self, tasks: Collection[Task], seconds: float) -> Task | None:
        """One of the tasks that has ended, if that happens in time."""
        try:
            while (task := self.ended.get(timeout=seconds)) not in tasks:
                pass
        except Empty:
            return None
        return task

    def result(self, task: Task) -> Any:
        from distributed import KilledWorker

        try:
            found, result = task.result()
        except KilledWorker:
            raise KillsWorkers("several workers died while they ran this") from None
        except CancelledError:
            raise self.lost() from None
        require_version(found, "a worker")
        return pickle.loads(result)

    def lost(self) -> ConnectionError:
        return ConnectionError(f"the scheduler at {self.address} was lost, or dropped our tasks")


@contextmanager
def connect(address: str) -> Iterator[Cluster]:
    """Leaving, or dying, cancels every task."""
    try:
        from distributed import Client
    except ImportError:
        raise Unsupported("--scheduler needs Dask: pip install 'qcir[cluster]'") from None

    for handler in logging.getLogger("distributed").handlers:  # it logs tracebacks for what is raised here
        handler.setLevel(logging.CRITICAL)
    if not address.strip():
        raise Unsupported("--scheduler needs an address, in the form tcp://HOST:PORT")
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (ValueError, TypeError) as error:
        if "TLS" in str(error):
            raise Unsupported(f"{address} needs certificates: set distributed.comm.tls for Dask") from None
        raise Unsupported(f"cannot use the scheduler's address {address!r}: {error}") from None
    except (OSError, RuntimeError):
        raise ConnectionError(f"cannot reach a Dask scheduler at {address}") from None
    with client:
        cluster = Cluster(client, address)
        cluster.check_pythons()
        for worker, answer in cluster.run_on_checked(None).items():
            require_version(answer[0], f"the worker {worker}")
        yield cluster


def cancellation() -> Callable[[], bool]:
    """In a task: the test for whether it is no longer wanted. Dask itself never stops a running task."""
    from distributed import Status, get_worker

    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    leaving = (Status.closing, Status.closed, Status.failed)
    return lambda: (
        task is None or task.state in ("cancelled", "released", "forgotten") or worker.status in leaving
    )


def memory_share() -> int:
    """In a task: its share in bytes of the worker's `--memory-limit`, or 0 for no limit."""
    from distributed import get_worker

    worker = get_worker()
    return int(worker.memory_manager.memory_limit or 0) // worker.state.nthreads
