from collections import Counter
from itertools import combinations, pairwise

import pytest

from circuit.dag import Dag
from circuit.formula import TRUE, Block, Formula
from circuit.steps import completed
from circuit.transform.semantic.simplify import SEMANTIC_TECHNIQUES, preprocess_definitions
from circuit.verdict import Want
from tests.circuit.transform.reductions import assert_reduces, cnf_of, encoded_circuit, layered_cnf
from tests.circuit.transform.test_circuit import nested_definitions
from tests.formulas import random_prenex, seeds

EFFECTS = {"extract": "extracted definitions", "outward": "variables moved outward"}


@pytest.mark.parametrize(
    "techniques", [*([t] for t in SEMANTIC_TECHNIQUES), SEMANTIC_TECHNIQUES], ids="+".join
)
def test_agrees_with_brute_force(techniques):
    statistics = Counter()
    for rng in seeds(400):
        formula = rng.choice([encoded_circuit, layered_cnf, nested_definitions, random_prenex])(rng)
        formula = formula.negated() if rng.random() < 0.3 else formula
        want, effort = rng.choice(list(Want)), rng.choice([1, 1, 0.001, 0])
        work = preprocess_definitions(formula, want, statistics, techniques=techniques, effort=effort)
        assert_reduces(rng, formula, completed(work), want)
    assert all(statistics[EFFECTS[name]] for name in techniques)


def test_a_multiplexer_is_a_definition_only_if_something_is_selected():
    dag = Dag()
    selectors, inputs = ([dag.variable() for _ in range(12)] for _ in range(2))
    output = dag.variable()
    pairs = zip(selectors, inputs, strict=True)
    clauses = [dag.or_([s ^ 1, i ^ sign, output ^ sign ^ 1]) for s, i in pairs for sign in (0, 1)]
    clauses += [dag.and2(a, b) ^ 1 for a, b in combinations(selectors, 2)]
    prefix = [Block(True, selectors), Block(False, inputs), Block(True, [output])]
    for selected, left in ((dag.or_(selectors), False), (TRUE, True)):
        formula = Formula(dag, prefix, dag.and_([*clauses, selected]))
        reduced = completed(preprocess_definitions(formula, Want.VALUE)).formula
        assert (output in reduced.variables()) == (reduced is formula) == left


@pytest.mark.parametrize("negated", [False, True])
def test_a_chain_of_selections_is_found_in_any_order_and_for_either_player(negated):
    for rng in seeds(5):
        dag = Dag()
        selectors, inputs, states = ([dag.variable() for _ in range(size)] for size in (3, 3, 6))
        clauses = [dag.or_(selectors), dag.or2(states[-1], inputs[0])]
        for before, state in pairwise([inputs[0], *states]):
            choices = zip(selectors, [before, before ^ 1, rng.choice(inputs[1:])], strict=True)
            clauses += [dag.or_([s ^ 1, v ^ sign, state ^ sign ^ 1]) for s, v in choices for sign in (0, 1)]
        prefix = [Block(True, selectors), Block(False, inputs), Block(True, rng.sample(states, 6))]
        formula = Formula(dag, prefix, dag.and_(clauses))
        formula = formula.negated() if negated else formula
        reduction = completed(preprocess_definitions(formula, Want.STRATEGY))
        assert set(states).isdisjoint(reduction.formula.variables())
        assert_reduces(rng, formula, reduction, Want.STRATEGY)


def test_a_variable_that_is_determined_through_others_moves_outward():
    """3 is the value of 1, by way of 4, which also depends on the universal variable."""
    rows = [
        [-1, 4, 2],
        [-1, -4, -2],
        [1, 4, -2],
        [1, -4, 2],
        [-3, 4, 2],
        [-3, -4, -2],
        [3, 4, -2],
        [3, -4, 2],
    ]
    formula = cnf_of("e 1, a 2, e 3 4", rows)
    first, second, third, fourth = formula.variables()
    reduced = completed(preprocess_definitions(formula, Want.MOVE, techniques=["outward"])).formula
    assert reduced.prefix == [Block(True, [first, third]), Block(False, [second]), Block(True, [fourth])]
    assert (
        completed(preprocess_definitions(formula, Want.STRATEGY, techniques=["outward"])).formula is formula
    )
