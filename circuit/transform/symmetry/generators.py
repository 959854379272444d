"""Chooses which elements of a group to break, and the order of the variables to break them in.

Lex-leader constraints for arbitrary generators cut off little. Most groups in practice permute a set of
objects freely: vertices, states, rows. Swapping neighbours in a row of those objects, under an order of the
variables that follows the row, cuts off nearly all (compare Devriendt et al.'s BreakID). The swaps are found
as a conjugacy class of involutions of small support. Everything here is a product of the given generators.
"""

from collections.abc import Iterator
from itertools import combinations
from random import Random
from typing import NamedTuple

from circuit.steps import Steps
from circuit.transform.symmetry.permutations import (
    Orbits,
    Permutation,
    commute,
    conjugate,
    involution,
    key,
    product,
)

SAMPLES_PER_GENERATOR = 12
MOST_SAMPLES = 150
CONJUGATORS = 5  # so many random elements nearly always generate the group
LARGEST_CLASS = 300_000  # moved literals in all

Row = list[Permutation]  # the i-th swaps objects i and i + 1


class Choice(NamedTuple):
    order: list[int]  # variables
    permutations: list[Permutation]  # the most useful first
    objects: int  # how many are in rows of three or more


def choose(generators: list[Permutation], position: dict[int, int]) -> Steps[Choice]:
    """`position` is the variables' order in the file, which decides wherever the group does not."""
    samples = yield from random_elements(generators)
    conjugators = generators if len(generators) <= CONJUGATORS else samples[-CONJUGATORS:]
    candidates = []
    for element in generators + samples:
        candidates.append(involution(element))
        yield len(element)
    rows: list[Row] = []
    others: list[Permutation] = []
    orbits = Orbits()
    for candidate in sorted(filter(None, candidates), key=len):
        yield len(candidate) // 2
        if orbits.keeps(candidate):
            continue
        swap = yield from shrunk(candidate, rows)
        members = yield from conjugacy_class(swap, conjugators)
        for member in members:
            orbits.add(member)
        for component in (yield from components(members)):
            if row := as_row(component, position):
                rows.append(row)
            else:
                others += component
            yield 4 * sum(map(len, component))
    neighbours = [swap for row in rows for swap in row]
    needed = [generator for generator in generators if not orbits.keeps(generator)]
    distant = [swap for row in rows for swap in distant_swaps(row)]
    chosen = {key(element): element for element in (*neighbours, *needed, *others, *distant, *generators)}
    variables = sorted({point & ~1 for element in generators for point in element}, key=position.__getitem__)
    return Choice(
        ordered(variables, rows), list(chosen.values()), sum(len(row) + 1 for row in rows if row[1:])
    )


def random_elements(generators: list[Permutation]) -> Steps[list[Permutation]]:
    """Running products of random subproducts, then of two earlier elements."""
    random = Random(0)
    found: list[Permutation] = []
    current = Permutation({})
    for turn in range(min(MOST_SAMPLES, SAMPLES_PER_GENERATOR * (len(generators) - 1))):
        if turn < CONJUGATORS:
            factors = random.sample(generators, (len(generators) + 1) // 2)
        else:
            factors = [random.choice(found), random.choice(generators)]
        for factor in factors:
            current = product(current, factor)
            yield len(current) // 3
        found.append(current)
    return found


def shrunk(swap: Permutation, rows: list[Row]) -> Steps[Permutation]:
    """Without factors that are known already, as far as a greedy search finds them."""
    for row in rows:
        for known in row if not row[0].keys().isdisjoint(swap) else ():
            smaller = product(swap, known)
            if 0 < len(smaller) < len(swap) and commute(known, swap):
                swap = smaller
            yield len(swap) // 3
    return swap


def conjugacy_class(swap: Permutation, conjugators: list[Permutation]) -> Steps[list[Permutation]]:
    """Only the swap itself if the class is too large."""
    members, seen = [swap], {key(swap)}
    for member in members:
        for conjugator in conjugators:
            image = conjugate(member, conjugator)
            if (image_key := key(image)) not in seen:
                seen.add(image_key)
                members.append(image)
        yield len(conjugators) * (1 + len(swap) // 4)
        if len(members) * len(swap) > LARGEST_CLASS:
            return [swap]
    return members


def components(members: list[Permutation]) -> Steps[list[list[Permutation]]]:
    """Classes under 'does not commute'. For swaps of objects, two steps reach a whole class."""
    movers: dict[int, list[int]] = {}
    for index, member in enumerate(members):
        for point in member:
            movers.setdefault(point, []).append(index)
    left, found = set(range(len(members))), []
    for start in range(len(members)):
        if start not in left:
            continue
        left.remove(start)
        component = [start]
        for index in component:
            if not left:
                break
            near = sorted(left.intersection(other for point in members[index] for other in movers[point]))
            joined = [other for other in near if not commute(members[index], members[other])]
            left.difference_update(joined)
            component += joined
            yield (1 + len(near)) * (1 + len(members[index]) // 8)
        found.append([members[index] for index in component])
    return found


def as_row(swaps: list[Permutation], position: dict[int, int]) -> Row | None:
    """The swaps of neighbours, if these are all swaps of some objects."""
    first, star = swaps[0], swaps[:1]  # the star has the swaps of object 0 with each other
    if second := next((swap for swap in swaps if not commute(first, swap)), None):
        excluded = (first, second, conjugate(first, second))
        star += [second]
        star += [s for s in swaps if s not in excluded and not commute(s, first) and not commute(s, second)]
    objects = range(len(star) + 1)
    if 2 * len(swaps) != len(star) * len(objects):
        return None

    def swap_of(i: int, j: int) -> Permutation:
        return conjugate(star[i - 1], star[j - 1]) if i and j else star[i + j - 1]

    weights = [0] * len(objects)
    for i, j in combinations(objects, 2):
        weight = sum(position[point & ~1] for point in swap_of(i, j))
        weights[i] += weight
        weights[j] += weight
    line = sorted(objects, key=weights.__getitem__)
    return [swap_of(line[at], line[at + 1]) for at in range(len(star))]


def distant_swaps(row: Row) -> Iterator[Permutation]:
    """Nearer ones first. If each variable belongs to one object, those of neighbours imply them all."""
    if len(row) > 2 and not row[0].keys().isdisjoint(row[2]):
        swaps = row
        for distance in range(1, len(row)):
            swaps = [conjugate(swap, by) for swap, by in zip(swaps, row[distance:], strict=False)]
            yield from swaps


def ordered(variables: list[int], rows: list[Row]) -> list[int]:
    """Orbit by orbit, each from the variable of the first objects outward. Relations lead properties."""
    neighbours: dict[int, list[int]] = {variable: [] for variable in variables}
    lateness = dict.fromkeys(variables, 0)
    arity = dict.fromkeys(variables, 0)
    for row in rows:
        places: dict[int, list[int]] = {}
        for at, swap in enumerate(row):
            for point, image in swap.items():
                if not point & 1:
                    neighbours[point].append(image & ~1)
                    places.setdefault(point, []).append(at)
        for variable, own in places.items():
            lateness[variable] += own[-1] * len(row) + len(own)
            arity[variable] = max(arity[variable], len(own))
    orbits, seen = [], set()
    position = {variable: at for at, variable in enumerate(variables)}
    for start in sorted(variables, key=lateness.__getitem__):
        if start not in seen:
            seen.add(start)
            orbit = [start]
            for variable in orbit:
                orbit += (new := [v for v in dict.fromkeys(neighbours[variable]) if v not in seen])
                seen.update(new)
            orbits.append(orbit)
    orbits.sort(
        key=lambda orbit: (max(map(arity.__getitem__, orbit)) <= 2, min(map(position.__getitem__, orbit)))
    )
    return [variable for orbit in orbits for variable in orbit]
