"""What is known of a product, quotient or remainder that stands as a variable, short of its circuit.

After Niemetz, Preiner and Zohar, "Scalable bit-blasting with abstractions" (2024). Each fact costs a few
gates for each bit, where the circuit costs as many for each pair of bits.
"""

from collections.abc import Iterator

from circuit.words.inversion import others
from circuit.words.semantics import ADD, EQ, LSHR, MUL, NEG, UDIV, ULT
from circuit.words.terms import Terms


def facts(terms: Terms, term: int, result: int) -> Iterator[int]:
    """Formulas that hold if the variable `result` equals the term."""
    op, width, (a, *_), _ = terms.nodes[term]
    b = others(terms, term, 0)
    zero, one = terms.constant(0, width), terms.constant(1, width)

    def equal(x: int, y: int) -> int:
        return terms.apply(EQ, x, y)

    def at_most(x: int, y: int) -> int:
        return terms.not_(terms.apply(ULT, y, x))

    def implies(x: int, y: int) -> int:
        return terms.or_([terms.not_(x), y])

    if op == MUL:
        for x, y in ((a, b), (b, a)):
            yield equal(terms.and_([result, terms.or_([x, terms.apply(NEG, x)])]), result)
            yield implies(equal(x, one), equal(result, y))
            yield implies(equal(x, terms.not_(zero)), equal(terms.apply(ADD, result, y), zero))
        yield equal(terms.extract(result, 0, 0), terms.extract(terms.and_([a, b]), 0, 0))
        return
    fits, is_zero = at_most(b, a), equal(b, zero)
    half = terms.apply(LSHR, a, one)
    if op == UDIV:
        yield implies(is_zero, equal(result, terms.not_(zero)))
        yield implies(equal(b, one), equal(result, a))
        yield equal(fits, terms.not_(equal(result, zero)))
        yield terms.or_([at_most(b, one), at_most(result, half)])
        yield terms.or_([is_zero, equal(at_most(b, half), terms.not_(at_most(result, one)))])
    else:
        yield implies(terms.or_([is_zero, terms.not_(fits)]), equal(result, a))
        yield terms.or_([is_zero, terms.apply(ULT, result, b)])
        yield implies(fits, at_most(result, terms.subtract(a, b)))
        yield implies(terms.and_([fits, terms.not_(at_most(b, half))]), equal(result, terms.subtract(a, b)))


def relation(terms: Terms, first: tuple[int, int], second: tuple[int, int]) -> int:
    """What holds between two terms of one operator and width, each given with its variable."""
    op = terms.nodes[first[0]].op
    these, those = (list(terms.nodes[term].operands) for term, _ in (first, second))
    if op != UDIV:
        if op == MUL:  # shared factors are paired with themselves
            these, those = (sorted(a, key=b.__contains__) for a, b in ((these, those), (those, these)))
        same = terms.and_(terms.apply(EQ, x, y) for x, y in zip(these, those, strict=True))
        return terms.or_([terms.not_(same), terms.apply(EQ, first[1], second[1])])
    exceptions = [terms.apply(ULT, those[0], these[0]), terms.apply(ULT, these[1], those[1])]
    return terms.or_([*exceptions, terms.not_(terms.apply(ULT, second[1], first[1]))])
