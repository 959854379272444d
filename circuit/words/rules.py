"""Rewrite rules: for each operator, a function from a node to an equal term that is simpler, or None.

A rule sees operands that are rewritten already, and not all constant.
"""

from collections import Counter
from collections.abc import Callable
from itertools import accumulate

from circuit.formula import FALSE, TRUE
from circuit.words import sums
from circuit.words.semantics import (
    ADD,
    AND,
    ASHR,
    CONCAT,
    CONST,
    EQ,
    EXTRACT,
    ITE,
    LSHR,
    MUL,
    NEG,
    NOT,
    SEXT,
    SHL,
    SLT,
    UDIV,
    ULT,
    UREM,
    XOR,
    Node,
    ones,
)
from circuit.words.terms import Terms

ARITHMETIC = (ADD, NEG, MUL, SHL, UREM)


def flattened(terms: Terms, node: Node) -> list[int]:
    """The operands, with those of short operands of the same kind in their place."""
    result: list[int] = []
    for operand in node.operands:
        inner = terms.nodes[operand]
        result += inner.operands if inner.op == node.op and len(inner.operands) < sums.LONGEST else [operand]
    return result


def conjunction(terms: Terms, node: Node) -> int:
    """Conjunctions of truth values are not flattened, since they are shared more than words are."""
    width, mask, kept = node.width, ones(node.width), set()
    for operand in flattened(terms, node) if width > 1 else node.operands:
        if (value := terms.value(operand)) is None:
            kept.add(operand)
        else:
            mask &= value
    if not mask or any(terms.nodes[x].op == NOT and terms.nodes[x].operands[0] in kept for x in kept):
        return terms.constant(0, width)
    if mask != ones(width) or not kept:
        kept.add(terms.constant(mask, width))
    return terms.intern(Node(AND, width, tuple(sorted(kept)))) if len(kept) > 1 else kept.pop()


def parity(terms: Terms, node: Node) -> int:
    """Negations move outwards, and pairs cancel."""
    width, mask, counts = node.width, 0, Counter[int]()
    pending = list(node.operands)
    for operand in pending:
        inner = terms.nodes[operand]
        if inner.op == NOT:
            mask ^= ones(width)
            pending.append(inner.operands[0])
        elif inner.op == XOR and len(pending) + len(inner.operands) < sums.LONGEST:
            pending += inner.operands
        elif inner.op == CONST:
            mask ^= inner.number
        else:
            counts[operand] += 1
    kept = [operand for operand, count in counts.items() if count % 2]
    if mask not in (0, ones(width)) or not kept:
        kept.append(terms.constant(mask, width))
        mask = 0
    result = terms.intern(Node(XOR, width, tuple(sorted(kept)))) if len(kept) > 1 else kept[0]
    return terms.not_(result) if mask else result


def choice(terms: Terms, node: Node) -> int | None:
    condition, then, otherwise = node.operands
    test = terms.nodes[condition]
    if then == otherwise:
        return then
    if test.op == NOT:
        return terms.apply(ITE, test.operands[0], otherwise, then)
    if terms.nodes[then].op == ITE and terms.nodes[then].operands[0] == condition:
        return terms.apply(ITE, condition, terms.nodes[then].operands[1], otherwise)
    if terms.nodes[otherwise].op == ITE and terms.nodes[otherwise].operands[0] == condition:
        return terms.apply(ITE, condition, then, terms.nodes[otherwise].operands[2])
    if then in (TRUE, condition):
        return terms.or_([condition, otherwise])
    if otherwise in (FALSE, condition):
        return terms.and_([condition, then])
    if then == FALSE:
        return terms.and_([terms.not_(condition), otherwise])
    if otherwise == TRUE:
        return terms.or_([terms.not_(condition), then])
    if test.op == EQ and is_special_case(terms, test, then, otherwise):
        return otherwise
    return None


def is_special_case(terms: Terms, equation: Node, special: int, general: int) -> bool:
    """Whether one term is the other wherever the equation holds, as in ite(b = 0, a, a mod b)."""
    if {special, general} == set(equation.operands):
        return True
    op, width, operands, number = terms.nodes[general]
    pair = sums.with_constant(terms, equation.operands)
    if pair is None or pair[0] not in operands or general in terms.quantified:
        return False
    constant = terms.constant(pair[1], terms.width(pair[0]))
    return terms.make(op, width, [constant if x == pair[0] else x for x in operands], number) == special


def equality(terms: Terms, node: Node) -> int | None:
    a, b = node.operands
    if a == b:
        return TRUE
    if terms.width(a) == 1:
        return terms.not_(terms.apply(XOR, a, b))
    for this, other in ((a, b), (b, a)):
        if (result := equality_of(terms, this, other)) is not None:
            return result
    if terms.nodes[a].op in ARITHMETIC or terms.nodes[b].op in ARITHMETIC:
        return equality_of_sums(terms, a, b)
    return None


def equality_of(terms: Terms, this: int, other: int) -> int | None:
    """The rules that go by the operator of one side."""
    op, width, operands, _ = terms.nodes[this]
    other_op = terms.nodes[other].op
    if op == NOT and operands[0] == other:
        return FALSE
    if op == NOT and other_op in (NOT, CONST):
        return terms.apply(EQ, operands[0], terms.not_(other))
    if op == ITE and other_op == CONST and any(terms.nodes[x].op == CONST for x in operands[1:]):
        return terms.apply(ITE, operands[0], *(terms.apply(EQ, x, other) for x in operands[1:]))
    if op == CONCAT and other_op in (CONCAT, CONST):
        return terms.and_(equal_parts(terms, this, other))
    if op == XOR and len(operands) == 2 and terms.value(other) == 0:
        return terms.apply(EQ, *operands)
    if op == XOR and other_op == XOR and not set(operands).isdisjoint(terms.nodes[other].operands):
        return terms.apply(EQ, terms.apply(XOR, this, other), terms.constant(0, width))
    if op == UREM and operands[0] == other:
        return terms.not_(terms.apply(ULT, terms.subtract(operands[1], terms.constant(1, width)), other))
    return None


def parts(terms: Terms, concatenation: int) -> list[tuple[int, int, int]]:
    """Each operand with its highest and lowest place, from the lowest operand on."""
    operands = terms.nodes[concatenation].operands[::-1]
    ends = accumulate(map(terms.width, operands))
    return [(part, end - 1, end - terms.width(part)) for part, end in zip(operands, ends, strict=True)]


def equal_parts(terms: Terms, concatenation: int, other: int) -> list[int]:
    return [
        terms.apply(EQ, part, terms.extract(other, high, low))
        for part, high, low in parts(terms, concatenation)
    ]


def equality_of_sums(terms: Terms, a: int, b: int) -> int | None:
    """What both sides have is cancelled. Otherwise the sides stay, for they may be used elsewhere."""
    width = terms.width(a)
    difference = sums.as_sum(terms, (a, 1), (b, -1))
    if (constant := sums.constant_difference(terms, difference, width)) is not None:
        return FALSE if constant else TRUE
    if len(difference) >= len(sums.as_sum(terms, (a, 1))) + len(sums.as_sum(terms, (b, 1))):
        return None
    left = {x: c for x, c in difference.items() if x != sums.UNIT and not sums.is_negative(c, width)}
    right = {x: -c & ones(width) for x, c in difference.items() if x not in left}
    return terms.apply(EQ, sums.from_sum(terms, left, width), sums.from_sum(terms, right, width))


def comparison(terms: Terms, node: Node) -> int | None:
    a, b = node.operands
    width = terms.width(a)
    least = 0 if node.op == ULT else 1 << width - 1
    greatest = least ^ ones(width)
    if a == b or terms.value(a) == greatest or terms.value(b) == least:
        return FALSE
    if terms.value(a) == least or terms.value(b) == greatest:
        return terms.not_(terms.apply(EQ, a, b))
    if terms.nodes[a].op == terms.nodes[b].op == NOT:
        return terms.apply(node.op, terms.not_(b), terms.not_(a))
    return None


def division(terms: Terms, node: Node) -> int | None:
    a, b = node.operands
    width, divisor = node.width, terms.value(b)
    if node.op == UREM and (a == b or divisor == 1 or terms.value(a) == 0):
        return terms.constant(0, width)
    if divisor == 0:
        return a if node.op == UREM else terms.constant(-1, width)
    if divisor is not None and divisor.bit_count() == 1:
        places = divisor.bit_length() - 1
        kept = terms.extract(a, places - 1, 0) if node.op == UREM else terms.extract(a, width - 1, places)
        return terms.resized(kept, width)
    if node.op == UDIV and (a == b or terms.value(a) == 0):
        by_zero = terms.apply(EQ, b, terms.constant(0, width))
        return terms.apply(ITE, by_zero, terms.constant(-1, width), terms.constant(a == b, width))
    return None


def shift(terms: Terms, node: Node) -> int | None:
    a, amount = node.operands
    width, places = node.width, terms.value(amount)
    if terms.value(a) == 0:
        return a
    if places is None:
        return None
    if node.op == ASHR:
        return terms.resized(terms.extract(a, width - 1, min(places, width - 1)), width, signed=True)
    if places >= width:
        return terms.constant(0, width)
    if node.op == SHL:
        return terms.apply(MUL, a, terms.constant(1 << places, width))
    return terms.resized(terms.extract(a, width - 1, places), width)


def concatenation(terms: Terms, node: Node) -> int:
    """Neighbours are joined if they are constants, or adjacent bits of one word."""
    joined: list[int] = []
    for operand in flattened(terms, node):
        high, low = terms.nodes[joined[-1] if joined else operand], terms.nodes[operand]
        adjacent = high.operands == low.operands and high.number == low.number + low.width
        if joined and high.op == low.op == CONST:
            joined[-1] = terms.apply(CONCAT, joined[-1], operand)
        elif joined and high.op == low.op == EXTRACT and adjacent:
            joined[-1] = terms.make(EXTRACT, high.width + low.width, low.operands, low.number)
        else:
            joined.append(operand)
    return terms.intern(Node(CONCAT, node.width, tuple(joined))) if len(joined) > 1 else joined[0]


def extraction(terms: Terms, node: Node) -> int | None:
    [word], low, high = node.operands, node.number, node.number + node.width - 1
    op, _, operands, number = terms.nodes[word]
    if op == EXTRACT:
        return terms.extract(operands[0], high + number, low + number)
    if op == NOT:
        return terms.not_(terms.extract(operands[0], high, low))
    if op == SEXT:
        last = terms.width(operands[0]) - 1
        return terms.resized(terms.extract(operands[0], min(high, last), min(low, last)), node.width, True)
    if op == CONCAT:
        pieces = [
            terms.extract(part, min(high, top) - bottom, max(low, bottom) - bottom)
            for part, top, bottom in parts(terms, word)
            if bottom <= high and low <= top
        ]
        return terms.apply(CONCAT, *reversed(pieces))
    return None


def extension(terms: Terms, node: Node) -> int | None:
    inner = terms.nodes[node.operands[0]]
    return terms.make(SEXT, node.width, inner.operands) if inner.op == SEXT else None


RULES: dict[str, Callable[[Terms, Node], int | None]] = {
    AND: conjunction,
    XOR: parity,
    ITE: choice,
    EQ: equality,
    ULT: comparison,
    SLT: comparison,
    NEG: sums.normal_sum,
    ADD: sums.normal_sum,
    MUL: sums.normal_product,
    UDIV: division,
    UREM: division,
    SHL: shift,
    LSHR: shift,
    ASHR: shift,
    CONCAT: concatenation,
    EXTRACT: extraction,
    SEXT: extension,
}
