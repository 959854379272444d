"""Reads from paths which files are encodings of one problem, and at which size."""

import os
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from itertools import takewhile
from typing import NamedTuple

from qcir.bench.instances import ENDING
from qcir.formats.naming import NUMBER, natural


class Place(NamedTuple):
    encoding: str  # such as one-hot
    problem: str  # sort-4
    family: str  # sort-n
    size: float | None  # 4


def places(paths: Collection[str]) -> dict[str, Place]:
    """The encoding is the first folder in which the paths differ, or the whole folder if that pairs more."""
    parts = {path: ENDING.sub("", path).split(os.sep) for path in paths}
    levels = zip(*(each[:-1] for each in parts.values()), strict=False)
    common = len(list(takewhile(lambda names: len(set(names)) == 1, levels)))

    def cut(path: str, at: int) -> tuple[str, str]:
        at = min(at, len(parts[path]) - 1)
        return os.sep.join(parts[path][min(common, max(at - 1, 0)) : at]), os.sep.join(parts[path][at:])

    choices = [{path: cut(path, at) for path in paths} for at in (common + 1, 1 << 30)]
    names = max(
        choices, key=lambda choice: (pairs(choice.values()) > 0, pairs(choice.values()) * 2 > len(paths))
    )
    times = Counter(names.values())  # x.qcir beside x.qdimacs: the ending tells the encoding
    for path, (encoding, problem) in names.items():
        if times[encoding, problem] > 1:
            names[path] = f"{encoding} {path[len(ENDING.sub('', path)) :]}".strip(), problem
    sizes = sizes_of({problem for _, problem in names.values()})
    return {path: Place(encoding, problem, *sizes[problem]) for path, (encoding, problem) in names.items()}


def pairs(names: Iterable[tuple[str, str]]) -> int:
    """How many of these (encoding, problem) share their problem with another."""
    return sum(count for count in Counter(problem for _, problem in set(names)).values() if count > 1)


def sizes_of(problems: Iterable[str]) -> dict[str, tuple[str, int | None]]:
    """Among names that differ only in numbers, the size is the number with the most values, or the last."""
    alike = defaultdict(list)
    for problem in problems:
        pieces = NUMBER.split(problem)
        alike[tuple(pieces[::2])].append(pieces)
    found: dict[str, tuple[str, int | None]] = {}
    for group in alike.values():
        variety = {at: len({pieces[at] for pieces in group}) for at in range(len(group[0]) - 2, 0, -2)}
        at = max(variety, key=variety.__getitem__, default=0)
        for pieces in group:
            family = "".join([*pieces[:at], "n", *pieces[at + 1 :]])
            found["".join(pieces)] = (family, int(pieces[at])) if at else (pieces[0], None)
    return found


def are_paired(found: Collection[Place]) -> bool:
    """Whether most files have a namesake in another folder."""
    return 2 * pairs(place[:2] for place in found) > len(found)


def in_series(found: dict[str, Place]) -> list[list[str]]:
    """The paths of each family in each encoding, by rising size."""
    series = defaultdict(list)
    for path in sorted(found, key=lambda path: (found[path].size or 0, natural(path))):
        series[found[path].encoding, found[path].family].append(path)
    return list(series.values())
