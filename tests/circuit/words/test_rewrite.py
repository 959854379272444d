"""Rewriting keeps the value of every term, at every point."""

from itertools import product

import pytest

from circuit.formula import FALSE, TRUE
from circuit.words import semantics as ops
from circuit.words.operators import apply
from circuit.words.rewrite import Rewriter
from circuit.words.terms import Terms
from tests.formulas import seeds
from tests.words import Generator, are_equal

BINARY = (ops.AND, ops.XOR, ops.ADD, ops.MUL, ops.UDIV, ops.UREM, ops.SHL, ops.LSHR, ops.ASHR)


def check_rewriting(terms, roots, variables):
    rewriter, images = Rewriter(), {}
    rewriter.adopt(terms, variables, images)
    rewritten = rewriter.adopt(terms, roots, images)
    assert are_equal(terms, roots, terms.adopt(rewriter, rewritten, {images[x]: x for x in variables}))


@pytest.mark.parametrize("width", [1, 2, 3])
def test_every_operator_on_every_operator(width):
    terms = Terms()
    x, y = terms.variable("x", width), terms.variable("y", width)
    constants = [terms.constant(value, width) for value in range(1 << width)]
    leaves = [x, y, terms.not_(x), *constants]
    inner = {terms.apply(op, a, b) for op in BINARY for a, b in product(leaves, repeat=2) if x in (a, b)}
    inner |= {terms.apply(ops.NEG, x), terms.apply(ops.ITE, terms.sign(y), x, constants[1]), *leaves}
    inner |= {terms.resized(terms.sign(x), width, True), apply(terms, "rotate_left", [x], [1])}
    sides = leaves if width < 3 else [x, y, constants[0], constants[6]]
    pairs = [pair for a in inner for b in sides for pair in ((a, b), (b, a))]
    roots = [
        terms.apply(op, *pair) for op in (*BINARY, ops.EQ, ops.ULT, ops.SLT, ops.CONCAT) for pair in pairs
    ]
    roots += [terms.extract(a, high, low) for a in inner for high in range(width) for low in range(high + 1)]
    roots += [terms.apply(ops.ITE, terms.apply(ops.EQ, x, c), c, a) for a in inner for c in sides]
    check_rewriting(terms, roots, [x, y])


def test_random_terms():
    for random in seeds(60):
        generator = Generator(random, [random.randint(1, 3)] * 2 + [1])
        width = generator.widths[0]
        words = [generator.word(width, 3) for _ in range(6)]
        roots = [*words, *(generator.apply("=", a, b) for a, b in product(words, repeat=2))]
        terms = generator.terms
        check_rewriting(terms, [root for root in roots if root not in terms.quantified], generator.variables)


def test_identities_need_no_search():
    terms = Rewriter()
    x, y, z = (terms.variable(name, 64) for name in "xyz")
    zero, one = terms.constant(0, 64), terms.constant(1, 64)

    def f(name, *operands):
        return apply(terms, name, operands)

    assert f("bvsub", f("bvadd", x, y), x) == y
    assert f("bvadd", f("bvnot", x), one) == f("bvneg", x)
    assert f("bvmul", f("bvmul", x, y), z) == f("bvmul", f("bvneg", z), f("bvmul", y, f("bvneg", x)))
    assert f("=", f("bvmul", x, f("bvadd", y, z)), f("bvadd", f("bvmul", x, y), f("bvmul", z, x))) == TRUE
    assert f("=", f("bvmul", f("bvshl", x, z), y), f("bvshl", f("bvmul", x, y), z)) == TRUE
    assert f("=", f("bvadd", x, one), x) == FALSE
    assert f("ite", f("=", y, zero), x, f("bvurem", x, y)) == f("bvurem", x, y)
    assert f("concat", terms.extract(x, 63, 9), terms.extract(x, 8, 0)) == x
