"""The few operators that terms are made of, and the value of each. `operators.py` derives SMT-LIB's others.

A truth value is a word of one bit. AND, XOR, ADD, MUL and CONCAT take any number of operands.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from math import prod
from operator import and_, xor
from typing import NamedTuple

CONST, VAR, EXISTS = "const", "var", "exists"
NOT, AND, XOR, ITE = "not", "and", "xor", "ite"
EQ, ULT, SLT = "eq", "ult", "slt"
NEG, ADD, MUL, UDIV, UREM = "neg", "add", "mul", "udiv", "urem"
SHL, LSHR, ASHR = "shl", "lshr", "ashr"
CONCAT, EXTRACT, SEXT = "concat", "extract", "sext"
COMMUTATIVE = frozenset((AND, XOR, EQ, ADD, MUL))


class Node(NamedTuple):
    """The operands of EXISTS are its body, then its variables. The first operand of CONCAT is highest."""

    op: str
    width: int
    operands: tuple[int, ...] = ()
    number: int = 0  # a constant's value, the lowest bit that EXTRACT takes, or what tells variables apart


def ones(width: int) -> int:
    return (1 << width) - 1


def signed(value: int, width: int) -> int:
    return value - (value >> width - 1 << width)


def joined(values: Sequence[int], widths: Sequence[int]) -> int:
    result = 0
    for value, width in zip(values, widths, strict=True):
        result = result << width | value
    return result


# From the operands' values and widths, up to a multiple of 2^width.
VALUES: dict[str, Callable[[Sequence[int], Sequence[int]], int]] = {
    NOT: lambda v, _: ~v[0],
    AND: lambda v, _: reduce(and_, v),
    XOR: lambda v, _: reduce(xor, v),
    ITE: lambda v, _: v[1] if v[0] else v[2],
    EQ: lambda v, _: v[0] == v[1],
    ULT: lambda v, _: v[0] < v[1],
    SLT: lambda v, w: signed(v[0], w[0]) < signed(v[1], w[1]),
    NEG: lambda v, _: -v[0],
    ADD: lambda v, _: sum(v),
    MUL: lambda v, _: prod(v),
    UDIV: lambda v, _: v[0] // v[1] if v[1] else -1,
    UREM: lambda v, _: v[0] % v[1] if v[1] else v[0],
    SHL: lambda v, w: v[0] << min(v[1], w[0]),
    LSHR: lambda v, w: v[0] >> min(v[1], w[0]),
    ASHR: lambda v, w: signed(v[0], w[0]) >> min(v[1], w[0]),
    CONCAT: joined,
    EXTRACT: lambda v, _: v[0],
    SEXT: lambda v, w: signed(v[0], w[0]),
    EXISTS: lambda v, _: v[0],  # only for a body that is constant
}
NEED_WIDTHS = frozenset((SLT, SHL, LSHR, ASHR, CONCAT, SEXT))


def value_of(node: Node, values: Sequence[int], widths: Sequence[int]) -> int:
    return VALUES[node.op](values, widths) >> node.number & ones(node.width)
