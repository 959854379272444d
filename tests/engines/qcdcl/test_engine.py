"""`qcdcl` against brute force, and on the families that separate its calculi."""

import pytest

from circuit.dag import Dag
from circuit.errors import Unsupported
from circuit.formula import Block, Formula
from circuit.quantifiers.prenex import prenex
from circuit.verdict import Want
from engines.qcdcl import axioms
from engines.qcdcl.engine import Qcdcl
from engines.settings import Settings
from qcir.checking.qrp import check_qrp
from tests.brute import assert_strategy_wins, assert_verdict, truth
from tests.engines.qcdcl.cases import brute_oracle, kbkf, qparity, random_case, random_engine, settings_of
from tests.formulas import random_circuit, seeds


@pytest.fixture(params=["patient", "eager"])
def pace(request, monkeypatch):
    """On formulas this small, the axioms get a turn only if they need not wait for one."""
    if request.param == "eager":
        monkeypatch.setattr(axioms.Axioms, "next_due", lambda self: 0 if self.active else float("inf"))


@pytest.mark.usefixtures("pace")
@pytest.mark.parametrize("want", list(Want))
def test_random_options_agree_with_brute_force(want):
    for rng in seeds(400):
        formula = random_case(rng)
        assert_verdict(formula, random_engine(rng, formula, want).run(), want)


@pytest.mark.usefixtures("pace")
def test_non_prenex_formulas_agree_with_brute_force():
    for rng in seeds(400):
        formula, want = random_circuit(rng, 7, 22, quantifiers=rng.randint(1, 5)), Want(rng.randrange(2))
        engine = random_engine(rng, formula, want, oracle=lambda part, engine: Qcdcl(part, Settings()))
        assert_verdict(formula, engine.run(), want)


@pytest.mark.usefixtures("pace")
def test_assumptions_and_further_constraints():
    for rng in seeds(200):
        formula, want = random_case(rng), rng.choice(list(Want))
        engine, dag, (owner, outer) = random_engine(rng, formula, want), formula.dag, formula.prefix[0]
        for _ in range(6):
            if rng.random() < 0.3:
                picked = [v ^ rng.randrange(2) for v in rng.choices(formula.variables(), k=4)]
                engine.constrain(rng.choice([dag.or_(picked), dag.or_([dag.xor(*picked[:2]), *picked[2:]])]))
            fixed = {v: rng.random() < 0.5 for v in outer if rng.random() < 0.4}
            engine.assume([v ^ (not value) for v, value in fixed.items()])
            if rng.random() < 0.2:
                engine.run(1)
                continue
            verdict = engine.run()
            assert verdict.value == truth(engine.formula, fixed)
            if verdict.value != owner:
                assert set(engine.failed) <= set(engine.assumptions)
                assert truth(engine.formula, {x & ~1: not x & 1 for x in engine.failed}) == verdict.value
            elif want >= Want.MOVE:
                move = verdict.move(engine.formula)
                assert fixed.items() <= move.items()
                assert truth(engine.formula, move) == verdict.value
                if want == Want.STRATEGY:
                    assert_strategy_wins(engine.formula, verdict)


def larger_cnf(rng):
    dag = Dag()
    prefix = [Block(i % 2 == 0, [dag.variable() for _ in range(n)]) for i, n in enumerate([6, 7, 6, 7, 40])]
    own, other = (Formula(dag, prefix, 1).variables(exists) for exists in (True, False))
    clauses = [rng.sample(own, 3) + rng.sample(other, 2) for _ in range(rng.randint(220, 330))]
    return Formula(dag, prefix, dag.and_([dag.or_([v ^ rng.randrange(2) for v in c]) for c in clauses]))


def test_long_runs_agree_with_their_checked_proofs(tmp_path):
    """Long enough to restart, to forget constraints, and to spill the trace to its file."""
    path, cleanups = tmp_path / "proof.qrp", 0
    for rng in seeds(4):
        formula = larger_cnf(rng)
        engine = Qcdcl(formula, Settings(proof=str(path)))
        assert engine.run().value == check_qrp(formula, path.read_bytes())
        other = random_engine(rng, formula, Want.VALUE, oracle=None)
        assert other.run(300_000).value in (None, engine.verdict.value)
        cleanups += engine.statistics["cleanups"]
    assert cleanups


def test_a_paused_run_is_the_same_run():
    formula = larger_cnf(next(seeds(1)))
    whole, sliced = Qcdcl(formula, Settings()), Qcdcl(formula, Settings())
    whole.run()
    while not sliced.finished:
        sliced.run(1)
    assert (sliced.verdict, sliced.statistics) == (whole.verdict, whole.statistics)


def test_long_distance_steps_refute_kbkf_in_linearly_many_conflicts():
    engine = Qcdcl(kbkf(100), Settings())
    assert engine.run(1_000_000).value is False
    assert engine.statistics["conflicts"] <= 400
    assert Qcdcl(kbkf(30), settings_of(resolution="q", abstraction="off")).run(100_000).value is None


def test_early_gate_variables_refute_qparity():
    assert Qcdcl(qparity(100), Settings(aux="early")).run(100_000).value is False


def test_deciding_the_inner_variable_first_misleads_no_axiom(monkeypatch):
    monkeypatch.setattr(axioms.Axioms, "next_due", lambda self: 0 if self.active else float("inf"))
    for rng in seeds(20):
        dag = Dag()
        x, u, e = (dag.variable() for _ in range(3))
        prefix = [Block(True, [x]), Block(False, [u]), Block(True, [e])]
        formula = Formula(dag, prefix, dag.and_([dag.or2(u, e ^ 1), dag.or2(u ^ 1, e), dag.or_([x, e, u])]))
        settings = settings_of(dependencies="learned", cubes=rng.choice(["auto", "dual"]))
        settings = settings._replace(seed=rng.randrange(99), oracle=brute_oracle)
        assert Qcdcl(formula, settings).run().value is True


def test_the_quantifier_tree_keeps_independent_games_apart():
    """In any prenex form, one game's universal variables come before the other's existential ones."""
    dag, games = Dag(), []
    for _ in range(24):
        u, e = dag.variable(), dag.variable()
        games.append(dag.quantify(False, [u], dag.quantify(True, [e], dag.xor(u, e))))
    formula = Formula(dag, [], dag.and_(games))
    settings = settings_of(resolution="q", abstraction="off")._replace(aux="inner")
    by_tree, by_prefix = Qcdcl(formula, settings), Qcdcl(prenex(formula).formula, settings)
    assert by_tree.run(50_000).value is True
    assert by_prefix.run(50_000).value is None


def test_resolution_paths_free_the_equality_formulas():
    """No resolution path joins u and t with both signs, so every u can be reduced at once."""
    dag, clauses = Dag(), []
    xs, us, ts = ([dag.variable() for _ in range(24)] for _ in range(3))
    for x, u, t in zip(xs, us, ts, strict=True):
        clauses += [[x, u, t ^ 1], [x ^ 1, u ^ 1, t ^ 1]]
    prefix = [Block(True, xs), Block(False, us), Block(True, ts)]
    formula = Formula(dag, prefix, dag.and_(map(dag.or_, [*clauses, ts])))
    assert Qcdcl(formula, settings_of(resolution="q", dependencies="rrs")).run(50_000).value is False
    assert Qcdcl(formula, settings_of(resolution="q", dependencies="standard")).run(50_000).value is None


@pytest.mark.parametrize(
    "options",
    [
        {"dependencies": "rrs"},
        {"dependencies": "standard", "resolution": "qu"},
        {"dependencies": "rrs", "resolution": "q", "blocked": "on"},
    ],
)
def test_combinations_not_known_to_be_sound_are_refused(options):
    with pytest.raises(Unsupported, match="not known to be sound"):
        Qcdcl(kbkf(2), settings_of(**options))
    assert Qcdcl(kbkf(2), settings_of(cubes="dual", **options)).run().value is False
