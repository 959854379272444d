"""Limits on time and memory, enforced from outside the process that does the work."""

from collections.abc import Callable
from contextlib import closing
from time import monotonic
from typing import Any, TypeVar

from engines.processes import Finished, Send, Task, first_ready

T = TypeVar("T")
TICK = 0.5  # seconds


class Stopped(Exception):
    """The run ended without an answer. The message says why: `timeout`, `memory` or `signal`."""


def supervise(
    function: Callable[..., T],
    arguments: tuple[Any, ...],
    deadline: float | None = None,
    memory: int = 0,
    listen: Send | None = None,
    tick: Callable[[], None] | None = None,
) -> T:
    """`function(send, *arguments)` in a child process; what it sends goes to `listen`.

    The deadline is on the monotonic clock and `memory` is in bytes. Past either, this raises `Stopped`.
    `tick` is called whenever the child has been silent for a moment.
    """
    end = float("inf") if deadline is None else deadline
    with closing(Task(function, arguments, memory)) as task:
        while monotonic() < end:
            if not first_ready([task], min(monotonic() + TICK, end)):
                if tick:
                    tick()
                continue
            try:
                note = task.receive()
            except Finished as finished:
                result: T = finished.result
                return result
            except MemoryError:
                raise Stopped("memory") from None
            if listen:
                listen(note)
    raise Stopped("timeout")
