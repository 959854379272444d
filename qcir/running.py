"""Limits on time and memory, enforced from outside the process that does the work."""

from collections.abc import Callable
from time import monotonic
from typing import Any, TypeVar

from engines.processes import Child, Link, Send, first_ready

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
    child = Child(call_with_send, (function, arguments), memory)
    try:
        while deadline is None or monotonic() < deadline:
            if not first_ready(
                [child], min(monotonic() + TICK, deadline or float("inf")) if tick else deadline
            ):
                if tick:
                    tick()
                continue
            kind, value = child.receive()
            if kind == "result":
                result: T = value
                return result
            if kind == "error":
                raise Stopped("memory") if isinstance(value, MemoryError) else value
            if listen:
                listen(value)
        raise Stopped("timeout")
    finally:
        child.stop()


def call_with_send(link: Link, function: Callable[..., T], arguments: tuple[Any, ...]) -> T:
    return function(link.send, *arguments)
