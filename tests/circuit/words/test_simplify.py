"""Simplification keeps the answer, and its way back gives values that satisfy the input."""

import pickle
from itertools import pairwise, product

import pytest

from circuit.formula import TRUE
from circuit.steps import completed
from circuit.verdict import Verdict
from circuit.words import semantics as ops
from circuit.words.inversion import extremes, preimages
from circuit.words.narrow import narrowed
from circuit.words.operators import apply
from circuit.words.problem import WordProblem
from circuit.words.rewrite import rewriting
from circuit.words.simplify import simplifying, with_small_quantifiers
from circuit.words.terms import Terms
from tests.formulas import seeds
from tests.words import BINARY, are_equal, check_verdict, random_problem, solved

INVERTED = (ops.AND, ops.XOR, ops.ADD, ops.MUL, ops.UDIV, ops.UREM, ops.SHL, ops.LSHR, ops.ASHR, ops.CONCAT)


def simplified(problem):
    return completed(simplifying(problem))


@pytest.mark.parametrize(("op", "position"), list(product(INVERTED, (0, 1))))
def test_preimages_and_extremes_are_complete(op, position):
    for width in (1, 2, 3, 4):
        terms = Terms()
        operands = [terms.variable(None, width) for _ in range(2)]
        x, other, term = operands[position], operands[1 - position], terms.apply(op, *operands)
        target = terms.variable(None, terms.width(term))
        solutions = preimages(terms, term, position, target)
        for s in range(1 << width):
            table = [terms.evaluate([term], {x: value, other: s})[0] for value in range(1 << width)]
            for t in set(table):
                assert t in [table[value] for value in terms.evaluate(solutions, {other: s, target: t})]
            for signed, greatest in product((False, True), repeat=2):
                numbers = [ops.signed(t, terms.width(term)) if signed else t for t in table]
                reached = [numbers[terms.value(c)] for c in extremes(terms, term, position, signed, greatest)]
                assert not reached or (max if greatest else min)(numbers) in reached


def test_the_quotient_by_any_factor_is_exact_at_any_width():
    for random in seeds(40):
        terms, width = Terms(), random.randint(1, 200)
        x, s, t = (terms.variable(None, width) for _ in range(3))
        [solution] = preimages(terms, terms.apply(ops.MUL, x, s), 0, t)
        factor = (random.getrandbits(width) << random.randrange(3)) % (1 << width)
        multiple = factor * random.getrandbits(width) % (1 << width)
        assert terms.evaluate([solution], {s: factor, t: multiple})[0] * factor % (1 << width) == multiple


@pytest.mark.parametrize("name", BINARY)
def test_a_variable_that_occurs_once(name):
    comparisons = ("=", "distinct", "bvult", "bvuge", "bvugt", "bvule", "bvslt", "bvsge", "bvsgt", "bvsle")
    for width, comparison, position in product((1, 3), comparisons, (0, 1)):
        terms = Terms()
        x, s, t = (terms.variable(None, width) for _ in range(3))
        literal = apply(terms, comparison, [apply(terms, name, [s, x] if position else [x, s]), t])
        root = terms.quantify(True, [x], literal)
        rewriter, free, image = completed(rewriting(WordProblem(terms, (s, t), root)))
        condition = completed(with_small_quantifiers(rewriter, image))
        assert are_equal(
            terms, [root], terms.adopt(rewriter, [condition], dict(zip(free, (s, t), strict=True)))
        )
        if name in ("bvand", "bvor", "bvadd", "bvmul", "bvudiv", "bvshl", "bvlshr", "bvashr"):
            assert condition not in rewriter.quantified or comparison == "distinct" or width == 1


def test_random_problems():
    changed = 0
    for random in seeds(300):
        problem = random_problem(random)
        smaller, back = pickle.loads(pickle.dumps(simplified(problem)))
        check_verdict(problem, back(solved(smaller)))
        changed += bool(back.definitions)
    assert changed > 30


def test_a_player_who_wins_with_narrow_words_wins():
    wins = 0
    for random in seeds(100):
        problem = random_problem(random, [3, 3, 3])
        smaller, back = simplified(problem)
        for exists in (True, False):
            found = narrowed(smaller, exists, 1)
            if found and (verdict := solved(found[0])).value == exists:
                check_verdict(problem, back(found[1](verdict)))
                wins += 1
    assert wins > 10


def test_depth_is_no_limit():
    terms = Terms()
    variables = [terms.variable(None, 8) for _ in range(3000)]
    root = TRUE
    for a, b in pairwise(variables):
        root = terms.and_([root, terms.apply(ops.EQ, b, terms.apply(ops.ADD, a, terms.constant(1, 8)))])
    for variable in variables[2:]:
        root = terms.quantify(True, [variable], root)
    smaller, back = simplified(WordProblem(terms, tuple(variables[:2]), root))
    assert smaller.root == TRUE
    values = back(Verdict(True, evidence={})).evidence
    assert values[variables[1]] == (values[variables[0]] + 1) % 256
