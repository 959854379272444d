"""Permutations of literals that commute with negation, stored by what they move."""

from math import lcm

from circuit.claims import Generator, Product

Key = frozenset[tuple[int, int]]


class Permutation(dict[int, int]):
    """Literal -> its image, for both literals of each variable that moves. It knows what it was made of."""

    __slots__ = ("factors", "generator")

    def __init__(
        self, images: dict[int, int], *factors: tuple["Permutation", int], generator: Generator | None = None
    ) -> None:
        """Each factor has its exponent. A generator is given whole; the images are those of one block."""
        super().__init__(images)
        self.factors, self.generator = factors, generator


def key(permutation: Permutation) -> Key:
    return frozenset(permutation.items())


def product(first: Permutation, second: Permutation) -> Permutation:
    images = second | {point: second.get(image, image) for point, image in first.items()}
    moved = {point: image for point, image in images.items() if point != image}
    return Permutation(moved, (first, 1), (second, 1))


def conjugate(permutation: Permutation, by: Permutation) -> Permutation:
    """The same permutation after renaming the points."""
    images = {by.get(point, point): by.get(image, image) for point, image in permutation.items()}
    return Permutation(images, (by, -1), (permutation, 1), (by, 1))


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
    images = {
        point: cycle[(at + half) % len(cycle)]
        for cycle in own
        if not odd and half % len(cycle)
        for at, point in enumerate(cycle)
    }
    return Permutation(images, (permutation, 0 if odd else half))


def from_generators(wanted: list[Permutation]) -> tuple[list[Generator | Product], list[int]]:
    """Elements, each a generator or a product of earlier ones, and the numbers of those that are wanted."""
    elements: list[Generator | Product] = []
    numbers: dict[int, int] = {}  # by identity

    def power(number: int, exponent: int) -> Product:
        """By repeated squaring."""
        factors = []
        while exponent > 1:
            factors += [number] * (exponent & 1)
            elements.append([number, number])
            number, exponent = len(elements), exponent >> 1
        return [*factors, number * exponent] if exponent else factors

    pending = wanted[::-1]
    while pending:
        top = pending[-1]
        if missing := [factor for factor, _ in top.factors if id(factor) not in numbers]:
            pending += missing
        elif id(pending.pop()) not in numbers:
            word = [number for factor, n in top.factors for number in power(numbers[id(factor)], n)]
            if len(word) != 1:
                elements.append(top.generator or word)
            numbers[id(top)] = word[0] if len(word) == 1 else len(elements)
    return elements, [numbers[id(permutation)] for permutation in wanted]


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
