"""Places a diagram in layers, after Sugiyama, Tagawa and Toda (1981).

An edge that spans layers gets a point in each. Sweeps sort every layer by its neighbours' positions,
and the order with the fewest crossings is kept. Then each layer moves as near its neighbours as it can.
"""

from graphlib import TopologicalSorter
from itertools import accumulate, combinations, pairwise
from typing import NamedTuple

from qcir.formats.diagram import Diagram

GAP = 14.0
SWEEPS = 8


class Layout(NamedTuple):
    """Points are numbered like the diagram's nodes, and then come the bends of its edges."""

    x: list[float]
    layer: list[int]
    routes: list[list[int]]  # for each edge, its points from parent to child
    width: float


def layout(diagram: Diagram, widths: list[float]) -> Layout:
    layer = longest_paths(diagram)
    routes = []
    for edge in diagram.edges:
        bends = range(layer[edge.parent] + 1, layer[edge.child])
        routes.append([edge.parent, *range(len(layer), len(layer) + len(bends)), edge.child])
        layer += bends
    widths = widths + [0.0] * (len(layer) - len(widths))
    above: list[list[int]] = [[] for _ in layer]
    below: list[list[int]] = [[] for _ in layer]
    for route in routes:
        for upper, lower in pairwise(route):
            below[upper].append(lower)
            above[lower].append(upper)
    rows = untangled(layer, above, below)
    x = [0.0] * len(layer)
    both = [up + down for up, down in zip(above, below, strict=True)]
    down, up = (above, rows), (below, rows[::-1])
    for neighbours, order in [down, up, *[(both, rows), (both, rows[::-1])] * SWEEPS, up]:
        for row in order:
            wishes = [mean(x, neighbours[point], point) for point in row]
            for point, place in zip(row, spread(wishes, [widths[point] for point in row]), strict=True):
                x[point] = place
    left = min(place - width / 2 for place, width in zip(x, widths, strict=True))
    right = max(place + width / 2 for place, width in zip(x, widths, strict=True))
    return Layout([place - left for place in x], layer, routes, right - left)


def longest_paths(diagram: Diagram) -> list[int]:
    parents: dict[int, list[int]] = {node: [] for node in range(len(diagram.nodes))}
    for edge in diagram.edges:
        parents[edge.child].append(edge.parent)
    layer = [0] * len(parents)
    for node in TopologicalSorter(parents).static_order():
        layer[node] = max((layer[parent] + 1 for parent in parents[node]), default=0)
    return layer


def mean(places: list[float], neighbours: list[int], own: int) -> float:
    return sum(places[point] for point in neighbours) / len(neighbours) if neighbours else places[own]


def untangled(layer: list[int], above: list[list[int]], below: list[list[int]]) -> list[list[int]]:
    rows = [[0]]
    while following := list(dict.fromkeys(lower for upper in rows[-1] for lower in below[upper])):
        rows.append(following)
    rank = [0.0] * len(layer)

    def number(row: list[int]) -> None:
        for position, point in enumerate(row):
            rank[point] = (position + 0.5) / len(row)

    def crossings() -> int:
        links = ([(rank[upper], rank[lower]) for upper in row for lower in below[upper]] for row in rows)
        return sum((a - c) * (b - d) < 0 for each in links for (a, b), (c, d) in combinations(each, 2))

    for row in rows:
        number(row)
    best, fewest = [list(row) for row in rows], crossings()
    for neighbours, order in [(below, rows[::-1]), (above, rows)] * SWEEPS:
        for row in order:
            row.sort(key={point: mean(rank, neighbours[point], point) for point in row}.__getitem__)
            number(row)
        if (count := crossings()) < fewest:
            best, fewest = [list(row) for row in rows], count
    return best


def spread(wishes: list[float], widths: list[float]) -> list[float]:
    """The places nearest the wishes that keep their order and do not overlap: pool adjacent violators."""
    offsets = list(accumulate(((a + b) / 2 + GAP for a, b in pairwise(widths)), initial=0.0))
    pools: list[tuple[float, int]] = []
    for wish, offset in zip(wishes, offsets, strict=True):
        total, count = wish - offset, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            earlier, members = pools.pop()
            total, count = total + earlier, count + members
        pools.append((total, count))
    starts = (total / count for total, count in pools for _ in range(count))
    return [start + offset for start, offset in zip(starts, offsets, strict=True)]
