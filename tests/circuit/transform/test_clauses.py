from collections import Counter

import pytest

from circuit.formula import AND, FALSE, TRUE, VAR
from circuit.steps import completed
from circuit.transform.clauses import ground, kernel, simplify
from circuit.transform.clauses.simplify import (
    CLAUSE_TECHNIQUES,
    preprocess_clauses,
    preprocess_clauses_in_steps,
)
from circuit.transform.export import preprocess_for_export
from circuit.verdict import Verdict, Want
from tests.brute import truth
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


def test_the_way_back_survives_a_return_to_a_checkpoint(monkeypatch):
    restored = Counter()

    class Counted:
        def __init__(self, matrix, real=kernel.Checkpoint):
            self.real, self.effects = real(matrix), matrix.effects()

        def restore(self, matrix):
            restored.update(Counter(matrix.effects()) - Counter(self.effects))
            self.real.restore(matrix)
            assert matrix.effects() == self.effects

    monkeypatch.setattr(kernel, "Checkpoint", Counted)
    monkeypatch.setattr(simplify, "BOLD", simplify.Growth(30, 1000))
    growing = ["expanded universals", "eliminated variables"]
    for rng in seeds(600):
        monkeypatch.setattr(simplify, "EAGERNESS", rng.choice([0, 0.2, 0.5]))
        monkeypatch.setattr(simplify, "MODEST", simplify.Growth(0, 0))
        others = [technique for technique in CLAUSE_TECHNIQUES if rng.random() < 0.2]
        check(rng, rng.sample(growing, rng.randint(1, 2)) + others, Counter())
    assert all(restored[technique] for technique in growing)


def test_an_expansion_that_only_doubles_the_formula_is_undone():
    clauses = [[u, 21 + u % 5, -21 - (u + 1) % 5] for u in range(1, 21)]
    formula = cnf_of(f"a {' '.join(map(str, range(1, 21)))}, e 21 22 23 24 25", clauses)
    assert preprocess_clauses(formula, Want.VALUE, techniques=["expanded universals"]).formula is formula


@pytest.mark.parametrize(
    ("clauses", "root"),
    [
        ([[1, 3], [-1, -3], [2, 4], [-2, -4]], None),
        ([[1, 3, 4], [-1, -3, 2], [-2, 4, -3]], TRUE),
        ([[1, 2, 3, 4], [1, 2, -3], [1, 2, -4], [-1, -2, 3], [-1, 2, -3], [1, -2, 3]], FALSE),
    ],
)
def test_wins_with_constants(clauses, root):
    formula = cnf_of("a 1 2, e 3 4", clauses)
    reduced = preprocess_clauses(formula, Want.VALUE, techniques=["wins with constants"]).formula
    assert reduced.root == (formula.root if root is None else root)


def test_a_long_clause_costs_steps_in_proportion_to_its_length():
    def steps(length):
        """A chain of units shortens the clause literal by literal."""
        chain = [[1], *([-v, v + 1] for v in range(1, length))]
        long = [*range(-length, 0), length + 1, length + 2]
        formula = cnf_of(f"e {' '.join(map(str, range(1, length + 3)))}", [*chain, long])
        return sum(preprocess_clauses_in_steps(formula, Want.VALUE))

    assert steps(4000) < 6 * steps(1000)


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


def test_a_variable_of_an_earlier_block_is_expanded_if_no_later_one_is_linked_to_it():
    """Variable 2 is the cheaper, and what it reaches has nothing to do with variable 4."""
    chain = [[4, 5, 6], [-4, -5, 6], [5, -6, 7], [-5, -6, -7], [1, 6, 7], [5, 6, -7]]
    formula = cnf_of("e 1, a 2, e 3, a 4, e 5 6 7", [[1, 2, 3], [-1, -2, -3], *chain])
    matrix = kernel.Matrix(formula, ["expanded universals"], False)
    matrix.read(1000)
    assert kernel.expand_cheapest(matrix, 0, False) and matrix.universals == 1
    assert not kernel.expand_cheapest(matrix, 0, False)


@pytest.mark.parametrize("kept", [0, 1])
def test_grounding_leaves_only_the_kept_universal_blocks(kept, monkeypatch):
    grounded = 0
    for rng in seeds(400):
        monkeypatch.setattr(ground, "SMALL", rng.choice([0, 1000]))
        formula, want = any_formula(rng), rng.choice(list(Want))
        reduction = completed(ground.ground(formula, want, Counter(), kept=kept))
        prefix = reduction.formula.with_root(reduction.formula.root).prefix
        assert sum(not block.exists for block in prefix) <= kept
        if reduction.formula is formula or len(reduction.formula.variables()) > LARGEST:
            continue
        grounded += 1
        if want == Want.STRATEGY and not truth(formula):
            assert not truth(reduction.formula) and reduction.back(Verdict(False)).value is None
        else:
            assert_reduces(rng, formula, reduction, want)
    assert grounded > 100


def test_grounding_gives_up_before_it_grows_too_large(monkeypatch):
    monkeypatch.setattr(ground, "LARGEST", 2000)
    clauses = [[sign * u, sign * (12 + u), 25] for u in range(1, 13) for sign in (1, -1)] + [[-25, 13, 14]]
    universals, inner = (" ".join(map(str, numbers)) for numbers in (range(1, 13), range(13, 26)))
    formula = cnf_of(f"a {universals}, e {inner}", clauses)
    assert completed(ground.ground(formula, Want.VALUE, Counter())).formula is formula


@pytest.mark.parametrize("as_clauses", [False, True])
def test_export_keeps_the_value(as_clauses):
    for rng in seeds(100):
        formula = any_formula(rng)
        assert truth(preprocess_for_export(formula, as_clauses)) == truth(formula)
