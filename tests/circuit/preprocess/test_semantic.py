from collections import Counter
from itertools import combinations

import pytest

from circuit.dag import Dag
from circuit.formula import TRUE, Block, Formula
from circuit.preprocess.semantic.simplify import SEMANTIC_TECHNIQUES, preprocess_definitions
from circuit.steps import completed
from circuit.verdict import Want
from tests.circuit.preprocess.reductions import assert_reduces, cnf_of, encoded_circuit, layered_cnf
from tests.circuit.preprocess.test_circuit import nested_definitions
from tests.formulas import random_prenex, seeds

EFFECTS = {"extract": "extracted definitions", "outward": "variables moved outward"}


@pytest.mark.parametrize(
    "techniques", [*([t] for t in SEMANTIC_TECHNIQUES), SEMANTIC_TECHNIQUES], ids="+".join
)
def test_agrees_with_brute_force(techniques):
    statistics = Counter()
    for rng in seeds(400):
        formula = rng.choice([encoded_circuit, layered_cnf, nested_definitions, random_prenex])(rng)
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
