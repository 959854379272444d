"""Circuits for the operators on words. Operands are lists of literals, lowest first, and equally wide."""

from collections import deque
from collections.abc import Sequence

from circuit.dag import Dag
from circuit.formula import FALSE, TRUE
from qcir.problems.words import Word, add, choose, less


def subtract(dag: Dag, a: Word, b: Word) -> list[int]:
    return add(dag, a, [bit ^ 1 for bit in b], TRUE)


def multiply(dag: Dag, a: Word, b: Word) -> list[int]:
    """Shift and add, by the operand with more zeros. The order of the operands does not show."""
    a, b = sorted([list(a), list(b)], key=lambda word: (word.count(FALSE), word))
    product = [FALSE] * len(a)
    for shift, bit in enumerate(b):
        if bit != FALSE:
            product[shift:] = add(dag, product[shift:], [dag.and2(bit, x) for x in a[: len(a) - shift]])
    return product


def divide(dag: Dag, a: Word, b: Word) -> tuple[list[int], list[int]]:
    """Restoring division. By zero, the quotient is all ones and the remainder is `a`, as in SMT-LIB."""
    quotient: list[int] = []
    remainder: list[int] = []
    for bit in reversed(a):
        remainder = [bit, *remainder]
        low, high = b[: len(remainder)], b[len(remainder) :]
        fits = dag.or_([less(dag, remainder, low), *high]) ^ 1
        remainder = choose(dag, fits, subtract(dag, remainder, low), remainder)
        quotient.append(fits)
    return quotient[::-1], remainder


def shift_right(dag: Dag, a: Word, amount: Word, fill: int = FALSE) -> list[int]:
    """A barrel shifter. The amount may have any width."""
    shifted = list(a)
    for position, bit in enumerate(amount):
        distance = min(1 << position, len(a))
        shifted = choose(dag, bit, shifted[distance:] + [fill] * distance, shifted)
    return shifted


def shift_left(dag: Dag, a: Word, amount: Word) -> list[int]:
    return shift_right(dag, a[::-1], amount)[::-1]


def weighted_sum(dag: Dag, literals: Sequence[int], weights: Sequence[int]) -> list[int]:
    """Eén and Sörensson's adder network: full adders take each column down to one bit, oldest bits first."""
    total: list[int] = []
    carries: deque[int] = deque()
    for position in range(sum(weights).bit_length()):
        column, carries = carries, deque()
        column.extend(x for x, weight in zip(literals, weights, strict=True) if weight >> position & 1)
        while len(column) > 1:
            x, y, z = column.popleft(), column.popleft(), column.popleft() if column else FALSE
            low, high = add(dag, [x, FALSE], [y, FALSE], z)
            column.append(low)
            carries.append(high)
        total.append(column[0] if column else FALSE)
    return total
