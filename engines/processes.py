"""Runs a function in a child process that reports back over a pipe and never outlives its parent.

`multiprocessing` is no use here: its `spawn` imports the user's script again, which then needs a `__main__`
guard, and its children survive a parent that is killed.
"""

import _thread
import errno
import gc
import os
import pickle
import select
import signal
import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing, suppress
from time import monotonic
from typing import Any, NamedTuple, NoReturn, Protocol

from engines import watchdog

BOOT = "import sys; sys.path[:] = sys.argv[2:]; from engines.processes import boot; boot()"


class Send(Protocol):
    def __call__(self, value: Any, /) -> None: ...


class Crash(Exception):
    """A child ended without a result, for another reason than memory."""


class Finished(Exception):
    """The task has returned this."""

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result


def start_method() -> str:
    """Fork where that is safe. The variable QCIR_START_METHOD, `fork` or `spawn`, overrides."""
    if method := os.environ.get("QCIR_START_METHOD"):
        return method
    threads = sys.modules["threading"].active_count() if "threading" in sys.modules else 1
    return "fork" if sys.platform == "linux" and threads == 1 and native_threads() == 1 else "spawn"


def native_threads() -> int:
    """With those that libraries have started, but not the watchdog, which holds no lock."""
    try:
        return len(os.listdir("/proc/self/task")) - watchdog.is_running()
    except OSError:
        return 1


def memory_of(pid: int) -> int:
    """The resident bytes of a process, or 0 if it is gone."""
    if (size := watchdog.resident_bytes(pid)) or os.path.exists("/proc/self/statm"):
        return size
    try:
        import psutil
    except ImportError:  # it is installed with qcir only where /proc is not the rule
        return 0
    with suppress(psutil.Error, OSError):
        size = psutil.Process(pid).memory_info().rss
    return size


class Link(NamedTuple):
    """A task's ends of its two pipes. Calling it sends a value to the parent."""

    orders: int
    reports: int

    def __call__(self, value: Any, /) -> None:
        write_frame(self.reports, pickle.dumps((value, None)))

    def end(self, ending: Exception) -> None:
        write_frame(self.reports, pickle.dumps((None, ending)))

    def told(self) -> Iterator[Any]:
        """What the parent has told this child since it last asked."""
        poll = select.poll()
        poll.register(self.orders, select.POLLIN)
        while poll.poll(0) and (frame := read_frame(self.orders)) is not None:
            yield pickle.loads(frame)

    def wait(self) -> Any:
        """The next thing that the parent tells this child."""
        if (frame := read_frame(self.orders)) is None:
            os._exit(1)
        return pickle.loads(frame)


class Call(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    memory: int
    is_tied: bool


class Task:
    """Calls `function(link, *arguments)` in a child process."""

    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...], memory: int = 0) -> None:
        """`memory` is the child's limit in bytes, or 0."""
        spawn = start_method() == "spawn"
        is_tied = _thread.get_native_id() == os.getpid()  # another thread may end while its task is in use
        call = Call(function, arguments, memory, is_tied)
        payload = pickle.dumps(call) if spawn else b""
        orders, self.orders = os.pipe()
        self.reports, reports = os.pipe()
        self.alarm, alarm = os.pipe()
        os.set_blocking(self.alarm, False)
        self.parent, self.is_killed = os.getpid(), False
        self.pid = self.spawn([orders, reports, alarm]) if spawn else os.fork()
        if self.pid == 0:
            gc.freeze()  # a collection would run the parent's finalizers, and copy every shared page
            self.close_pipes()
            serve(call, Link(orders, reports), alarm)
        for pipe in (orders, reports, alarm):
            os.close(pipe)
        if spawn:
            with suppress(BrokenPipeError):  # `receive` will tell why
                write_frame(self.orders, payload)

    @staticmethod
    def spawn(pipes: list[int]) -> int:
        first = max(pipes) + 1
        while any(map(is_inherited, range(first, first + len(pipes)))):  # such as the /dev/fd/63 of a shell
            first += 1
        actions = [(os.POSIX_SPAWN_DUP2, pipe, number) for number, pipe in enumerate(pipes, first)]
        command = [sys.executable, "-c", BOOT, str(first), *sys.path]
        return os.posix_spawn(sys.executable, command, os.environ, file_actions=actions)

    def tell(self, value: Any) -> None:
        """This waits while the pipe is full, so a long message needs a child that is waiting for it."""
        with suppress(BrokenPipeError):
            write_frame(self.orders, pickle.dumps(value))

    def receive(self, deadline: float | None = None) -> Any:
        """The next value that it sends. Raises its error, `Finished`, or `TimeoutError` at the deadline."""
        if deadline is not None and not first_ready([self], deadline):
            raise TimeoutError("no answer: timeout")
        if (frame := read_frame(self.reports)) is None:
            raise self.cause_of_death()
        value, ending = pickle.loads(frame)
        if ending is not None:
            raise ending
        return value

    def cause_of_death(self) -> Exception:
        pid, self.pid = self.pid, 0
        try:
            code: int | None = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
        except ChildProcessError:  # SIGCHLD is ignored, or its handler has reaped the child
            code = -signal.SIGKILL if self.is_killed else None
        with suppress(BlockingIOError):
            if os.read(self.alarm, 1):
                return MemoryError()
        if code == -signal.SIGKILL:  # that is how the system frees memory
            return MemoryError()
        if code is None:
            return Crash("the solving process ended unexpectedly")
        cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
        return Crash(f"the solving process ended unexpectedly ({cause})")

    def kill(self) -> None:
        """Does not wait. What the child has sent can still be received."""
        if self.pid:  # 0 once it is reaped, which would mean our whole process group
            self.is_killed = True
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)

    def close(self) -> None:
        if os.getpid() != self.parent:  # a fork of the user's, which must leave its parent's task alone
            return
        self.kill()
        if self.pid:
            with suppress(ChildProcessError):
                os.waitpid(self.pid, 0)
        self.close_pipes()

    def close_pipes(self) -> None:
        for pipe in (self.orders, self.reports, self.alarm):
            os.close(pipe)


def is_inherited(descriptor: int) -> bool:
    try:
        return os.get_inheritable(descriptor)
    except OSError:
        return False


def first_ready(children: Iterable[Task], deadline: float | None) -> Task | None:
    """A child with a message to receive, or None once the monotonic clock has reached the deadline."""
    by_pipe = {child.reports: child for child in children}
    poll = select.poll()
    for pipe in by_pipe:
        poll.register(pipe, select.POLLIN)
    while (left := 3600 if deadline is None else deadline - monotonic()) > 0:
        for pipe, _ in poll.poll(1000 * min(left, 3600)):
            return by_pipe[pipe]
    return None


def messages(tasks: Iterable[Task], deadline: float | None = None) -> Generator[Any, None, None]:
    """What the tasks send, until all have returned. They are closed then, or when the caller stops asking."""
    with ExitStack() as stack:
        running = [stack.enter_context(closing(task)) for task in tasks]
        while running:
            if (task := first_ready(running, deadline)) is None:
                raise TimeoutError("no answer: timeout")
            try:
                yield task.receive()
            except Finished:
                running.remove(task)


def write_frame(pipe: int, data: bytes) -> None:
    view = memoryview(len(data).to_bytes(8) + data)
    while view:
        view = view[os.write(pipe, view) :]


def read_frame(pipe: int) -> bytes | None:
    data, length = bytearray(), 8
    while len(data) < length:
        if not (chunk := os.read(pipe, min(length - len(data), 1 << 20))):
            return None
        data += chunk
        if len(data) == 8:
            length += int.from_bytes(data)
    return bytes(data[8:])


def boot() -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    orders, reports, alarm = pipes = range(int(sys.argv[1]), int(sys.argv[1]) + 3)
    for pipe in pipes:
        os.set_inheritable(pipe, False)
    if (payload := read_frame(orders)) is None:
        os._exit(1)
    serve(pickle.loads(payload), Link(orders, reports), alarm)


def lacks_memory(error: Exception) -> bool:
    """Under `ulimit -v`, loading a kernel or starting a process can fail for the same cause."""
    if isinstance(error, ImportError):
        return "failed to map segment" in str(error) or "allocate memory" in str(error)
    return isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == errno.ENOMEM)


def serve(call: Call, link: Link, alarm: int) -> NoReturn:
    try:
        # A terminal and `timeout` signal the whole group, and what follows is for the parent to decide.
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, signal.SIG_IGN)
        for number in (signal.SIGXCPU, signal.SIGCHLD):
            signal.signal(number, signal.SIG_DFL)
        watchdog.start(link.orders, alarm, call.memory, call.is_tied)
        link.end(Finished(call.function(link, *call.arguments)))
    except Exception as error:
        if lacks_memory(error):
            watchdog.out_of_memory()
        send_error(link, error)
    finally:
        os._exit(0)


def send_error(link: Link, error: Exception) -> None:
    """With its traceback as a note. The error must arrive even if that, or pickling, fails."""
    with suppress(Exception):
        import traceback

        error.add_note("".join(traceback.format_tb(error.__traceback__)))
    error.__cause__ = error.__context__ = None  # once Dask is imported, pickle would follow these
    try:
        pickle.loads(pickle.dumps(error))
    except Exception as reason:
        error = Crash(f"{error!r}, which could not be sent as it is: {reason!r}")
    link.end(error)
