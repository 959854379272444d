"""Words against Python's integers and against z3."""

import operator
import pickle
from itertools import product

import pytest

import qcir
from qcir import BitVector
from tests.formulas import seeds

pytestmark = pytest.mark.filterwarnings("error")
x, y, z = qcir.variables("x y z")
a, b = BitVector.named("a", 3), BitVector.named("b", 3)
ARITHMETIC = [
    getattr(operator, name) for name in ["add", "sub", "mul", "floordiv", "mod", "and_", "or_", "xor"]
]
SHIFTS = [operator.lshift, operator.rshift]
SIGNED = {"slt": operator.lt, "sle": operator.le, "sgt": operator.gt, "sge": operator.ge}


def expected(apply, m, n, width):
    if n == 0 and apply in (operator.floordiv, operator.mod):
        return m if apply is operator.mod else 2**width - 1
    return apply(m, n) % 2**width


def signed(number, width):
    return number - (number >> width - 1 << width)


@pytest.mark.parametrize("apply", ARITHMETIC + SHIFTS)
def test_an_operator_wraps_at_the_width(apply):
    word = apply(a, b)
    for m, n in product(range(8), repeat=2):
        results = word.value({a: m, b: n}), apply(a, n).value({a: m}), apply(m, b).value({b: n})
        assert results == (expected(apply, m, n, 3),) * 3
    for left, right in [(a, b[:2]), (a[:2], b)]:
        word, width = apply(left, right), len(left) if apply in SHIFTS else 3
        assert len(word) == width
        for m, n in product(range(2 ** len(left)), range(2 ** len(right))):
            assert word.value({left: m, right: n}) == expected(apply, m, n, width)


def test_signs():
    short = b[:2]
    for m in range(8):
        assert [(-a).value({a: m}), (~a).value({a: m}), (a & ~2).value({a: m})] == [-m % 8, 7 - m, m & 5]
        assert a.sign_extended(6).value({a: m}, signed=True) == a.value({a: m}, signed=True) == signed(m, 3)
        for n in range(4):
            assert a.ashr(short).value({a: m, short: n}, signed=True) == signed(m, 3) >> n
            assert qcir.concat(a, x, short).value({a: m, x: 1, short: n}) == 8 * m + 4 + n
        for name, compare in SIGNED.items():
            for n in range(-6, 10):
                assert getattr(a, name)(n).evaluate({a: m}) == compare(signed(m, 3), n)
            for n in range(4):
                assert getattr(a, name)(short).evaluate({a: m, short: n}) == compare(
                    signed(m, 3), signed(n, 2)
                )


def test_random_terms_agree_with_z3():
    z3 = pytest.importorskip("z3")
    theirs = {operator.floordiv: z3.UDiv, operator.mod: z3.URem, operator.rshift: z3.LShR}
    for rng in seeds(40):
        width = rng.choice([1, 2, 5, 8, 13])
        numbers = [rng.choice([0, 1, 3, 2**width - 1, rng.getrandbits(width)]) % 2**width for _ in range(3)]
        terms = [(BitVector.named(f"w{i}", width), z3.BitVecVal(n, width)) for i, n in enumerate(numbers)]
        values = {word: n for (word, _), n in zip(terms, numbers, strict=True)}
        for apply in rng.sample(ARITHMETIC + SHIFTS, 4):
            (u, p), (v, q) = rng.choices(terms, k=2)
            terms.append((apply(u, v), theirs.get(apply, apply)(p, q)))
        (u, p), (v, q) = rng.choices(terms, k=2)
        name = rng.choice(list(SIGNED))
        terms += [
            (u.ashr(v), p >> q),
            (qcir.ite(getattr(u, name)(v), ~u, -v), z3.If(SIGNED[name](p, q), ~p, -q)),
            (qcir.concat(u.sign_extended(width + 2), v), z3.Concat(z3.SignExt(2, p), q)),
        ]
        for word, term in terms:
            assert (len(word), word.value(values)) == (term.size(), z3.simplify(term).as_long())


def test_a_constant_with_no_stated_width_does_not_wrap():
    assert BitVector.constant(3) + 1 == 4
    assert BitVector.constant(3, 2) + 1 == 0
    for apply, m, n in product(ARITHMETIC + SHIFTS, range(9), range(1, 9)):
        if apply(m, n) >= 0:
            assert apply(BitVector.constant(m), n) == apply(m, BitVector.constant(n)) == apply(m, n)
    assert pickle.loads(pickle.dumps(BitVector.constant(3))) * 3 == 9
    assert len(BitVector.constant(3) + 1 + a) == 3
    with pytest.warns(UserWarning, match="wraps at 3 bits"):
        assert BitVector.constant(3) - 5 == 6


def test_nor_does_a_word_made_of_integers_and_formulas():
    count, pick = qcir.count_true([x, y, z]), qcir.select(b[:1], [7, 5])
    words = [count + count, 3 - count, sum([x, y, z]) * 7, 1 << count, pick + 1, pick * count // 2, count | 4]
    words += [sum(qcir.ite(v, w, 0) for v, w in [(x, 1), (y, 3), (z, 3)]), 2 * x + (1 - y), a + x]
    for p, q, r, i in product([0, 1], repeat=4):
        n, m = p + q + r, [7, 5][i]
        wanted = [
            2 * n,
            3 - n,
            7 * n,
            2**n,
            m + 1,
            m * n // 2,
            n | 4,
            p + 3 * q + 3 * r,
            2 * p + 1 - q,
            7 - 7 * p,
        ]
        assert [word.value({x: p, y: q, z: r, b: i, a: 7}) for word in words] == wanted


def test_counting_true_formulas():
    for rng in seeds(40):
        bits = BitVector.named("n", rng.randrange(20))
        number = rng.getrandbits(len(bits))
        assert qcir.count_true(bits).value({bits: number}) == number.bit_count()


def test_a_word_is_a_value_wherever_a_variable_is():
    assert (a + b == 5).substitute({a: 2}) == qcir.all_of([2 + b == 5])
    swapped = (a < b).substitute({a: b + 1, b: a[:2]})
    assert [swapped.evaluate({a: 7, b: n}) for n in (1, 2, 7)] == [True, False, True]
    assert {a: 1, b: 2}[BitVector.named("b", 3)] == 2
    certificate = qcir.solve(qcir.forall(a, qcir.exists(b, a + b == 1)), jobs=1, certificate=True).certificate
    assert [certificate({a: n})[b] for n in range(8)] == [(1 - n) % 8 for n in range(8)]
    assert certificate.functions[b].value({a: 3}) == 6
    assert qcir.Solver(a + b == 3).solve({a: 1}).witness[b] == 2
    assert qcir.forall([a, b], a == b).prefix == [("forall", [*a, *b])]


@pytest.mark.parametrize(
    ("mistake", "error", "message"),
    [
        (lambda: a.value({a: 8}), ValueError, "does not fit"),
        (lambda: (a == 1).substitute({a: b.widened(4) + 1}), ValueError, "does not fit"),
        (lambda: a.value({a + b: 1}), ValueError, "not a variable"),
        (lambda: a.value({a: 1, a[0]: False}), ValueError, "both true and false"),
        (lambda: a == -1, ValueError, "unsigned"),
        (lambda: a << -1, ValueError, "unsigned"),
        (lambda: ~BitVector.constant(5), ValueError, "stated width"),
        (lambda: qcir.concat(a, 5), ValueError, "stated width"),
        (lambda: BitVector.named("a", -1), ValueError, "negative"),
        (lambda: BitVector("a"), TypeError, "named"),
        (lambda: x & a == 3, TypeError, "parentheses"),
        (lambda: a == 3 & x, TypeError, "parentheses"),
        (lambda: a < 1 & x, TypeError, "parentheses"),
        (lambda: 1 < a < 5, TypeError, "1 < a"),
        (lambda: a * 1.5, TypeError, "unsupported operand"),
    ],
)
def test_mistakes_are_refused(mistake, error, message):
    with pytest.raises(error, match=message):
        mistake()


def test_a_word_as_an_index():
    byte = BitVector.named("byte", 8)
    parts = [
        byte[a : a + 2],
        byte[a : 9 + a],
        byte[a:],
        byte[b[:2].widened(4) * 2 : 2 * (b[:2].widened(4) + 1)],
    ]
    assert list(map(len, parts)) == [2, 9, 8, 2]
    for number, m in product([0xA6, 0x5B], range(8)):
        values, rest = {byte: number, a: m, b: m}, number >> m
        assert [part.value(values) for part in parts] == [rest % 4, rest, rest, (number >> m % 4 * 2) % 4]
        assert (byte[a].evaluate(values), byte[:5][a].evaluate(values)) == (rest % 2, rest % 2 and m < 5)
    for index in (slice(a, b), slice(a, 7), slice(None, a), slice(a, a + 4, 2)):
        with pytest.raises(TypeError, match="fixed width"):
            byte[index]


def test_a_quotient_of_integers_does_not_wrap():
    total = 12 // qcir.count_true([x, y]) + 10
    assert [total.value({x: p, y: q}) for p, q in [(0, 0), (0, 1), (1, 1)]] == [15 + 10, 22, 16]


@pytest.mark.parametrize(
    ("trap", "message"),
    [
        (lambda byte: byte & (1 << a), "wrapped at 3 bits"),
        (lambda byte: byte & ~((1 << a) - 1), "wrapped at 3 bits"),
        (lambda byte: byte == qcir.ite(x, 1 << a, 0), "wrapped at 3 bits"),
        (lambda _: (1 << a) == 64, "wrapped at 3 bits"),
        (lambda byte: byte + 8 * a, "wrapped at 4 bits"),
        (lambda byte: byte & ~a, r"~word.widened\(8\)"),
        (lambda byte: -a + byte, r"-word.widened\(8\)"),
        (lambda byte: byte[2 * a[:2]], "index has wrapped"),
        (lambda byte: byte.value({"byte": 1}), "name of a word"),
        (lambda byte: qcir.forall("byte", byte > a), "name of a word"),
        (lambda byte: (byte > a).substitute({BitVector.named("btye", 8): 1}), "btye_0"),
        (lambda byte: qcir.solve(byte == 85, jobs=1).witness[BitVector.named("bite", 8)], "bite_0"),
        (
            lambda _: qcir.solve(
                qcir.forall(a, qcir.exists(b, a == b)), jobs=1, certificate=True
            ).certificate({BitVector.named("aa", 3): 1}),
            "aa_0",
        ),
    ],
)
def test_silent_surprises_warn(trap, message):
    with pytest.warns(UserWarning, match=message) as caught:
        trap(BitVector.named("byte", 8))
    assert {each.filename for each in caught} == {__file__}


def test_stated_widths_need_no_warning():
    byte = BitVector.named("byte", 8)
    words = [byte & (BitVector.constant(1, 8) << a), byte & (1 << a.widened(8)), byte + 8 * a.widened(8)]
    words += [byte & ~a.widened(8), byte + (a + 1)]
    assert [word.value({byte: 255, a: 6}) for word in words] == [64, 64, 47, 249, 6]
