"""Projection, assumed formulas and optimisation, against the list of all winning moves."""

import os
import pickle
import signal
from threading import Thread

import pytest

import qcir
from qcir import BitVector
from qcir.api.worker import ChildEngine
from qcir.running import Stopped
from tests.formulas import seeds
from tests.qcir.api.trees import assignments, pigeons, play, random_formula_over, random_game, random_tree

x, y = qcir.variables("x y")


def winning(prefix, holds):
    kind, names = prefix[0]
    return [move for move in assignments(names) if play(prefix, holds, move) == (kind == "exists")]


@pytest.fixture(params=["in this process", "in a child"])
def place(request, monkeypatch):
    if request.param == "in a child":
        monkeypatch.setattr("qcir.api.session.LARGE", -1)
        monkeypatch.setattr("qcir.api.incremental.LARGE", -1)
    return request.param


def test_projection():
    for rng in seeds(100):
        formula, prefix, holds = random_game(rng, quantifiers=0.2)
        over = rng.sample(prefix[0][1], rng.randint(1, len(prefix[0][1])))
        wanted = sorted({tuple(move[name] for name in over) for move in winning(prefix, holds)})
        moves = qcir.enumerate_moves(formula, over=over, timeout=60 if rng.random() < 0.04 else None)
        assert sorted(tuple(move.values()) for move in moves) == wanted
        assert qcir.count_moves(formula, over=over) == len(wanted)


@pytest.mark.parametrize("engine", ["selection", "qcdcl"])
def test_any_formula_over_the_outermost_block_can_be_assumed(engine, place, monkeypatch):
    monkeypatch.setattr("qcir.api.incremental.SPARES", 3)
    for rng in seeds(50 if place == "in this process" else 4):
        formula, prefix, holds = random_game(rng)
        (kind, names), levels = prefix[0], [holds]
        pool = [random_formula_over(rng, names) for _ in range(4)]
        with qcir.Solver(formula, engine) as solver:
            for _ in range(8):
                if rng.random() < 0.3:
                    (f, p), (g, q) = (random_tree(rng, 2, quantifiers=0) for _ in "fg")
                    solver.push()
                    solver.add(f | g)
                    levels.append(lambda values, p=p, q=q: p(values) or q(values))
                elif len(levels) > 1 and rng.random() < 0.3:
                    solver.pop()
                    levels.pop()
                assumed = rng.sample(pool, rng.randint(0, 3))
                if any(f == ~g for f, _ in assumed for g, _ in assumed):
                    continue
                wins = winning(prefix, lambda values, levels=levels: all(p(values) for p in levels))
                allowed = [move for move in wins if all(p(move) for _, p in assumed)]
                result = solver.solve([f for f, _ in assumed])
                assert result.value == (bool(allowed) == (kind == "exists"))
                if allowed:
                    assert result.witness in allowed
                    continue
                blamed = [p for f, p in assumed if f in result.failed]
                assert not any(all(p(move) for p in blamed) for move in wins)
                assert solver.solve(result.failed).value == result.value


def test_a_failed_formula_is_named_and_others_are_not():
    a, b = BitVector.named("a", 4), BitVector.named("b", 4)
    solver = qcir.Solver((a < 9) & (b > 2))
    assert list(solver.solve([a == 15, b > 5, x]).failed) == [qcir.all_of([a == 15])]
    assert len(solver.solve([a == 1, a == 2]).failed) == 2
    assert solver.solve(a > 7).witness[a] == 8
    with pytest.raises(ValueError, match="quantifier"):
        solver.solve([qcir.exists(b, a == b)])


@pytest.mark.parametrize("engine", ["selection", "qcdcl"])
def test_the_best_move(engine):
    for rng in seeds(80):
        formula, prefix, holds = random_game(rng, quantifiers=0.1)
        (kind, names), wins = prefix[0], winning(prefix, holds)
        terms = [random_formula_over(rng, names) for _ in range(rng.randint(1, 4))]
        weights = [rng.randint(-9, 30) for _ in terms]
        cost = [(f, weight) for (f, _), weight in zip(terms, weights, strict=True)]
        if rng.random() < 0.5:
            cost, weights = BitVector(f for f, _ in terms), [2**i for i in range(len(terms))]
        if kind == "forall" and not any(f.free_variables for f, _ in terms):
            continue
        costs = [sum(w * p(move) for (_, p), w in zip(terms, weights, strict=True)) for move in wins]
        for optimize, best in (qcir.minimize, min), (qcir.maximize, max):
            found = optimize(formula, cost, engine)
            assert (found.value, found.optimal) == (bool(wins) == (kind == "exists"), bool(wins))
            assert found.cost == found.bound == best(costs, default=None)
            assert costs[wins.index(found.witness)] == found.cost if wins else found.witness is None


def test_costs_of_all_kinds():
    a, lines = BitVector.named("bound", 16), []
    assert qcir.minimize(x | y, [x, y]).cost == qcir.minimize(x ^ y, x + y).cost == 1
    assert qcir.maximize(a < 8, a).witness[a] == 7
    assert qcir.maximize(a >= 0, {a == 77: 5}).witness[a] == 77
    best = qcir.maximize(a % 100 == 7, a, progress=lines.append)
    assert pickle.loads(pickle.dumps(best)) == best
    assert lines[-1] == "cost 65507, none better than 65507"
    assert len([line for line in lines if line.startswith("cost")]) <= 2 * len(a) + 1
    for cost, error in ({x: 0.5}, TypeError), ([y], ValueError), ([a], TypeError):
        with pytest.raises(error):
            qcir.minimize(qcir.forall([y], x | y), cost)


def test_after_a_timeout_the_best_move_so_far_is_not_called_optimal(monkeypatch):
    clock = [0.0]
    for module in ("choices", "incremental", "optimization"):
        monkeypatch.setattr(f"qcir.api.{module}.monotonic", lambda: clock[0])
    best = qcir.minimize(x & ~y | pigeons(5) | x & y, [x], timeout=5, progress=lambda _: clock.insert(0, 9.0))
    assert (best.value, best.cost, best.bound, best.optimal, best.stopped) == (True, 1, 0, False, "timeout")
    assert best.witness[x]
    nothing = qcir.minimize(x, [x], timeout=0)
    assert (nothing.value, nothing.witness, nothing.optimal, nothing.stopped) == (
        None,
        None,
        False,
        "timeout",
    )


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_a_large_formula_is_optimized_in_a_child_that_is_stopped_anywhere(monkeypatch, start):
    monkeypatch.setattr("qcir.api.optimization.LARGE", -1)
    monkeypatch.setenv("QCIR_START_METHOD", start)
    a = BitVector.named("a", 4)
    best = qcir.maximize(qcir.forall([x], (a < 7) | x), a, timeout=60)
    assert (best.cost, best.optimal, best.witness[a]) == (6, True, 6)

    def time_is_up(line):
        if line.startswith("cost"):
            raise Stopped("timeout")

    best = qcir.minimize(x | pigeons(5), [x], timeout=60, progress=time_is_up)
    assert (best.value, best.cost, best.optimal, best.stopped) == (True, 1, False, "timeout")


def test_a_solver_can_be_stopped_in_every_way_and_then_asked_again(place, monkeypatch):
    monkeypatch.setattr("qcir.api.incremental.REPORT_EVERY", 0.05)

    def from_another_thread(_):
        thread = Thread(target=solver.interrupt)
        thread.start()
        thread.join()

    with qcir.Solver(x & y | ~x & pigeons()) as solver:
        assert solver.solve([~x], timeout=0.05).stopped == "timeout"
        assert isinstance(solver._session.engine, ChildEngine) == (place == "in a child")
        assert solver.solve([~x], progress=from_another_thread).stopped == "signal"
        solver.add(x)
        assert solver.solve([x]).witness[y]
    with qcir.Solver(x & y | ~x & pigeons()) as solver:
        handler = signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            with pytest.raises(KeyboardInterrupt):
                solver.solve([~x], progress=lambda _: signal.raise_signal(signal.SIGINT))
        finally:
            signal.signal(signal.SIGINT, handler)
        solver.interrupt()  # nothing is running
        assert solver.solve([x]).witness[y]


def test_a_large_solvers_child_ends_with_it(monkeypatch):
    monkeypatch.setattr("qcir.api.session.LARGE", 20)
    solver = qcir.Solver(x | y)
    assert solver.solve()
    solver.add(x | pigeons(3))
    assert solver.solve().witness[x]
    pid = solver._session.engine.child.pid
    del solver
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)
