"""Code that looks right to a user of z3py, PySAT or pyqbf gives what it means, or says why not."""

import pickle

import numpy
import pytest
from pysat.formula import CNF, WCNF

import qcir
from qcir import BitVector

pytestmark = pytest.mark.filterwarnings("error")
x, y, z = qcir.variables("x y z")
a, b = BitVector.named("a", 4), BitVector.named("b", 4)


def solve(formula, **keywords):
    return qcir.solve(formula, jobs=1, **keywords)


@pytest.mark.parametrize(
    "trap",
    [
        lambda: (a != 3) and (a == 3),
        lambda: not (a == b),  # noqa: SIM201
        lambda: 1 if a == b else 0,
        lambda: all(word == 1 for word in (a, b)),
        lambda: a == 3 & b == 2,
        lambda: a in [1, 2],
        lambda: (x == y) or z,
        lambda: x == y == z,
        lambda: x == 1 & y == 0,
        lambda: z & (not x == y),  # noqa: SIM201
    ],
)
def test_a_comparison_taken_for_a_bool_warns_at_the_users_line(trap):
    with pytest.warns(UserWarning, match=r"&, \| and ~") as caught:
        trap()
    assert {(each.filename, each.lineno) for each in caught} == {(__file__, trap.__code__.co_firstlineno)}


@pytest.mark.parametrize(
    ("trap", "message"),
    [
        (lambda: x == 2, "never equal"),
        (lambda: x != qcir.variables("y"), "never equal"),
        (lambda: a == 1.0, "never equal"),
        (lambda: a == 1 & x, "parentheses"),
        (lambda: a[3:0], r"\[0:4\]"),
        (lambda: x.evaluate({x: -1}), "not a truth value"),
        (lambda: qcir.loads("p cnf 1 1\n1 0\n").substitute({1: False}), "matrix"),
        (lambda: qcir.exists([x], x).evaluate({x: False}), "matrix"),
    ],
)
def test_other_surprises_warn(trap, message):
    with pytest.warns(UserWarning, match=message):
        trap()


def test_conditions_and_containers_work_in_silence():
    if x == y or x != x or not x & y == y & x or x == y == z:  # noqa: SIM201
        pytest.fail("only the same circuit is equal")
    assert not x == y  # noqa: SIM201
    assert [x, y].index(y) == [a, b].index(b) == {x: 0, y: 1}[qcir.variables("y")[0]] == 1
    assert x not in [y, 2, 1, a, "x", None]
    assert a not in [b, x]
    assert [x, y] != [y, x]


def test_zero_and_one_are_constants():
    built = [x == 1, x != 0, 1 == x, x & 1, 0 | x, x ^ 0, qcir.ite(1, x, 0), qcir.ite(x, 1, 0)]  # noqa: SIM300
    built += [qcir.all_of([1, x]), qcir.implies(1, x), qcir.exactly(2, [1, x, 0]), (x & y).substitute({y: 1})]
    built += [BitVector([x, 0])[0], qcir.select(BitVector([0]), [x, 1])]
    assert list(map(repr, built)) == ["x"] * len(built)
    assert (solve(1).value, solve(qcir.forall([x], 0)).value) == (True, False)


def test_a_bit_that_folded_away_is_zero():
    assert [a.value(solve(formula).witness) for formula in (a < 8, a >= 8, a < 16)] == [0, 8, 0]
    assert a.value(dict(solve(a >= 8).witness)) == 8
    assert [a.value(qcir.Solver(formula).solve().witness) for formula in (a >= 8, a < 16)] == [8, 0]
    assert solve(True).witness is qcir.Solver().solve().witness is None


def test_a_variable_of_a_later_block_has_no_value():
    formula = qcir.forall(b, b <= a)
    for move in solve(formula).witness, qcir.Solver(formula).solve().witness, *qcir.enumerate_moves(formula):
        assert move[a] == 15
        with pytest.raises(KeyError, match="no value for b_0"):
            b.value(move)
        assert (move | {b: 3})[a - b] == 12
    with pytest.raises(TypeError, match="witness only if"):
        a.value(solve(a < 0).witness)


def test_variables_are_keys_beside_names():
    move = pickle.loads(pickle.dumps(solve(x & ~y))).witness
    assert move == {"x": True, "y": False}
    assert (move[x], move[~y], move.get(x), move.get(z, 7), move.copy()[y]) == (True, True, True, 7, False)
    assert (x in move, "x" in move, z in move, a in move) == (True, True, False, False)
    with pytest.raises(KeyError):
        move["typo"]
    failed = qcir.Solver(x).solve([~x, y]).failed
    assert (failed[x], ~x in failed, y in failed) == (False, True, False)


def test_evaluating_needs_the_variables_that_matter():
    assert (x & (b == 3)).evaluate({b: 3, x: True}) is True
    assert (x | y).evaluate({"x": qcir.TRUE}) is True
    with pytest.raises(ValueError, match="needs a value for y"):
        (x & y).evaluate({x: True})


def test_a_variable_that_folded_away_can_be_assumed_and_counted_over():
    solver = qcir.Solver(qcir.at_most(5, [x, y]))
    assert solver.solve([x]).witness == {"x": True}
    assert solver.solve({"y": True, a: 9}).witness[a] == 9
    assert [qcir.count_moves(a < 8, over=over) for over in (None, a, [a, x], "a_0 a_3", [])] == [
        1,
        8,
        16,
        2,
        1,
    ]
    assert sorted(move[a] for move in qcir.enumerate_moves((a < 8) & (a == b), over=a)) == list(range(8))
    assert qcir.count_moves(qcir.forall(b, (a < 16) | (a == b)), over=a) == 16
    for misspelt in (lambda: solver.solve({"typo": True}), lambda: qcir.count_moves(x, over="typo")):
        with pytest.raises(ValueError, match="no variable 'typo'"):
            misspelt()
    with pytest.raises(ValueError, match="outermost"):
        qcir.count_moves(qcir.forall(b, b <= a), over=b)
    with pytest.raises(ValueError, match="outermost"):
        qcir.Solver(x & qcir.exists([y], x ^ y)).solve([y])


def test_a_cnfs_own_prefix_is_used():
    cnf = CNF(from_clauses=[[1, 2], [-1, -2]])
    for cnf.prefix, value in ([1, -2], False), ([-2, 1], True), ([-2], False), ([], True):
        assert solve(qcir.from_cnf(cnf)).value == solve(qcir.from_cnf(cnf.clauses, cnf.prefix)).value == value
    cnf.prefix = [1, -2]
    assert solve(qcir.from_cnf(cnf, [("forall", [2]), ("exists", [1])])).value
    assert not solve(qcir.from_cnf(qcir.to_cnf(qcir.forall([y], x ^ y))))
    with pytest.raises(ValueError, match="both"):
        qcir.from_cnf(cnf, [1, -1])
    with pytest.raises(TypeError, match="minimize"):
        qcir.from_cnf(WCNF())


def test_a_cnfs_variables_are_its_own_and_stay_free():
    formula = qcir.from_cnf([[1, -1], [2]])
    for same in (
        formula,
        pickle.loads(pickle.dumps(formula)),
        ~~formula & True,
        qcir.loads(qcir.dumps(formula)),
    ):
        assert qcir.count_moves(same) == 2
        assert solve(same).witness.keys() == qcir.Solver(same).solve().witness.keys() == {"1", "2"}
    assert qcir.count_moves(formula & x) == 2
    gaps = CNF(from_clauses=[[3]])
    assert qcir.count_moves(qcir.from_cnf(gaps)) == qcir.count_moves(qcir.loads(gaps.to_dimacs())) == 4
    assert qcir.count_moves(qcir.from_cnf(gaps.clauses)) == 1
    assert qcir.count_moves(formula.substitute({1: True})) == qcir.count_moves(qcir.forall("1", formula)) == 1
    assert not solve(qcir.forall("2", formula))
    assert not solve(qcir.from_cnf([[1, -1]]) & qcir.forall("1", qcir.variables("1")[0]))


def test_pysats_habits():
    solver = qcir.Solver(qcir.from_cnf([[-1, 2], [2, 3]]))
    assert solver.solve(assumptions=[1, -2]) == False  # noqa: E712
    assert solver.solve([1]) == True  # noqa: E712
    assert solver.solve({2: False}).witness[3]
    assert qcir.count_moves(qcir.from_cnf([[-1, 2], [2, 3]]), over=[1, 2]) == 3
    for mistake in (lambda: solver.add([1, -2]), lambda: -x, lambda: qcir.at_most([x, y], 1)):
        with pytest.raises(TypeError, match=r"clause|~|comes first"):
            mistake()


def test_numpy_scalars_on_either_side():
    three, true = numpy.uint8(3), numpy.True_
    pairs = [
        (three + a, 3 + a),
        (a * three, a * 3),
        (three << a, 3 << a),
        (three - a, 3 - a),
        (a >> three, a >> 3),
    ]
    pairs += [(three == a, a == 3), (three < a, a > 3), (a <= three, a <= 3), (a != numpy.array(3), a != 3)]
    pairs += [
        (true & x, x),
        (x ^ true, ~x),
        (true == x, x),
        (x != numpy.int64(0), x),
        (qcir.ite(true, x, y), x),
    ]
    pairs += [
        (BitVector.constant(three, three), BitVector.constant(3, 3)),
        (a.slt(numpy.int8(-1)), a.slt(-1)),
    ]
    pairs += [
        (qcir.at_most(numpy.uint8(255), [x]), qcir.TRUE),
        (qcir.generate("kbkf", three), qcir.generate("kbkf", 3)),
    ]
    assert [repr(ours) for ours, _ in pairs] == [repr(plain) for _, plain in pairs]
    assert (x & (a == 3)).evaluate({a: three, x: true})
    options = {"qcdcl.blocked": numpy.False_}
    assert qcir.solve(x, seed=three, jobs=numpy.int64(1), memory=numpy.int16(4000), options=options)


def test_numpy_arrays():
    row = numpy.array(qcir.variables(numpy.array(["x", "y"])))
    assert repr(list(row == z)) == repr(list(z == row)) == repr([x == z, y == z])
    assert repr(list(numpy.arange(2) + a)) == repr([a + 0, a + 1])
    assert repr(list(x & numpy.array([True, False]))) == "[x, FALSE]"
    assert qcir.forall(row.reshape(2, 1), qcir.any_of(row)) == qcir.forall([x, y], x | y)
    assert qcir.select(a, numpy.array([7, 5])).value({a: 1}) == 5
    assert BitVector(numpy.array([False, True])) == 2
    assert (numpy.array([3, 4]) @ row).value({x: 1, y: 1}) == 7
    assert not solve(qcir.from_cnf(numpy.array([[1, 2], [-1, -2]]), numpy.array([1, -2])))
    assert qcir.minimize(x | y, zip(row, numpy.array([3, 2]), strict=True)).cost == 2
    alias = row
    row &= z
    assert list(alias) == [x & z, y & z]
