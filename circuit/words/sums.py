"""Sums and products in a normal form, modulo 2^width.

A sum has each summand once, with a coefficient, and at most one constant. A product has its coefficient
outside, where it joins the sum. Both are flattened only while they are short, which keeps rewriting linear.
"""

from collections import Counter

from circuit.words.semantics import ADD, CONST, MUL, NEG, NOT, SHL, UDIV, UREM, Node, ones
from circuit.words.terms import Terms

LONGEST = 12  # summands or factors
MOST_MONOMIALS = 64
UNIT = -1  # in place of a summand: its coefficient is the constant
Sum = dict[int, int]  # the coefficient of each summand
Polynomial = Counter[tuple[int, ...]]  # the coefficient of each sorted tuple of factors


def as_sum(terms: Terms, *scaled: tuple[int, int]) -> Sum:
    """The sum of terms times coefficients. Summands that cancel are left out."""
    total: Sum = {}
    pending, opened = list(scaled), 0
    while pending:
        term, coefficient = pending.pop()
        op, _, operands, number = terms.nodes[term]
        if op == CONST:
            total[UNIT] = total.get(UNIT, 0) + coefficient * number
        elif op in (NEG, NOT):
            pending.append((operands[0], -coefficient))
            total[UNIT] = total.get(UNIT, 0) - coefficient * (op == NOT)
        elif op == ADD and len(operands) < LONGEST and opened < 2 * LONGEST:
            pending += [(operand, coefficient) for operand in operands]
            opened += 1
        elif op == MUL and (pair := with_constant(terms, operands)):
            pending.append((pair[0], coefficient * pair[1]))
        else:
            total[term] = total.get(term, 0) + coefficient
    mask = ones(terms.width(scaled[0][0]))
    return {term: coefficient & mask for term, coefficient in total.items() if coefficient & mask}


def with_constant(terms: Terms, operands: tuple[int, ...]) -> tuple[int, int] | None:
    """Of two operands of which one is constant: the other one, and the constant's value."""
    if len(operands) == 2:
        for term, other in (operands, operands[::-1]):
            if (value := terms.value(other)) is not None:
                return term, value
    return None


def is_negative(coefficient: int, width: int) -> bool:
    return coefficient > 1 << width - 1


def from_sum(terms: Terms, total: Sum, width: int) -> int:
    if len(total) == 2 and UNIT in total and set(total.values()) == {ones(width)}:
        return terms.not_(max(total))
    summands = []
    for term, coefficient in total.items():
        if term == UNIT:
            summands.append(terms.constant(coefficient, width))
            continue
        negative = is_negative(coefficient, width)
        if (magnitude := -coefficient & ones(width) if negative else coefficient) != 1:
            term = terms.intern(Node(MUL, width, tuple(sorted((term, terms.constant(magnitude, width))))))
        summands.append(terms.intern(Node(NEG, width, (term,))) if negative else term)
    if len(summands) < 2:
        return summands[0] if summands else terms.constant(0, width)
    return terms.intern(Node(ADD, width, tuple(sorted(summands))))


def normal_sum(terms: Terms, node: Node) -> int:
    """Of ADD or NEG."""
    sign = -1 if node.op == NEG else 1
    return from_sum(terms, as_sum(terms, *[(operand, sign) for operand in node.operands]), node.width)


def normal_product(terms: Terms, node: Node) -> int:
    coefficient, factors = 1, list[int]()
    for operand in node.operands:
        if len(total := as_sum(terms, (operand, 1))) <= 1:
            operand, scale = next(iter(total.items()), (UNIT, 0))
            coefficient *= scale
        if operand != UNIT:
            inner = terms.nodes[operand]
            factors += inner.operands if inner.op == MUL and len(inner.operands) < LONGEST else [operand]
    if len(factors) > 1:
        factors = [terms.intern(Node(MUL, node.width, tuple(sorted(factors))))]
    scaled = (factors[0], coefficient) if factors else (terms.constant(1, node.width), coefficient)
    return from_sum(terms, as_sum(terms, scaled), node.width)


def constant_difference(terms: Terms, total: Sum, width: int) -> int | None:
    """The value of a sum, if multiplying out its products, shifts and remainders leaves only a constant."""
    expanded: Polynomial = Counter()
    pending: list[tuple[tuple[int, ...], tuple[int, ...], int]]
    pending = [((), () if term == UNIT else (term,), coefficient) for term, coefficient in total.items()]
    for _ in range(LONGEST * MOST_MONOMIALS):
        if not pending:
            rest = {factors: c & ones(width) for factors, c in expanded.items() if c & ones(width)}
            return rest.get((), 0) if rest.keys() <= {()} else None
        done, waiting, coefficient = pending.pop()
        if not waiting:
            expanded[tuple(sorted(done))] += coefficient
            continue
        factor, waiting = waiting[0], waiting[1:]
        op, _, operands, number = terms.nodes[factor]
        if op == CONST:
            pending.append((done, waiting, coefficient * number))
        elif op == MUL:
            pending.append((done, operands + waiting, coefficient))
        elif op == SHL and terms.value(operands[0]) != 1:
            power = terms.apply(SHL, terms.constant(1, width), operands[1])
            pending.append(((*done, power), (operands[0], *waiting), coefficient))
        elif op == UREM:
            pending.append((done, (operands[0], *waiting), coefficient))
            pending.append(((*done, terms.apply(UDIV, *operands)), (operands[1], *waiting), -coefficient))
        elif op in (ADD, NEG, NOT):
            sign = 1 if op == ADD else -1
            pending += [(done, (operand, *waiting), sign * coefficient) for operand in operands]
            pending += [(done, waiting, -coefficient)] * (op == NOT)
        else:
            pending.append(((*done, factor), waiting, coefficient))
    return None
