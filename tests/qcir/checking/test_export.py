"""Other people's solvers find an exported file unsatisfiable exactly if the strategy wins."""

import shutil
import subprocess
from pathlib import Path

import pytest

from circuit.formula import FALSE, TRUE
from circuit.verdict import Verdict
from qcir.checking.export import export
from qcir.cli.main import main
from qcir.formats.aiger import read_aiger, write_aiger
from qcir.formats.reading import read_bytes
from tests.brute import assert_strategy_wins
from tests.formulas import random_prenex, seeds
from tests.qcir.checking.test_strategy import GAME, SKOLEM, solved


def strategies(count):
    """Formulas with a well-formed certificate, its player, and whether it wins."""
    for rng in seeds(count):
        formula = random_prenex(rng, 7)
        dag, (value, plays, _) = formula.dag, solved(formula)
        winners, losers = formula.variables(value), formula.variables(not value)
        plays = {v: plays.get(v, FALSE) ^ (TRUE if rng.random() < 0.3 else FALSE) for v in winners}
        try:
            assert_strategy_wins(formula, Verdict(value, plays))
            wins = True
        except AssertionError:
            wins = False
        outputs = [(dag.names[v], plays[v]) for v in winners]
        yield formula, write_aiger(dag, [(dag.names[v], v) for v in losers], outputs), value, wins


def written(folder, form, count):
    expected = {}
    for number, (formula, data, value, wins) in enumerate(strategies(count)):
        claimed, chunks = export(formula, data, form)
        assert claimed == value
        (folder / f"{number}.{form}").write_bytes(b"".join(chunks))
        expected[f"{number}.{form}"] = wins
    assert set(expected.values()) == {True, False}
    return expected


@pytest.mark.skipif(not shutil.which("cadical"), reason="needs CaDiCaL")
def test_cadical_agrees_with_a_replay(tmp_path):
    for name, wins in written(tmp_path, "cnf", 60).items():
        run = subprocess.run(["cadical", "-q", "--strict", name], cwd=tmp_path, capture_output=True)
        assert run.returncode == (20 if wins else 10)


@pytest.mark.skipif(not shutil.which("berkeley-abc"), reason="needs ABC")
def test_abc_agrees_with_a_replay(tmp_path):
    expected = written(tmp_path, "aig", 40)
    script = "; ".join(f"read {name}; iprove" for name in expected)
    shown = subprocess.run(["berkeley-abc", "-s", "-c", script], cwd=tmp_path, capture_output=True, text=True)
    answers = [word for word in shown.stdout.split() if word.endswith("SATISFIABLE")]
    assert answers == ["UNSATISFIABLE" if wins else "SATISFIABLE" for wins in expected.values()]


@pytest.fixture
def check(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("game.qcir").write_text(GAME)

    def run(certificate, out):
        Path("game.aag").write_text(certificate)
        return main(["check", "game.qcir", "game.aag", "--export", out]), *capfd.readouterr()

    return run


def test_a_losing_strategy_is_exported_too(check):
    losing = SKOLEM.replace("\n11\n", "\n6\n")
    code, output, errors = check(losing, "-")
    assert code == 0 and "formula is true" in errors
    assert output.splitlines()[1:3] == ["c 1 a", "c 2 b"] and read_bytes(output.encode()).formula.root
    assert check(losing, "miter.aag")[:2] == (0, "")
    miter = read_aiger(Path("miter.aag").read_bytes(), "miter")
    (_, a), (_, b) = miter.inputs
    values = [miter.dag.substitute([miter.outputs[0].literal], {a: i & 1, b: i >> 1})[0] for i in range(4)]
    assert values == [0, 0, 1, 0]


@pytest.mark.parametrize(
    ("certificate", "out", "code", "message"),
    [
        (SKOLEM.replace("\n2\n11\n", "\n6\n11\n"), "out.cnf", 1, "'y' depends on 'b'"),
        ("nothing", "out.cnf", 1, "neither"),
        ("qcir-sequent 1\n", "out.cnf", 2, "only a strategy"),
        (SKOLEM, "out.txt", 2, ".cnf, .aig or .aag"),
        (SKOLEM, "game.aag", 2, "game.aag"),
    ],
)
def test_a_refusal_writes_nothing(check, certificate, out, code, message):
    status, output, errors = check(certificate, out)
    assert (status, output) == (code, "") and message in errors
    assert {path.name for path in Path().iterdir()} == {"game.qcir", "game.aag"}
    assert Path("game.aag").read_text() == certificate
