"""Computations that can be paused."""

from collections.abc import Callable, Generator
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
# It yields the steps spent since it last did, at least every few hundredths of a second. A step is counted
# work, never time, and is meant to cost about a microsecond.
Steps = Generator[int, None, T]


def at_once(function: Callable[P, Steps[T]]) -> Callable[P, T]:
    """The same function, without the pauses."""
    return lambda *arguments, **options: completed(function(*arguments, **options))


def completed(work: Steps[T]) -> T:
    while True:
        try:
            next(work)
        except StopIteration as end:
            result: T = end.value
            return result
