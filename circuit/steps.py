"""Computations that can be paused."""

from collections.abc import Callable, Generator
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
# It yields the steps spent since it last did, at least every few hundredths of a second. A step is counted
# work, never time, and is meant to cost about a microsecond.
Steps = Generator[int, None, T]
SHORTEST_SLICE = 1000


def at_once(function: Callable[P, Steps[T]]) -> Callable[P, T]:
    """The same function, without the pauses."""
    return lambda *arguments, **options: completed(function(*arguments, **options))


def completed(work: Generator[object, None, T]) -> T:
    while True:
        try:
            next(work)
        except StopIteration as end:
            result: T = end.value
            return result


def within(budget: float, work: Steps[None]) -> Steps[None]:
    """Abandons the work at the first pause past the budget. Very short pauses are joined."""
    unreported = 0
    for steps in work:
        unreported += steps
        if unreported > min(SHORTEST_SLICE, budget):
            yield unreported
            budget, unreported = budget - unreported, 0
            if budget < 0:
                return
    yield unreported
