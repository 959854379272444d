"""Minimal cores by deletion, as Lonsing and Egly (2015) find them for the clause groups of a QBF."""

from collections.abc import Callable, Iterator
from typing import TypeVar

T = TypeVar("T")


def shrinking(kept: list[T], is_false: Callable[[list[T]], bool]) -> Iterator[list[T]]:
    """Ever smaller parts that are false, like the whole. The last is minimal, if `is_false` is exact.

    Runs of items are dropped, ever shorter ones, so a small core among many items takes few tries.
    """
    yield kept
    run = len(kept)
    while run:
        start = 0
        while start < len(kept):
            if is_false(rest := kept[:start] + kept[start + run :]):
                yield (kept := rest)
            else:
                start += run
        run = min(run // 2, len(kept))
