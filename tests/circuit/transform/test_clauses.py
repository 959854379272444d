from collections import Counter

import pytest

from circuit.formula import AND, VAR
from circuit.transform.clauses import simplify
from circuit.transform.clauses.simplify import (
    CLAUSE_TECHNIQUES,
    preprocess_clauses,
    preprocess_clauses_in_steps,
)
from circuit.verdict import Want
from tests.circuit.transform.reductions import assert_reduces, cnf_of, encoded_circuit, layered_cnf
from tests.formulas import random_circuit, random_cnf, seeds

LARGEST = 16  # variables that brute force takes in its stride


def any_formula(rng):
    if rng.random() < 0.1:
        return random_circuit(rng, 5, 6)
    return rng.choice([layered_cnf, layered_cnf, layered_cnf, encoded_circuit, random_cnf])(rng)


def check(rng, techniques, statistics):
    formula, want = any_formula(rng), rng.choice([Want.VALUE, Want.MOVE, Want.STRATEGY, Want.STRATEGY])
    reduction = preprocess_clauses(formula, want, statistics, techniques=techniques)
    dag = formula.dag
    for clause in dag.conjuncts(reduction.formula.root):
        assert dag.kind(clause) <= AND
        assert all(dag.kind(literal) == VAR for literal in dag.inputs(clause))
    if len(reduction.formula.variables()) <= LARGEST:
        assert_reduces(rng, formula, reduction, want)


@pytest.mark.parametrize("technique", CLAUSE_TECHNIQUES)
def test_each_technique_alone(technique):
    statistics = Counter()
    for rng in seeds(120):
        check(rng, [technique], statistics)
    assert list(statistics) == [technique]


@pytest.mark.parametrize("share", [0.2, 0.5, 1])
def test_techniques_combined(share):
    for rng in seeds(400):
        check(rng, [technique for technique in CLAUSE_TECHNIQUES if rng.random() < share], Counter())


def test_can_stop_at_any_pause(monkeypatch):
    monkeypatch.setattr(simplify, "SLICE", 1)
    for rng in seeds(300):
        monkeypatch.setattr(simplify, "BUDGET", (rng.randrange(30), 0))
        monkeypatch.setattr(simplify, "FRUITLESS_PASS", (rng.randrange(3), 0))
        check(rng, CLAUSE_TECHNIQUES, Counter())


def test_runs_repeat_exactly():
    def run(rng):
        statistics = Counter()
        steps = list(preprocess_clauses_in_steps(random_circuit(rng, 40, 300), Want.MOVE, statistics))
        return steps, statistics

    runs = list(map(run, seeds(5)))
    assert runs == list(map(run, seeds(5)))
    assert any(sum(steps) for steps, _ in runs)


@pytest.mark.parametrize(
    ("prefix", "want", "expanded"),
    [
        ("e 1, a 2, e 3", Want.MOVE, True),
        ("e 1, a 2, e 3", Want.STRATEGY, False),
        ("a 1 2, e 3", Want.STRATEGY, True),
    ],
)
def test_expansion_is_left_out_only_for_a_strategy_below_an_existential_block(prefix, want, expanded):
    statistics, formula = Counter(), cnf_of(prefix, [[1, 2, 3], [-1, -2, -3]])
    preprocess_clauses(formula, want, statistics, techniques=["expanded universals"])
    assert bool(statistics) == expanded
