import operator
import pickle
from itertools import product

import networkx
import pytest

import qcir
from qcir.terms.formula import exported
from tests.brute import truth
from tests.formulas import seeds
from tests.qcir.api.trees import NAMES, assignments, play, random_game, random_tree

x, y, z = qcir.variables("x y z")
pytestmark = pytest.mark.filterwarnings("ignore:the formula binds all")


def value(formula, values=None):
    return truth(exported(formula.substitute(values or {})))


def test_operators_and_quantifiers_mean_what_they_say():
    for rng in seeds(150):
        formula, holds = random_tree(rng)
        for values in rng.sample(assignments(), 4):
            assert value(formula, values) == holds(values)
        assert formula.evaluate(values) is bool(holds(values))


def test_substitution_never_captures():
    for rng in seeds(200):
        formula, holds = random_tree(rng, quantifiers=0.4)
        images = {name: random_tree(rng, 2) for name in rng.sample(NAMES, 2)}
        replaced = formula.substitute({name: image for name, (image, _) in images.items()})
        for values in rng.sample(assignments(), 3):
            assert value(replaced, values) == holds(values | {n: p(values) for n, (_, p) in images.items()})


def test_a_pickled_formula_is_equal_and_combines_with_others():
    for rng in seeds(60):
        formula, holds = random_tree(rng)
        copy = pickle.loads(pickle.dumps(formula))
        assert copy == formula
        assert copy in {formula}
        assert {v.name for v in copy.free_variables} == {v.name for v in formula.free_variables}
        values = rng.choice(assignments())
        assert value(copy ^ x, values | {"x": True}) != holds(values)


def test_the_prefix_survives_folding_and_negation():
    formula = ~qcir.exists([x], ~qcir.exists([y], ~qcir.exists([z], x | ~x)))
    assert formula.prefix == [("forall", [x]), ("exists", [y]), ("forall", [z])]
    assert formula.matrix == qcir.FALSE
    assert qcir.solve(qcir.exists("x y", True)).witness.keys() == {"x", "y"}


def test_deep_nesting_needs_no_recursion():
    names = qcir.variables(f"v{i}" for i in range(20_000))
    formula = qcir.any_of(names)
    for i, variable in enumerate(names):
        formula = ~qcir.exists([variable], formula) if i % 2 else qcir.forall(variable, formula)
    assert len(pickle.loads(pickle.dumps(formula)).prefix) > 10_000


@pytest.mark.parametrize(
    ("mistake", "error"),
    [
        (lambda: x and y, TypeError),
        (lambda: x & 2, TypeError),
        (lambda: qcir.all_of(["x"]), TypeError),
        (lambda: qcir.exists([~x], y), ValueError),
        (lambda: qcir.exists([x & y], y), ValueError),
        (lambda: qcir.variables([""]), ValueError),
        (lambda: qcir.BitVector.constant(4, 2), ValueError),
        (lambda: qcir.BitVector.named("a", 2) + -1, ValueError),
        (lambda: qcir.prenex(x, "up"), qcir.Unsupported),
        (lambda: qcir.dumps(x, "qdimacs", aux="late"), qcir.Unsupported),
        (lambda: qcir.loads("output(g)\ng = nand(x)"), qcir.ParseError),
        (lambda: qcir.from_cnf([[1, 0]]), ValueError),
        (lambda: qcir.from_networkx(networkx.DiGraph([(1, 2)])), ValueError),
    ],
)
def test_mistakes_are_refused(mistake, error):
    with pytest.raises(error):
        mistake()


def test_cardinality():
    for size, count in product(range(6), range(-1, 7)):
        bits = qcir.variables(list(NAMES[:size]))
        built = [each(count, iter(bits)) for each in (qcir.at_least, qcir.at_most, qcir.exactly)]
        for values in assignments(NAMES[:size]):
            ones = sum(values.values())
            assert [value(each, values) for each in built] == [ones >= count, ones <= count, ones == count]


def test_bit_vectors_are_unsigned_numbers():
    a, b = qcir.BitVector.named("a", 3), qcir.BitVector.named("b", 2)
    for values in assignments([bit.name for bit in [*a, *b]]):
        m, n = a.value(values), b.value(values)
        assert m == values["a_0"] + 2 * values["a_1"] + 4 * values["a_2"]
        for compare in (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge):
            assert value(compare(a, b), values) == compare(m, n)
            assert value(compare(5, b), values) == compare(5, n)
        assert [(a + b).value(values), (b - a).value(values)] == [(m + n) % 8, (n - m) % 8]
        assert [(a.widened(4) + 7).value(values), (7 - a).value(values)] == [m + 7, 7 - m]
        assert qcir.select(a, [9, b, a[1:], 0, 3]).value(values) == [9, n, m // 2, 0, 3, 0, 0, 0][m]
        assert value(qcir.select(b, [*a, True, False]), values) == bool((m | 8) >> n & 1)


TRANSFORMATIONS = {
    "miniscope": qcir.miniscope,
    "prenex": lambda formula: qcir.prenex(formula, "ad-eu"),
    "encode": lambda formula: qcir.encode(formula, "pg", "early"),
    "preprocess": qcir.preprocess,
    "preprocess clauses": lambda formula: qcir.preprocess(formula, clauses=True),
    "cnf": lambda formula: qcir.from_cnf(*qcir.to_cnf(formula)),
    "networkx": lambda formula: qcir.from_networkx(qcir.to_networkx(formula)),
    **{
        to: lambda formula, to=to: qcir.loads(qcir.dumps(formula, to)) for to in ["qcir", "qdimacs", "qaiger"]
    },
}


@pytest.mark.parametrize("name", TRANSFORMATIONS)
def test_a_transformation_keeps_the_value(name):
    for rng in seeds(40):
        formula, prefix, holds = random_game(rng, quantifiers=0.2)
        assert qcir.solve(TRANSFORMATIONS[name](formula), "selection").value == play(prefix, holds, {})


def test_files(tmp_path):
    formula = qcir.forall([x], qcir.exists([y], x ^ y) & x)
    qcir.dump(formula, tmp_path / "f.qcir.xz")
    assert qcir.load(tmp_path / "f.qcir.xz") == formula
    qcir.dump(formula, tmp_path / "f.txt", "qcir", prenex="eu-au")
    assert qcir.load(tmp_path / "f.txt").is_prenex
    qcir.draw(formula, tmp_path / "f.svg")
    assert (tmp_path / "f.svg").read_text(encoding="utf-8") == formula._repr_svg_()
