"""The portfolio with the steps that give one player no plain strategy, from the formula to the checker."""

import pickle
from collections import Counter
from itertools import pairwise

import pytest

from circuit.dag import Dag
from circuit.formula import Block, Formula, merged
from circuit.quantifiers.rename import distinct_names
from circuit.sat.encode import clausal
from circuit.steps import completed
from circuit.strategy import isolated
from circuit.verdict import Want
from engines.portfolio.plan import START, Stage, rows
from engines.portfolio.views import Views
from engines.preprocessing import STEPS, Context, Keeps
from engines.registry import engine_class
from engines.settings import Settings
from engines.tunables import SHALLOW
from qcir.checking.dispatch import check
from qcir.job import Job, certified, solve_formula
from tests.brute import truth
from tests.circuit.transform.reductions import layered_cnf
from tests.circuit.transform.symmetry.symmetric import pigeons, symmetric_formula
from tests.command import pigeonholes, qcir
from tests.formulas import hard_circuit, hard_cnf, random_prenex, seeds


def solved(formula, form, *names):
    """By those rows of the plan alone."""
    formula.dag.names.update(distinct_names(formula))
    others = {row.member.row for row in rows() if row.member.engine != START} - set(names)
    options = (("views.objects", "0"), *((f"plan.{row}", "0") for row in others))
    options += (("plan.symmetry", "1000"),) * ("symmetry" in names)  # so that it comes before the engine
    job = Job("auto", Settings(Want.STRATEGY, options=options), certificate=form)
    return solve_formula(lambda _: None, formula, job)


def beside_a_copy(rng, formula):
    dag, prefix, root = formula
    copies = {v: dag.variable() for v in formula.variables()}
    doubled = merged(Block(exists, [*block, *map(copies.get, block)]) for exists, block in prefix)
    return Formula(dag, doubled, rng.choice([dag.and2, dag.or2])(root, *dag.substitute([root], copies)))


@pytest.mark.parametrize(
    ("row", "form"),
    [("symmetry", "qcert"), ("expanded", "qcert"), ("outer-symmetry", "aig"), ("expanded", "aig")],
)
def test_an_answer_comes_with_a_certificate_that_holds_and_a_move_that_wins(row, form, monkeypatch):
    monkeypatch.setattr("circuit.transform.symmetry.breaking.wins_at_a_glance", lambda *_: False)
    monkeypatch.setattr("circuit.transform.gates.simplify.GROWTH", 0)
    blocks = "99" if row == "symmetry" else "-1"  # that a shallow formula may have
    monkeypatch.setattr("engines.portfolio.traits.tunables.SHALLOW", SHALLOW._replace(default=blocks))
    outcomes = Counter()
    for rng in seeds(50):
        formula = random_prenex(rng, 12, 5) if row == "expanded" else symmetric_formula(rng)
        value, is_doubled = truth(formula), rng.random() < 0.4
        formula = beside_a_copy(rng, formula) if is_doubled else isolated(formula).formula
        outcome, _, certificate = solved(formula, form, row, *["qcdcl"] * (row == "symmetry"))
        if outcome.verdict.value is None:
            continue
        assert check(formula, certificate) == outcome.verdict.value == value
        if not is_doubled and (move := outcome.verdict.move(formula)):
            assert truth(formula, move) == value
        outcomes[sum(certificate.count(step) for step in (b"\nbreak ", b"\nexpand ")) > 0] += 1
    assert outcomes[False] and bool(outcomes[True]) == (form == "qcert")


def test_an_engines_replies_come_home_through_any_chain_that_carries_claims():
    names = [name for name, step in STEPS.items() if Keeps.CLAIM in step.keeps]
    settings = Settings(
        Want.STRATEGY, options=(("expansion.learn", "2"), ("views.objects", "0")), claims=True
    )
    met = Counter()
    for rng in seeds(150):
        formula = rng.choice([three_blocks, lambda rng: three_blocks(rng).negated(), layered_cnf])(rng)
        formula.dag.names.update(distinct_names(formula))
        views = Views(formula, (), Context(settings, Counter()))
        view = views.root
        for name in rng.choices(names, k=rng.randint(1, 3)):
            view = completed(views.after(view, Stage(STEPS[name], rng.choice([0.0001, 0.001, 1]))))
        left, back = isolated(view.problem)
        if (
            not view.carries_claims()
            or not (verdict := engine_class("expansion")(left, settings).run(30_000)).evidence
        ):
            continue
        verdict = pickle.loads(pickle.dumps(view.home(back(verdict), Want.STRATEGY))).opened(formula.dag)
        certificate, _ = certified(formula, verdict, "qcert", 0)
        assert check(formula, certificate) == verdict.value
        met.update([verdict.value, *(stage.step.name for stage in view.stages)])
    assert met.keys() >= {True, False, "recovered", "simplified", "clauses"}


def three_blocks(rng):
    formula = rng.choice([hard_cnf, hard_circuit])(rng, rng.randint(12, 27), 3)
    return clausal(formula).formula if rng.random() < 0.4 else formula


def test_the_winners_own_symmetries_need_no_step():
    [rng, *_] = seeds(1)
    for form, rows_ in ("aig", ["outer-symmetry"]), ("qcert", ["symmetry", "expansion"]):
        certificate = solved(formula := pigeons(rng, 7, 7), form, *rows_).certificate
        assert check(formula, certificate) and b"\nbreak" not in certificate
    assert solved(pigeons(rng, 8, 7), "aig", "outer-symmetry").outcome.verdict.value is None


def test_a_nest_under_xor_gets_its_strategy_from_bdds():
    dag = Dag()
    words = [[dag.variable() for _ in range(3)] for _ in range(12)]
    root = words[0][0]
    for inner, outer in pairwise(words):
        equal = dag.and_([dag.xor(a, b) ^ 1 for a, b in zip(inner, outer, strict=True)])
        root = dag.xor(outer[1], dag.quantify(True, inner, dag.and2(root, equal)))
    for exists in True, False:
        formula = Formula(dag, [Block(exists, words[-1])], root)
        outcome, _, certificate = solved(formula, "aig", "selection-source-scopes")
        assert check(formula, certificate) == outcome.verdict.value == exists


def test_the_command_line_proves_what_needs_symmetry(tmp_path):
    (tmp_path / "f.cnf").write_text(pigeonholes(11))
    assert (
        qcir(
            "f.cnf",
            "--verify",
            "--jobs=1",
            "--set=plan.symmetry=99",
            "--certificate",
            "f.qcert.xz",
            cwd=tmp_path,
        )[0]
        == 20
    )
    assert qcir("check", "f.cnf", "f.qcert.xz", cwd=tmp_path)[:2] == (0, "valid: the formula is false\n")
    assert qcir("check", "f.cnf", "f.qcert.xz", "--export", "f.aig", cwd=tmp_path)[0] == 0
