"""Solving for one operand of an operator.

Niemetz, Preiner, Reynolds, Barrett and Tinelli (2018) give the conditions under which `f(x, s) ~ t` has a
solution x. Here each is put as a short list of terms of which one is a solution if anything is. Their
disjunction is the invertibility condition, and the same terms serve as instances and as witnesses.
"""

from circuit.words.rules import parts
from circuit.words.semantics import (
    ADD,
    AND,
    ASHR,
    CONCAT,
    EXTRACT,
    LSHR,
    MUL,
    NEG,
    NOT,
    SEXT,
    SHL,
    UDIV,
    UREM,
    XOR,
    ones,
)
from circuit.words.sums import as_sum, from_sum
from circuit.words.terms import Terms

SHIFTS = (SHL, LSHR, ASHR)
WIDEST_SHIFT = 128  # to solve for an amount, each is tried


def others(terms: Terms, term: int, position: int) -> int:
    """The other operand, or all the others under the same operator."""
    op, _, operands, _ = terms.nodes[term]
    rest = operands[:position] + operands[position + 1 :]
    return terms.apply(op, *rest) if len(rest) > 1 else rest[0]


def is_bijective(terms: Terms, term: int, position: int) -> bool:
    op, _, operands, _ = terms.nodes[term]
    if op == MUL and len(operands) == 2:
        return bool((terms.value(operands[1 - position]) or 0) & 1)
    return op in (NOT, NEG, ADD, XOR)


def preimages(terms: Terms, term: int, position: int, target: int) -> list[int]:
    """Values of an operand, of which one makes the term equal the target if any does. Empty if unknown."""
    op, width, operands, low = terms.nodes[term]
    own_width = terms.width(operands[position])
    if op in (NOT, NEG):
        return [terms.apply(op, target)]
    if op == AND or (op, position) == (UREM, 0):
        return [target]
    if op == SEXT:
        return [terms.resized(target, own_width)]
    if op == EXTRACT:
        return [
            terms.resized(terms.apply(CONCAT, target, terms.constant(0, low)) if low else target, own_width)
        ]
    if op == CONCAT:
        return [terms.extract(target, *parts(terms, term)[-1 - position][1:])]
    if op in SHIFTS and position == 1:
        return amounts(terms, width)
    if op not in (ADD, XOR, MUL, UDIV, UREM, *SHIFTS):
        return []
    other = others(terms, term, position)
    if op == ADD:
        return [terms.subtract(target, other)]
    if op == XOR:
        return [terms.apply(XOR, target, other)]
    if op == MUL:
        return [exact_quotient(terms, target, other)]
    if op == UDIV:
        return [terms.apply(UDIV if position else MUL, other, target)]
    if op == UREM:
        return [terms.subtract(other, target)]
    if op == ASHR:
        return [terms.apply(SHL, target, other), target]
    return [terms.apply(LSHR if op == SHL else SHL, target, other)]


def exact_quotient(terms: Terms, product: int, factor: int) -> int:
    """The factor's power of two is divided out, and its odd part inverted by Newton's iteration."""
    width = terms.width(factor)
    if (number := terms.value(factor)) is not None and number:
        zeros = (number & -number).bit_length() - 1
        total, inverse = as_sum(terms, (product, 1)), pow(number >> zeros, -1, 1 << width)
        if not any(coefficient & ones(zeros) for coefficient in total.values()):  # then nothing is cut off
            return from_sum(terms, {x: (c >> zeros) * inverse & ones(width) for x, c in total.items()}, width)
    power = terms.and_([factor, terms.apply(NEG, factor)])
    inverse = odd = terms.apply(UDIV, factor, power)
    for _ in range((width // 3).bit_length()):
        error = terms.subtract(terms.constant(2, width), terms.apply(MUL, odd, inverse))
        inverse = terms.apply(MUL, inverse, error)
    return terms.apply(MUL, terms.apply(UDIV, product, power), inverse)


def amounts(terms: Terms, width: int) -> list[int]:
    return [terms.constant(places, width) for places in range(width + 1)] if width <= WIDEST_SHIFT else []


def extreme(width: int, signed: bool, greatest: bool) -> int:
    return (1 << width - 1 if signed else 0) ^ (ones(width) if greatest else 0)


def extremes(terms: Terms, term: int, position: int, signed: bool, greatest: bool) -> list[int]:
    """Values of an operand, of which one makes the term least, or greatest. Empty if unknown."""
    op, _, operands, _ = terms.nodes[term]
    width = terms.width(operands[position])
    if op in (AND, SEXT, CONCAT) or (op, position) == (ASHR, 0):
        values = [extreme(width, signed and (op != CONCAT or position == 0), greatest)]
    elif op in (UDIV, LSHR) and position == 0:
        values = [extreme(width, False, greatest), extreme(width, signed, greatest)]
    elif op == UDIV:
        values = ([1, 2] if greatest else [0, 1]) if signed else [0 if greatest else -1]
    elif op in (LSHR, ASHR):
        values = [0, 1] if (op, signed, greatest) == (LSHR, True, True) else [0, width]
    elif op == SHL and position == 1 and (signed or greatest):
        return amounts(terms, width)
    elif op == SHL and position == 1:
        values = [width]
    else:
        return []
    return [terms.constant(value, width) for value in dict.fromkeys(values)]
