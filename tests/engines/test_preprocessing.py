"""Every step of the registry that takes formulas, alone and in chains, against brute force."""

import pickle
from collections import Counter
from itertools import product

import pytest

from circuit.formula import EXISTS
from circuit.steps import completed
from circuit.verdict import Reduction, Want
from engines.pipeline import decide
from engines.portfolio.plan import choose, rows
from engines.preprocessing import OPTIONS, STEPS, Context, Keeps
from engines.settings import Settings
from tests.brute import assert_verdict, truth
from tests.circuit.transform.reductions import assert_reduces, encoded_circuit, layered_cnf
from tests.circuit.transform.symmetry.symmetric import symmetric_formula
from tests.formulas import random_circuit, seeds

ON_TREES = ["prenex", "scopes", "miniscoped"]
ON_PREFIXES = [
    "recovered",
    "simplified",
    "clauses",
    "defined",
    "expanded",
    "grounded",
    "inner-grounded",
    "symmetry",
]
ANY_SYMMETRY = (("views.objects", "0"),)


def any_formula(rng):
    return rng.choice([encoded_circuit, layered_cnf, symmetric_formula])(rng)


def apply(name, formula, want, effort=1, options=ANY_SYMMETRY):
    if Keeps[want.name] not in STEPS[name].keeps:  # test_claims.py has those that keep a part of it
        return Reduction(formula)
    return completed(STEPS[name](formula, Context(Settings(want, options=options), Counter(), effort)))


def test_each_step_of_the_plan_for_formulas_is_tested_here():
    used = {stage.step.name for row in rows() for stage in row.member.view if is_for_formulas(row)}
    assert used - {"source", "source-scopes", "outer-symmetry", "tree"} <= {
        *ON_TREES,
        *ON_PREFIXES,
    }  # those have their own files


def is_for_formulas(row):
    return any(traits & {"formula", "tree", "source"} for traits, _ in row.section)


@pytest.mark.parametrize("name", ON_TREES + ON_PREFIXES)
def test_a_step_is_sound_at_any_effort_and_obeys_its_switch(name):
    changed, step = 0, STEPS[name]
    for rng in seeds(60):
        formula, want = any_formula(rng), rng.choice(list(Want))
        if name in ON_TREES:
            formula, want = random_circuit(rng, 6, 14, quantifiers=2), min(want, Want.MOVE)
        reduction = apply(name, formula, want, rng.choice([0, 0.001, 1, 16]))
        assert reduction.formula is formula or reduction.formula != formula or name == "miniscoped"
        changed += reduction.formula is not formula
        if len(reduction.formula.variables()) <= 16:
            assert_reduces(rng, formula, reduction, want)
        if step.switch:
            assert apply(name, formula, want, options=((step.switch.name, "off"),)).formula is formula
    assert changed


@pytest.mark.parametrize("name", [name for name in ON_TREES if Keeps.EQUIVALENCE in STEPS[name].keeps])
def test_equivalence_keeps_the_value_after_each_move(name):
    def after(formula, move):
        return truth(formula.with_root(formula.dag.substitute([formula.root], move)[0]))

    for rng in seeds(40):
        formula = random_circuit(rng, 5, 12, quantifiers=2)
        reduced = apply(name, formula, Want.MOVE).formula
        block = formula.prefix[0].variables[:3] if formula.prefix else []
        if set(block).isdisjoint(
            v for node in formula.dag.cone([formula.root]) for v in bound(formula, node)
        ):
            for values in product([0, 1], repeat=len(block)):
                move = dict(zip(block, values, strict=True))
                assert after(formula, move) == after(reduced, move)


def bound(formula, node):
    return formula.dag.inputs(node)[1:] if formula.dag.kind(node) == EXISTS else []


@pytest.mark.parametrize("want", Want, ids=lambda want: want.name)
def test_random_chains_carry_verdicts_back_in_another_process(want):
    lengths = Counter()
    for rng in seeds(200):
        is_tree = want < Want.STRATEGY and rng.random() < 0.3
        formula = random_circuit(rng, 6, 14, quantifiers=2) if is_tree else any_formula(rng)
        names = [*rng.sample(ON_TREES[1:], rng.randrange(3) * is_tree), "prenex"]
        reduction, length = Reduction(formula), 0
        for name in names + rng.choices(ON_PREFIXES, k=rng.randint(2, 5)):
            before = reduction.formula
            if before.root > 1:
                effort = rng.choice([0, 0.0001, 0.001, 1])
                reduction = reduction.then(lambda f, name=name, effort=effort: apply(name, f, want, effort))
                length += reduction.formula is not before
        if len(reduction.formula.variables()) <= 16:
            assert_reduces(rng, *pickle.loads(pickle.dumps((formula, reduction))), want)
            lengths[min(length, 3)] += 1
    assert lengths[2] > 10 and lengths[3]


def test_no_member_needs_a_step_that_cannot_carry_what_is_wanted():
    for want, shape in product(Want, ["shallow", "deep"]):
        for member in choose({"formula", "prenex", "clausal", shape}, "auto", Settings(want)):
            for step, _ in member.view:
                assert Keeps[want.name] in step.keeps or (want == Want.STRATEGY and not member.on_best)
                assert Keeps[want.name] in step.keeps or (Keeps.ONE_STRATEGY in step.keeps and member.solves)


def test_the_switches_go_with_any_engine():
    for rng in seeds(30):
        formula = any_formula(rng)
        options = tuple((option.name, rng.choice(option.choices)) for option in OPTIONS)
        outcome = decide(formula, rng.choice(["auto", "expansion"]), Settings(Want.MOVE, options=options))
        assert_verdict(formula, outcome.verdict, Want.MOVE)
