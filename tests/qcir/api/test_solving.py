import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest

import qcir
from qcir.cli.main import main
from tests.formulas import seeds
from tests.qcir.api.trees import NAMES, assignments, pigeons, play, random_game, random_tree

x, y = qcir.variables("x y")


def test_value_and_witness():
    for rng in seeds(80):
        formula, prefix, holds = random_game(rng, quantifiers=0.2)
        result = qcir.solve(formula, jobs=1)
        assert result.value == play(prefix, holds, {})
        kind, outermost = formula.prefix[0]
        if result.value == (kind == "exists"):
            assert list(result.witness) == [v.name for v in outermost]
            assert play(prefix, holds, result.witness) == result.value
        else:
            assert result.witness is None


def test_a_certificate_wins_every_play_turn_by_turn():
    for rng in seeds(50):
        formula, prefix, holds = random_game(rng)
        result = pickle.loads(pickle.dumps(qcir.solve(formula, jobs=1, certificate=True)))
        for opponent in rng.sample(assignments(), 8):
            so_far = {}
            for kind, names in prefix:
                mover = result.certificate(so_far) if (kind == "exists") == result.value else opponent
                so_far |= {name: mover[name] for name in names}
            assert holds(so_far) == result.value
            for name, function in result.certificate.functions.items():
                assert function.substitute(so_far) == so_far[name]


@pytest.mark.parametrize("ending", ["aag", "aig"])
def test_a_written_certificate_passes_the_checker(tmp_path, ending):
    for rng in seeds(10):
        formula = random_game(rng, quantifiers=0.3)[0]
        certificate = qcir.solve(formula, jobs=1, certificate=True).certificate
        certificate.write(tmp_path / f"c.{ending}")
        assert (tmp_path / f"c.{ending}").read_text("latin-1").startswith(ending)
        qcir.dump(certificate.formula, tmp_path / "f.qcir")
        assert main(["check", str(tmp_path / "f.qcir"), str(tmp_path / f"c.{ending}")]) == 0


def test_enumerating_and_counting():
    for rng in seeds(150):
        formula, prefix, holds = random_game(rng, quantifiers=0.2)
        kind, names = prefix[0]
        wins = [move for move in assignments(names) if play(prefix, holds, move) == (kind == "exists")]
        moves = list(qcir.enumerate_moves(formula))
        assert len(moves) == len(wins) == qcir.count_moves(formula)
        assert all(move in moves for move in wins)
    assert [list(qcir.enumerate_moves(constant)) for constant in (True, False)] == [[{}], []]


@pytest.mark.parametrize("engine", ["selection", "qcdcl"])
def test_a_solver_agrees_with_brute_force_through_any_history(engine, monkeypatch):
    monkeypatch.setattr("qcir.api.incremental.SPARES", 2)
    for rng in seeds(100):
        _, prefix, _ = random_game(rng)
        unbound = prefix.pop(rng.randrange(len(prefix)))[1] if rng.random() < 0.3 else []
        formula, first = qcir.TRUE, lambda values: True
        for kind, names in reversed(prefix):
            formula = getattr(qcir, kind)(names, formula)
        solver, levels, free = qcir.Solver(formula, engine), [[first]], set()
        for _ in range(14):
            if rng.random() < 0.3:
                solver.push()
                levels.append([])
            if rng.random() < 0.6:
                (a, p), (b, q) = (random_tree(rng, 2, quantifiers=0.05) for _ in "ab")
                solver.add(a | b)
                levels[-1].append(lambda values, p=p, q=q: p(values) or q(values))
                free |= {v.name for v in (a | b).free_variables} & set(unbound)
            if len(levels) > 1 and rng.random() < 0.35:
                solver.pop()
                levels.pop()
            assert_answer(rng, solver, [("exists", sorted(free))] * bool(free) + prefix, levels)


def assert_answer(rng, solver, prefix, levels):
    def holds(values):
        return all(each(dict.fromkeys(NAMES, False) | values) for level in levels for each in level)

    kind, outermost = prefix[0][0] if prefix else "exists", []
    for other, names in prefix:
        if other != kind:
            break
        outermost += names
    assumed = {name: rng.random() < 0.5 for name in outermost if rng.random() < 0.5}
    result = solver.solve(assumed)
    assert result.value == play(prefix, holds, assumed)
    if result.value != (kind == "exists"):
        assert result.witness is None
        assert result.failed.items() <= assumed.items()
        assert play(prefix, holds, result.failed) == result.value
    elif outermost:
        assert result.witness.keys() == set(outermost)
        assert result.witness.items() >= assumed.items()
        assert play(prefix, holds, result.witness) == result.value


def test_a_solver_keeps_what_it_has_learnt():
    solver = qcir.Solver(qcir.generate("equality", 5))
    first = solver.solve().statistics["steps"]
    solver.push()
    solver.add(x)
    assert solver.solve().statistics["steps"] - first < first / 4


def test_limits_give_unknown_and_the_caller_lives_on():
    hard = pigeons()
    result = qcir.solve(hard, "selection", timeout=0.2, preprocess=False)
    assert (result, result.stopped, result.member) == (qcir.Result(), "timeout", None)
    assert result.seconds >= 0.2
    for count in (qcir.count_moves, lambda *a, **k: next(qcir.enumerate_moves(*a, **k))):
        with pytest.raises(TimeoutError):
            count(hard, timeout=0.1)
    with pytest.raises(TimeoutError):
        qcir.synthesize("169ae443", timeout=0.1)
    with qcir.Solver(x | hard) as solver:
        assert solver.solve([~x], timeout=0.1).value is None
        solver.add(x)
        assert solver.solve([~x]).value is False
    assert qcir.solve(x & ~y, timeout=60, memory=2000).witness == {"x": True, "y": False}


@pytest.mark.parametrize(
    ("mistake", "error"),
    [
        (lambda: qcir.solve(x, "oracle"), qcir.Unsupported),
        (lambda: qcir.solve(x, options={"nothing": 1}), qcir.Unsupported),
        (lambda: qcir.solve(x, timeout=-1), qcir.Unsupported),
        (lambda: qcir.solve(x, prove="p"), TypeError),
        (lambda: qcir.solve("game.qcir"), TypeError),
        (lambda: bool(qcir.Result()), ValueError),
        (lambda: qcir.Solver(x, preprocess=True), qcir.Unsupported),
        (lambda: qcir.Solver(x).pop(), IndexError),
        (lambda: qcir.Solver(qcir.forall([y], x | y)).solve([y]), ValueError),
        (lambda: qcir.solve(x, certificate=True).certificate({"z": True}), ValueError),
    ],
)
def test_mistakes_are_refused(mistake, error):
    with pytest.raises(error):
        mistake()


def test_threads_build_and_solve_at_once_in_silence(capfd):
    def work(seed):
        formula, prefix, holds = random_game(Random(seed), quantifiers=0.2)
        return qcir.solve(formula, jobs=1, timeout=None if seed % 15 else 60).value == play(prefix, holds, {})

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert all(pool.map(work, range(60)))
    finally:
        sys.setswitchinterval(interval)
    assert capfd.readouterr() == ("", "")


def run_script(directory, text, **variables):
    (directory / "script.py").write_text(text)
    root = os.path.dirname(os.path.dirname(qcir.__file__))
    environment = os.environ | {"PYTHONPATH": root} | variables
    command = [sys.executable, "script.py"]
    return subprocess.run(command, cwd=directory, env=environment, capture_output=True, text=True)


def test_a_script_needs_no_main_guard(tmp_path):
    script = "import qcir\nprint('once')\nprint(qcir.solve(qcir.generate('kbkf', 3), timeout=60).value)"
    run = run_script(tmp_path, script, QCIR_START_METHOD="spawn")
    assert (run.stdout, run.stderr) == ("once\nFalse\n", "")


@pytest.mark.parametrize("file", ["circuit.py", "engines.py", "circuit/__init__.py"])
def test_a_users_module_that_hides_ours_is_named(tmp_path, file):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text("print('imported')")
    run = run_script(tmp_path, "import qcir")
    assert f"{os.path.realpath(tmp_path / file)} hides qcir's own package" in run.stderr
    assert not run.stdout


def test_importing_loads_nothing_more(tmp_path):
    (tmp_path / "circuit").mkdir()  # a folder of data hides nothing
    run = run_script(tmp_path, "import qcir, sys\nprint([m for m in sys.modules if m.startswith('qcir.')])")
    assert run.stdout == "['qcir.oracle', 'qcir.moved', 'qcir.version']\n"


def test_every_public_name_has_an_example():
    public = [getattr(qcir, name) for name in qcir.__all__ if callable(getattr(qcir, name))]
    for kind in (qcir.Formula, qcir.BitVector, qcir.Solver, qcir.Certificate):
        public += [getattr(kind, name) for name in vars(kind) if not name.startswith("_")]
    assert [each for each in public if ">>>" not in (each.__doc__ or "")] == []


def test_the_public_names_are_listed_once_and_are_no_modules():
    assert sorted(qcir.__all__) == sorted(" ".join(qcir._MODULES.values()).split())
    modules = {os.path.splitext(file)[0] for file in os.listdir(os.path.dirname(qcir.__file__))}
    assert modules.isdisjoint(qcir.__all__)
