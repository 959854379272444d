"""A small process that runs one command, holds it and all its descendants to limits, and measures them.

The idea is that of runsolver (Roussel, 2011). The supervisor adopts orphans, so none escapes the limits or
the count. It ends them all once its standard input closes, so none outlives the campaign, however that dies.
`measure` runs this file as a script. It takes orders as one argument and prints findings, both as JSON.
"""

import contextlib
import fcntl
import json
import os
import resource
import select
import signal
import sys
import time

PAGE = os.sysconf("SC_PAGE_SIZE")
PR_SET_CHILD_SUBREAPER = 36
LONGEST_PAUSE = 0.05  # seconds between two looks at the memory
WALL_FACTOR, WALL_EXTRA = 10, 10  # a limit of t processor seconds also ends a run after 10 t + 10 s
KEPT_ERROR_BYTES = 2000
RSS_UNIT = 1 if sys.platform == "darwin" else 1024


def adopt_orphans() -> None:
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (1, 0, 0, 0)))


def claim_cores(count: int) -> None:
    """Binds this process to that many cores. Runs avoid each other's by locking one byte for each."""
    if sys.platform != "linux":
        return
    allowed = sorted(os.sched_getaffinity(0))
    first = os.getpid() % len(allowed)
    allowed = allowed[first:] + allowed[:first]
    claimed: list[int] = []
    with contextlib.suppress(OSError):
        locks = os.open(f"/tmp/qcir-cores-{os.getuid()}", os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o600)
        for core in allowed:
            with contextlib.suppress(OSError):
                if len(claimed) < count:
                    fcntl.lockf(locks, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, core)
                    claimed.append(core)
    os.sched_setaffinity(0, (claimed + [core for core in allowed if core not in claimed])[:count])


class ProcessTree:
    """The descendants of this process. It reads /proc, and asks `ps` where there is none."""

    def __init__(self) -> None:
        self.has_proc = os.path.exists("/proc/self/statm")
        self.unrelated = {0}  # processes known not to descend from this one, which need no second look
        self.resident: dict[int, int] = {}  # bytes, as `ps` last gave them
        self.seconds: dict[int, float] = {}  # likewise

    def members(self) -> list[int]:
        parents = self.parents_from_proc() if self.has_proc else self.parents_from_ps()
        children: dict[int, list[int]] = {}
        for process, parent in parents.items():
            if process != os.getpid():
                children.setdefault(parent, []).append(process)
        self.unrelated.update(descendants(children, list(self.unrelated)))
        return descendants(children, [os.getpid()])

    def processor_time(self, members: list[int]) -> float:
        """Seconds, with those of ended processes. Parents come first, so no child counts twice."""
        ended = resource.getrusage(resource.RUSAGE_CHILDREN)
        living = map(processor_seconds if self.has_proc else self.seconds.__getitem__, members)
        return ended.ru_utime + ended.ru_stime + sum(living)

    def memory(self, members: list[int]) -> int:
        """Bytes in use. Where several processes share a page, as after a fork, it counts once."""
        if not self.has_proc:
            return sum(self.resident[process] for process in members)
        return sum(map(proportional_size if len(members) > 1 else resident_size, members))

    def parents_from_proc(self) -> dict[int, int]:
        alive = {int(name) for name in os.listdir("/proc") if name.isdigit()}
        self.unrelated &= alive | {0}
        # The process's name, in brackets, may hold anything. The state and the parent come after it.
        rows = {
            process: read(process, "stat").rpartition(b")")[2].split() for process in alive - self.unrelated
        }
        return {process: int(row[1]) for process, row in rows.items() if row}

    def parents_from_ps(self) -> dict[int, int]:
        import subprocess

        with subprocess.Popen(["ps", "-A", "-o", "pid=,ppid=,rss=,time="], stdout=subprocess.PIPE) as ps:
            lines = [line.split() for line in ps.communicate()[0].splitlines()]
        rows = [list(map(int, line[:3])) for line in lines]
        self.seconds = {int(line[0]): clock_seconds(line[3]) for line in lines}
        self.resident = {process: 1024 * size for process, _, size in rows}
        self.unrelated = {0}
        return {process: parent for process, parent, _ in rows if process != ps.pid}


def descendants(children: dict[int, list[int]], ancestors: list[int]) -> list[int]:
    found = [child for ancestor in ancestors for child in children.pop(ancestor, [])]
    for process in found:
        found += children.pop(process, [])
    return found


def read(process: int, name: str) -> bytes:
    """Empty if the process has gone."""
    try:
        with open(f"/proc/{process}/{name}", "rb") as file:
            return file.read()
    except OSError:
        return b""


def processor_seconds(process: int) -> float:
    """Its own, and those of the children that it has waited for."""
    return sum(map(int, read(process, "stat").rpartition(b")")[2].split()[11:15])) / os.sysconf("SC_CLK_TCK")


def clock_seconds(text: bytes) -> float:
    """From [[DAYS-]HOURS:]MINUTES:SECONDS."""
    parts = reversed(text.replace(b"-", b":").split(b":"))
    return sum(float(part) * unit for part, unit in zip(parts, (1, 60, 3600, 86400), strict=False))


def resident_size(process: int) -> int:
    pages = read(process, "statm").split()
    return PAGE * int(pages[1]) if pages else 0


def proportional_size(process: int) -> int:
    kilobytes = read(process, "smaps_rollup").partition(b"\nPss:")[2].split(None, 1)
    return 1024 * int(kilobytes[0]) if kilobytes else resident_size(process)


class Command:
    """The running command."""

    def __init__(self, command: list[str], output: str) -> None:
        self.tree = ProcessTree()
        self.peak = 0
        self.error_tail = b""
        self.code: int | None = None
        self.errors, theirs = os.pipe()
        self.signals, wake = os.pipe()
        os.set_blocking(wake, False)
        os.set_blocking(self.errors, False)
        signal.set_wakeup_fd(wake, warn_on_full_buffer=False)
        for number in (signal.SIGCHLD, signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
            signal.signal(number, lambda *_: None)
        streams = [
            (os.POSIX_SPAWN_OPEN, 0, os.devnull, os.O_RDONLY, 0),
            (os.POSIX_SPAWN_OPEN, 1, output, os.O_WRONLY | os.O_CREAT, 0o600),
            (os.POSIX_SPAWN_DUP2, theirs, 2),
        ]
        usual = (signal.SIGPIPE, signal.SIGXFSZ)  # Python ignores these
        self.started = time.monotonic()
        self.process = os.posix_spawnp(
            command[0], command, os.environ, file_actions=streams, setpgroup=0, setsigdef=usual
        )

    @property
    def age(self) -> float:
        return time.monotonic() - self.started

    def watch(self, timeout: float, processor: float, memory: float) -> str:
        """Waits, and says why it stopped: `exit`, `timeout`, `memory` or `abandoned`."""
        next_look = 0.005
        while True:
            pause = max(0.0, min(next_look, timeout) - self.age)
            ready = select.select([0, self.errors, self.signals], [], [], pause)[0]
            self.listen()
            self.reap()
            if 0 in ready or (self.signals in ready and set(os.read(self.signals, 512)) != {signal.SIGCHLD}):
                return "abandoned"
            if self.age >= timeout:
                return "timeout"
            if self.code is not None:
                return "exit"
            if (before := self.age) >= next_look:
                members = self.tree.members()
                if processor < float("inf") and self.tree.processor_time(members) >= processor:
                    return "timeout"
                self.peak = max(self.peak, self.tree.memory(members))
                if self.peak > memory:
                    return "memory"
                # This process shares the command's cores, so it looks less often where looking is slow.
                next_look = self.age + max(min(before / 2, LONGEST_PAUSE), min(50 * (self.age - before), 0.5))

    def listen(self) -> None:
        with contextlib.suppress(BlockingIOError):
            self.error_tail = (self.error_tail + os.read(self.errors, 1 << 16))[-KEPT_ERROR_BYTES:]

    def reap(self) -> bool:
        """Collects the children that have ended. Returns whether any are left."""
        try:
            while (ended := os.waitpid(-1, os.WNOHANG))[0]:
                if ended[0] == self.process and self.code is None:
                    self.code = os.waitstatus_to_exitcode(ended[1])
        except ChildProcessError:
            return False
        return True

    def end(self) -> None:
        """Kills children before their parents, so that nothing is orphaned where orphans are not adopted."""
        while self.reap():
            for process in reversed(self.tree.members()):
                with contextlib.suppress(OSError):
                    os.kill(process, signal.SIGKILL)
            time.sleep(0.002)
        with contextlib.suppress(OSError):
            os.killpg(self.process, signal.SIGKILL)
        self.listen()


def main() -> None:
    command, timeout, memory, cores, clock, scratch, output = json.loads(sys.argv[1])
    timeout, memory = timeout or float("inf"), (memory or float("inf")) * 2**20
    processor = float("inf")
    if clock == "cpu":
        processor, timeout = timeout, WALL_FACTOR * timeout + WALL_EXTRA
    adopt_orphans()
    claim_cores(cores)
    try:
        running = Command(command, output)
    except OSError as error:
        sys.exit(f"cannot run {command[0]!r}: {error.strerror}")
    try:
        end, wall = running.watch(timeout, processor, memory), running.age
    finally:
        running.end()
    if end == "abandoned":
        import shutil

        shutil.rmtree(scratch, ignore_errors=True)
        sys.exit("the run was stopped from outside")
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak = max(running.peak, used.ru_maxrss * RSS_UNIT)
    if end == "exit" and peak > memory:  # between two looks
        end = "memory"
    if end == "exit" and used.ru_utime + used.ru_stime > processor:
        end = "timeout"
    words = running.error_tail.decode(errors="replace")
    print(json.dumps([end, running.code, wall, used.ru_utime + used.ru_stime, peak / 2**20, words]))


if __name__ == "__main__":
    main()
