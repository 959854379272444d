"""The circuit of each operator. A word is a list of a DAG's literals, least significant bit first.

Operands are equally wide unless it says otherwise.
"""

from collections import deque
from collections.abc import Sequence

from circuit.dag import Dag
from circuit.formula import FALSE, TRUE

Word = Sequence[int]


def fresh(dag: Dag, name: str, width: int) -> list[int]:
    return [dag.variable(f"{name}_{i}") for i in range(width)]


def constant(number: int, width: int) -> list[int]:
    return [number >> i & 1 for i in range(width)]


def equal(dag: Dag, a: Word, b: Word) -> int:
    return dag.and_([dag.xor(x, y) ^ 1 for x, y in zip(a, b, strict=True)])


def less(dag: Dag, a: Word, b: Word) -> int:
    """As unsigned numbers: the highest bit that differs decides."""
    result = FALSE
    for x, y in zip(a, b, strict=True):
        result = dag.ite(y, dag.or2(x ^ 1, result), dag.and2(x ^ 1, result))
    return result


def signed_less(dag: Dag, a: Word, b: Word) -> int:
    return less(dag, [*a[:-1], a[-1] ^ 1], [*b[:-1], b[-1] ^ 1])


def below(dag: Dag, word: Word, number: int) -> int:
    return TRUE if number >> len(word) else less(dag, word, constant(number, len(word)))


def add(dag: Dag, a: Word, b: Word, carry: int = FALSE) -> list[int]:
    """A ripple-carry sum, as wide as its operands."""
    total = []
    for x, y in zip(a, b, strict=True):
        differ = dag.xor(x, y)
        total.append(dag.xor(differ, carry))
        carry = dag.ite(differ, carry, x)
    return total


def choose(dag: Dag, condition: int, then: Word, otherwise: Word) -> list[int]:
    return [dag.ite(condition, x, y) for x, y in zip(then, otherwise, strict=True)]


def select(dag: Dag, index: Word, options: Sequence[Word]) -> list[int]:
    """`options[index]` as a tree of multiplexers; all zeros if the index is past the end."""
    zeros = [FALSE] * len(options[0])
    for bit in index:
        padded = [*options, zeros]
        options = [choose(dag, bit, padded[i + 1], padded[i]) for i in range(0, len(options), 2)]
    return list(options[0])


def at_least(dag: Dag, count: int, literals: Sequence[int]) -> int:
    """Sinz's sequential counter, over the true literals or the false ones, whichever needs less."""
    if not 0 < count <= len(literals):
        return TRUE if count <= 0 else FALSE
    if 2 * count > len(literals) + 1:
        return at_least(dag, len(literals) - count + 1, [literal ^ 1 for literal in literals]) ^ 1
    reached = [TRUE] + [FALSE] * count
    for literal in literals:
        reached[1:] = [dag.or2(reached[n + 1], dag.and2(reached[n], literal)) for n in range(count)]
    return reached[count]


def subtract(dag: Dag, a: Word, b: Word) -> list[int]:
    return add(dag, a, [bit ^ 1 for bit in b], TRUE)


def multiply(dag: Dag, a: Word, b: Word) -> list[int]:
    """Shift and add, by the operand that takes fewer rows. The order of the operands does not show."""
    a, b = sorted([list(a), list(b)], key=lambda word: (-len(rows(word)), word))
    for word, factor in ((a, b), (b, a)):
        if max(factor, default=FALSE) <= TRUE:
            return scale(dag, word, sum(bit << place for place, bit in enumerate(factor)))
    product = [FALSE] * len(a)
    for shift in (places := rows(b)):
        combine = subtract if shift == places[-1] < len(b) - 1 and b[-1] != FALSE else add
        product[shift:] = combine(dag, product[shift:], [dag.and2(b[shift], x) for x in a[: len(a) - shift]])
    return product


def rows(factor: Word) -> list[int]:
    """The places of its bits that are not false. The copies of its sign are one, whose row is subtracted."""
    end = len(factor)
    while end > 1 and factor[end - 2] == factor[-1]:
        end -= 1
    return [place for place in range(end) if factor[place] != FALSE]


def scale(dag: Dag, a: Word, factor: int) -> list[int]:
    """A run of three or more ones in the factor takes one subtraction and one addition (Booth)."""
    product = [FALSE] * len(a)
    for shift in range(len(a)):
        if factor >> shift & 1:
            is_run = factor >> shift & 7 == 7
            product[shift:] = (subtract if is_run else add)(dag, product[shift:], a[: len(a) - shift])
            factor += is_run << shift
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
    shifted, places = list(a), max(len(a) - 1, 0).bit_length()
    for position, bit in enumerate(amount[:places]):
        shifted = choose(dag, bit, shifted[1 << position :] + [fill] * (1 << position), shifted)
    return choose(dag, dag.or_(amount[places:]), [fill] * len(a), shifted)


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
