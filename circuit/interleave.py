"""The one way to share time: stride scheduling (Waldspurger and Weihl 1995).

Each piece of work has a weight and a virtual time, which grows by what it spends over its weight. The one
whose virtual time is least goes next. So each gets its weight's part of the whole, also as weights change.
"""

from collections.abc import Callable, Iterable
from typing import Generic, TypeVar

from circuit.steps import Steps

K = TypeVar("K")
T = TypeVar("T")
Weight = float | Callable[[], float]  # a function is asked again after each turn


class Turns(Generic[K]):
    """Says whose turn it is. Of equals, that is the one that joined first."""

    def __init__(self) -> None:
        self.times: dict[K, float] = {}

    def __bool__(self) -> bool:
        return bool(self.times)

    @property
    def now(self) -> float:
        return min(self.times.values(), default=0.0)

    def join(self, key: K, time: float = 0) -> None:
        """At that virtual time, or now if that is later: a newcomer has no claim to the past."""
        self.times[key] = max(self.times.get(key, 0), time, self.now)

    def leave(self, key: K) -> None:
        self.times.pop(key, None)

    def next(self) -> K:
        return min(self.times, key=self.times.__getitem__)

    def charge(self, key: K, cost: float, weight: float = 1) -> None:
        self.times[key] += cost / weight


def first_of(
    contenders: Iterable[tuple[Weight, Steps[T | None]]], turn: int = 0, head_start: float = 0
) -> Steps[T | None]:
    """The first result that is not None. Work that returns None has given up, and the rest goes on.

    A turn lasts until the first pause after `turn` steps. Whatever is unfinished at the end is closed.
    The first contender has `head_start` steps to itself for each unit of its weight.
    """
    entries, turns = list(contenders), Turns[int]()
    for index in range(len(entries)):
        turns.join(index)
    if entries:
        turns.charge(0, -head_start)
    try:
        while turns:
            weight, work = entries[index := turns.next()]
            spent = 0
            try:
                while spent <= turn:
                    steps = next(work)
                    spent += max(steps, 1)
                    yield steps
            except StopIteration as end:
                result: T | None = end.value
                if result is not None:
                    return result
                turns.leave(index)
            else:
                turns.charge(index, spent, weight() if callable(weight) else weight)
        return None
    finally:
        for _, work in entries:
            work.close()
