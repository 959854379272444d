"""Permutations of literals that commute with negation, stored by what they move."""

from math import lcm

Permutation = dict[int, int]  # literal -> its image, for both literals of each variable that moves
Key = frozenset[tuple[int, int]]


def key(permutation: Permutation) -> Key:
    return frozenset(permutation.items())


def product(first: Permutation, second: Permutation) -> Permutation:
    images = second | {point: second.get(image, image) for point, image in first.items()}
    return {point: image for point, image in images.items() if point != image}


def conjugate(permutation: Permutation, by: Permutation) -> Permutation:
    """The same permutation after renaming the points."""
    return {by.get(point, point): by.get(image, image) for point, image in permutation.items()}


def commute(first: Permutation, second: Permutation) -> bool:
    return all(
        first.get(renamed := second.get(point, point), renamed) == second.get(image, image)
        for point, image in first.items()
    )


def cycles(permutation: Permutation) -> list[list[int]]:
    rest, found = dict(permutation), []
    while rest:
        start, point = rest.popitem()
        cycle = [start]
        while point != start:
            cycle.append(point)
            point = rest.pop(point)
        found.append(cycle)
    return found


def involution(permutation: Permutation) -> Permutation:
    """The power that has order two, or the identity if the order is odd."""
    own = cycles(permutation)
    half, odd = divmod(lcm(*map(len, own)), 2)
    return {
        point: cycle[(at + half) % len(cycle)]
        for cycle in own
        if not odd and half % len(cycle)
        for at, point in enumerate(cycle)
    }


class Orbits:
    """The orbits of the group that the added permutations generate."""

    def __init__(self) -> None:
        self.leaders: dict[int, int] = {}

    def find(self, point: int) -> int:
        while (leader := self.leaders.get(point, point)) != point:
            self.leaders[point] = point = self.leaders.get(leader, leader)
        return point

    def add(self, permutation: Permutation) -> None:
        for point, image in permutation.items():
            self.leaders[self.find(point)] = self.find(image)

    def keeps(self, permutation: Permutation) -> bool:
        return all(self.find(point) == self.find(image) for point, image in permutation.items())
