"""Formulas, words and moves print as they were written, and what is printed means the same."""

import operator
import re

import pytest

import qcir
from qcir import BitVector
from tests.formulas import seeds
from tests.qcir.api.trees import NAMES, assignments, random_tree
from tests.qcir.terms.test_formula import value

ARITHMETIC = ["add", "sub", "mul", "floordiv", "mod", "and_", "or_", "xor", "lshift", "rshift"]


@pytest.fixture
def scope():
    words = {name: BitVector.named(name, width) for name, width in [("a", 4), ("b", 4), ("c", 2)]}
    bits = [*qcir.variables(["x", "y", "z"]), *(bit for word in words.values() for bit in word)]
    return {name: getattr(qcir, name) for name in qcir.__all__} | words | {bit.name: bit for bit in bits}


def rebuilt(text, scope):
    top, _, rest = re.sub(r"\n {6}", " ", text).partition("\nwhere\n")
    definitions = dict(line.strip().split(" = ") for line in rest.splitlines())

    class Names(dict):
        def __missing__(self, name):
            return self.setdefault(name, eval(definitions[name], {}, self))

    return eval(top, {}, Names(scope))


@pytest.mark.parametrize(
    "text",
    [
        "exists([a], forall([b], (a + b >= a) | (b > 5)))",
        "(a * 3 == (b >> c)) & x",
        "a - (b - 1) != a // b % 3",
        "a.widened(8) * b <= 200",
        "(a | b) == ~(a ^ b)",
        "a.ashr(c).sge(b) | a.slt(-2)",
        "at_most(1, [x, y, z]) & exactly(2, [a == 3, x, ~y])",
        "implies(x & y, z)",
        "implies(a < b, count_true([x, y, z]) == 2)",
        "select(c, [a, b, 7]) > ite(x, a, b)",
        "select(c, [x, y, z])",
        "concat(a[1:3], x, c) == b",
        "ite(x, 5, 0) + y + z == 6",
        "(a + b)[3]",
        "a * b + 1",
        "x & y & z",
    ],
)
def test_as_written(text, scope):
    assert repr(eval(text, scope)) == text


def test_notes_survive_substitution(scope):
    assert repr(eval("(a + b >= 3) & at_most(1, [x, y, z])", scope).substitute({"x": scope["c_0"]})) == (
        "(a + b >= 3) & at_most(1, [c_0, y, z])"
    )


def test_shared_parts_are_named(scope):
    shared = eval("(a * b + a // b + 3) * (a + b)", scope)
    assert repr((shared > 3) & (shared != 7)).splitlines() == [
        "(t1 != 7) & (t1 > 3)",
        "where",
        "  t1 = (a * b + a // b + 3) * (a + b)",
    ]


def test_a_large_formula_is_cut_short():
    deep, *others = qcir.variables(f"v{i}" for i in range(5000))
    for other in others:
        deep = (deep ^ other) & (deep | others[0])
    for formula in deep, qcir.exists(others, qcir.all_of(others)), BitVector(others):
        text = repr(formula)
        assert "v" in text.splitlines()[0] + text.splitlines()[2 % len(text.splitlines())]
        assert len(text) < 6000 and re.search(r"cut short: it has \d,\d+ variables", text)


@pytest.mark.filterwarnings("ignore:the formula binds all")
def test_gates_build_the_formula_again(scope):
    scope |= dict(zip(NAMES, qcir.variables(list(NAMES)), strict=True))
    for rng in seeds(100):
        formula, holds = random_tree(rng, 4)
        values = rng.choice(assignments())
        assert value(rebuilt(repr(formula), scope), values) == holds(values)


def random_step(rng, words, formulas):
    u, v, p, q = rng.choice(words), rng.choice([*words, rng.randrange(20)]), *rng.sample(formulas, 2)
    return rng.choice(
        [
            *[lambda: getattr(operator, rng.choice(ARITHMETIC))(*rng.sample([u, v], 2))] * 6,
            *[lambda: getattr(operator, rng.choice(["eq", "ne", "lt", "le", "gt", "ge"]))(u, v)] * 3,
            lambda: getattr(u, rng.choice(["slt", "sge", "sgt", "ashr"]))(v),
            lambda: rng.choice([~u, -u, u.widened(6), u.sign_extended(6), u[1:3], u[rng.randrange(len(u))]]),
            lambda: rng.choice([qcir.concat(u[:2], p, words[2]), qcir.ite(p, u, v), qcir.ite(p, 3, 1)]),
            lambda: rng.choice([3 * p + q, p + q, qcir.count_true([p, q, formulas[0]]), BitVector([p, q])]),
            lambda: qcir.select(u[:2], rng.choice([[p, q, True], [u, v, 2], [1, 2, 3], [u[:1], v]])),
            lambda: rng.choice([qcir.at_most, qcir.exactly])(1, rng.sample(formulas, 3)),
            lambda: rng.choice([qcir.implies(p, q), p & ~q, p ^ q]),
        ]
    )()


@pytest.mark.filterwarnings("ignore")
def test_words_build_the_formula_again(scope):
    for rng in seeds(150):
        words, formulas = [scope[name] for name in "abc"], [scope[name] for name in "xyz"]
        for _ in range(10):
            try:
                made = random_step(rng, words, formulas)
            except (ValueError, TypeError, qcir.TooLarge):  # such as ~ on a word with no stated width
                continue
            if isinstance(made, qcir.Formula) or 0 < len(made) < 12:
                (formulas if isinstance(made, qcir.Formula) else words).append(made)
        values = {
            scope[name]: rng.randrange(size)
            for name, size in zip("abcxyz", [16, 16, 4, 2, 2, 2], strict=True)
        }
        for made in [*formulas[3:], *words[3:]]:
            if "cut short" not in (text := repr(made)):
                again = rebuilt(text, scope)
                assert BitVector.value(again + 0, values) == BitVector.value(made + 0, values), text


def test_moves_print_words_as_numbers(scope):
    a, b, x = scope["a"], scope["b"], scope["x"]
    move = qcir.solve((a == 9) & (b >= 8) & x).witness
    assert eval(repr(move)) == {"a": 9, "b": 8, "x": True} and move["a"] == 9 and len(move) == 6
    later = qcir.solve(qcir.exists(a[:2], qcir.forall(a[2:], (a[:2] == 1) & (a[2] | a[3] | x)))).witness
    assert "'a_0': True" in repr(later)
    loaded = qcir.loads("exists(n[0], n[1])\noutput(g)\ng = and(-n[0], n[1])")
    assert repr(qcir.solve(loaded).witness) == "{'n': 2}" and repr(loaded) == "exists([n], ~n[0] & n[1])"
