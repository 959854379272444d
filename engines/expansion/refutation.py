"""A resolution refutation of a set of clauses, from the LRAT trace of the SAT solver."""

import os
from collections.abc import Iterable, Iterator
from itertools import count
from tempfile import TemporaryFile, gettempdir
from typing import BinaryIO, NamedTuple

from circuit.sat.solver import Sat
from circuit.steps import Steps

BATCH = 2000  # clauses or lines between two pauses


class Step(NamedTuple):
    number: int
    literals: list[int]
    antecedents: list[int]  # in the order in which they become unit once the literals are false
    given: int = -1  # for a step with no antecedent, which of the given clauses it is


def refute(clauses: list[list[int]]) -> Steps[Iterator[Step]]:
    """The steps that the empty clause rests on, in order. The clauses must be unsatisfiable."""
    if [] in clauses:
        return iter([Step(1, [], [], clauses.index([]))])
    with TemporaryFile(prefix="qcir-") as trace:
        yield from solve(clauses, trace)
        trace.seek(0)
        derived = yield from read(trace, len(clauses))
    needed = {max(derived)}
    for each in reversed(derived):
        if each in needed:
            needed.update(split(derived[each])[1])
            yield len(derived[each]) // 20
    return steps(clauses, derived, needed)


def read(trace: BinaryIO, given: int) -> Steps[dict[int, bytes]]:
    """The derived clauses, up to the empty one. The solver does not tell when it fails to write some."""
    derived: dict[int, bytes] = {}
    for line in trace:
        number, _, rest = line.partition(b" ")
        if rest.startswith(b"d"):
            continue
        if not number.isdigit() or not rest.endswith(b" 0\n") or rest.count(b" 0 ") != (rest[:1] != b"0"):
            break
        derived[int(number)] = rest
        if int(number) > given + len(derived):
            break
        if rest.startswith(b"0"):
            return derived
        if len(derived) % BATCH == 0:
            yield BATCH
    raise OSError(f"the SAT solver's proof is cut off: is there room in {gettempdir()}? TMPDIR names another")


def unconfigured_solver() -> Sat:
    """CaDiCaL takes options from the environment as it is made, and some change its proof's format."""
    hidden = {name: os.environ.pop(name) for name in list(os.environ) if name.startswith("CADICAL_")}
    try:
        return Sat("cadical")
    finally:
        os.environ.update(hidden)


def solve(clauses: list[list[int]], trace: BinaryIO) -> Steps[None]:
    sat = unconfigured_solver()
    sat.trace(trace)
    for start in range(0, len(clauses), BATCH):
        for clause in clauses[start : start + BATCH]:
            sat.add(clause)
        yield BATCH
    if (yield from sat.search([])):
        raise AssertionError("the expansion is satisfiable")


def split(line: bytes) -> tuple[list[int], list[int]]:
    numbers = list(map(int, line.split()))
    middle = numbers.index(0)
    return numbers[:middle], numbers[middle + 1 : -1]


def steps(clauses: list[list[int]], derived: dict[int, bytes], needed: Iterable[int]) -> Iterator[Step]:
    """The solver gives each clause, added or derived, the next number."""
    added = (number for number in count(1) if number not in derived)
    indices = dict(zip(added, range(len(clauses)), strict=False))
    for number in sorted(needed):
        if number in derived:
            yield Step(number, *split(derived[number]))
        else:
            yield Step(number, clauses[indices[number]], [], indices[number])
