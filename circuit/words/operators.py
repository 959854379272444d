"""SMT-LIB's operators on bit-vectors and truth values, by name, in terms of those of `semantics.py`."""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import combinations, pairwise
from typing import NamedTuple

from circuit.errors import Unsupported
from circuit.words.semantics import ADD, ASHR, CONCAT, EQ, ITE, LSHR, MUL, NEG, SHL, SLT, UDIV, ULT, UREM, XOR
from circuit.words.terms import Terms

Build = Callable[..., int]  # takes the store, then the indices, then the operands
MANY = 0  # one operand or more


class Operator(NamedTuple):
    build: Build
    arity: int = 2
    indices: int = 0
    predicate: bool = False  # whether its sort is Bool even for operands that are bit-vectors


def basic(op: str) -> Build:
    return lambda terms, *operands: terms.apply(op, *operands)


def negated(build: Build) -> Build:
    return lambda terms, *operands: terms.not_(build(terms, *operands))


def swapped(build: Build) -> Build:
    return lambda terms, a, b: build(terms, b, a)


def from_left(build: Build) -> Build:
    return lambda terms, *operands: reduce(partial(build, terms), operands)


def conjunction(terms: Terms, *operands: int) -> int:
    return terms.and_(operands)


def disjunction(terms: Terms, *operands: int) -> int:
    return terms.or_(operands)


def implication(terms: Terms, *operands: int) -> int:
    return terms.or_([*map(terms.not_, operands[:-1]), operands[-1]])


def all_equal(terms: Terms, *operands: int) -> int:
    return terms.and_(terms.apply(EQ, a, b) for a, b in pairwise(operands))


def distinct(terms: Terms, *operands: int) -> int:
    if (len(operands) - 1).bit_length() > terms.width(operands[0]):
        return terms.constant(0, 1)
    return terms.and_(terms.not_(terms.apply(EQ, a, b)) for a, b in combinations(operands, 2))


def equals(terms: Terms, a: int, value: int) -> int:
    return terms.apply(EQ, a, terms.constant(value, terms.width(a)))


def negative_if(terms: Terms, condition: int, a: int) -> int:
    return terms.apply(ITE, condition, terms.apply(NEG, a), a)


def magnitude(terms: Terms, a: int) -> int:
    return negative_if(terms, terms.sign(a), a)


def signs_differ(terms: Terms, a: int, b: int) -> int:
    return terms.apply(XOR, terms.sign(a), terms.sign(b))


def signed_quotient(terms: Terms, a: int, b: int) -> int:
    quotient = terms.apply(UDIV, magnitude(terms, a), magnitude(terms, b))
    return negative_if(terms, signs_differ(terms, a, b), quotient)


def signed_remainder(terms: Terms, a: int, b: int) -> int:
    """Its sign is that of `a`."""
    return negative_if(terms, terms.sign(a), terms.apply(UREM, magnitude(terms, a), magnitude(terms, b)))


def signed_modulus(terms: Terms, a: int, b: int) -> int:
    """Its sign is that of `b`."""
    remainder = signed_remainder(terms, a, b)
    adjust = terms.and_([signs_differ(terms, a, b), terms.not_(equals(terms, remainder, 0))])
    return terms.apply(ITE, adjust, terms.apply(ADD, remainder, b), remainder)


def extract(terms: Terms, high: int, low: int, a: int) -> int:
    if not terms.width(a) > high >= low:
        raise Unsupported(f"cannot extract bits {high} to {low} of a word of {terms.width(a)} bits")
    return terms.extract(a, high, low)


def repeat(terms: Terms, count: int, a: int) -> int:
    if count < 1:
        raise Unsupported("repeat needs a count of at least 1")
    return terms.apply(CONCAT, *[a] * count)


def rotate_left(terms: Terms, distance: int, a: int) -> int:
    width = terms.width(a)
    cut = -distance % width
    return terms.apply(CONCAT, terms.extract(a, cut - 1, 0), terms.extract(a, width - 1, cut)) if cut else a


def rotate_by(forward: str, backward: str, terms: Terms, a: int, amount: int) -> int:
    width = terms.constant(terms.width(a), terms.width(a))
    distance = terms.apply(UREM, amount, width)
    rest = terms.subtract(width, distance)
    return terms.or_([terms.apply(forward, a, distance), terms.apply(backward, a, rest)])


def parity(terms: Terms, a: int) -> int:
    return terms.apply(XOR, *(terms.extract(a, i, i) for i in range(terms.width(a))))


def is_least(terms: Terms, a: int) -> int:
    return equals(terms, a, 1 << terms.width(a) - 1)


def sum_overflows(terms: Terms, a: int, b: int) -> int:
    return terms.and_([terms.not_(signs_differ(terms, a, b)), signs_differ(terms, a, terms.apply(ADD, a, b))])


def difference_overflows(terms: Terms, a: int, b: int) -> int:
    return terms.and_([signs_differ(terms, a, b), signs_differ(terms, a, terms.subtract(a, b))])


def product_overflows(signed: bool, terms: Terms, a: int, b: int) -> int:
    """Either the operands' highest bits lie too high together, or one more bit of the product tells (Gök,
    Schulte and Arnold 2006). That is half the multiplier that the whole product would take."""
    width = terms.width(a)
    product = terms.apply(MUL, terms.resized(a, width + 1, signed), terms.resized(b, width + 1, signed))
    reasons = [terms.sign(product)]
    if signed:
        reasons = [terms.apply(XOR, terms.sign(product), terms.extract(product, width - 1, width - 1))]
        a, b = (terms.apply(XOR, x, terms.resized(terms.sign(x), width, True)) for x in (a, b))
    places, higher = width - signed, terms.constant(0, 1)
    for i in range(1, places):
        higher = terms.or_([higher, terms.extract(b, places - i, places - i)])
        reasons.append(terms.and_([terms.extract(a, i, i), higher]))
    return terms.or_(reasons)


def predicate(build: Build, arity: int = 2) -> Operator:
    return Operator(build, arity, predicate=True)


OPERATORS = {
    "not": Operator(Terms.not_, 1),
    "and": Operator(conjunction, MANY),
    "or": Operator(disjunction, MANY),
    "xor": Operator(basic(XOR), MANY),
    "=>": Operator(implication, MANY),
    "=": predicate(all_equal, MANY),
    "distinct": predicate(distinct, MANY),
    "ite": Operator(basic(ITE), 3),
    "bvnot": Operator(Terms.not_, 1),
    "bvand": Operator(conjunction, MANY),
    "bvor": Operator(disjunction, MANY),
    "bvxor": Operator(basic(XOR), MANY),
    "bvnand": Operator(negated(conjunction)),
    "bvnor": Operator(negated(disjunction)),
    "bvxnor": Operator(from_left(negated(basic(XOR))), MANY),
    "bvcomp": Operator(basic(EQ)),
    "bvneg": Operator(basic(NEG), 1),
    "bvadd": Operator(basic(ADD), MANY),
    "bvsub": Operator(from_left(Terms.subtract), MANY),
    "bvmul": Operator(basic(MUL), MANY),
    "bvudiv": Operator(basic(UDIV)),
    "bvurem": Operator(basic(UREM)),
    "bvsdiv": Operator(signed_quotient),
    "bvsrem": Operator(signed_remainder),
    "bvsmod": Operator(signed_modulus),
    "bvshl": Operator(basic(SHL)),
    "bvlshr": Operator(basic(LSHR)),
    "bvashr": Operator(basic(ASHR)),
    "bvult": predicate(basic(ULT)),
    "bvugt": predicate(swapped(basic(ULT))),
    "bvuge": predicate(negated(basic(ULT))),
    "bvule": predicate(negated(swapped(basic(ULT)))),
    "bvslt": predicate(basic(SLT)),
    "bvsgt": predicate(swapped(basic(SLT))),
    "bvsge": predicate(negated(basic(SLT))),
    "bvsle": predicate(negated(swapped(basic(SLT)))),
    "concat": Operator(basic(CONCAT), MANY),
    "extract": Operator(extract, 1, indices=2),
    "repeat": Operator(repeat, 1, indices=1),
    "zero_extend": Operator(lambda terms, n, a: terms.resized(a, terms.width(a) + n), 1, indices=1),
    "sign_extend": Operator(lambda terms, n, a: terms.resized(a, terms.width(a) + n, True), 1, indices=1),
    "rotate_left": Operator(rotate_left, 1, indices=1),
    "rotate_right": Operator(lambda terms, n, a: rotate_left(terms, -n, a), 1, indices=1),
    "bvnego": predicate(is_least, 1),
    "bvuaddo": predicate(lambda terms, a, b: terms.apply(ULT, terms.not_(a), b)),
    "bvsaddo": predicate(sum_overflows),
    "bvusubo": predicate(basic(ULT)),
    "bvssubo": predicate(difference_overflows),
    "bvumulo": predicate(partial(product_overflows, False)),
    "bvsmulo": predicate(partial(product_overflows, True)),
    "bvsdivo": predicate(lambda terms, a, b: terms.and_([is_least(terms, a), equals(terms, b, -1)])),
    # Not in the standard: BTOR2 has these, and z3 reads most of them.
    "bvredor": Operator(lambda terms, a: terms.not_(equals(terms, a, 0)), 1),
    "bvredand": Operator(lambda terms, a: equals(terms, a, -1), 1),
    "bvredxor": Operator(parity, 1),
    "ext_rotate_left": Operator(partial(rotate_by, SHL, LSHR)),
    "ext_rotate_right": Operator(partial(rotate_by, LSHR, SHL)),
}


def apply(terms: Terms, name: str, operands: Sequence[int], indices: Sequence[int] = ()) -> int:
    """Raises `Unsupported` unless the counts and widths fit. Only the caller can tell Bool from one bit."""
    build, arity, index_count, _ = OPERATORS[name]
    if len(indices) != index_count:
        raise Unsupported(f"{name} takes {index_count} {'index' if index_count == 1 else 'indices'}")
    if not operands or arity not in (MANY, len(operands)):
        wanted = {MANY: "at least 1 operand", 1: "1 operand"}.get(arity, f"{arity} operands")
        raise Unsupported(f"{name} takes {wanted}, not {len(operands)}")
    widths = list(map(terms.width, operands))
    if name == "ite" and widths.pop(0) != 1:
        raise Unsupported("the condition of ite is not a truth value")
    if name != "concat" and min(widths) != max(widths):
        raise Unsupported(f"the operands of {name} have different widths, {min(widths)} and {max(widths)}")
    return build(terms, *indices, *operands)
