import subprocess
import sys
from collections import Counter
from pathlib import Path
from random import Random

import pytest

from circuit.formula import TRUE
from circuit.sat.solver import CircuitSat
from circuit.steps import completed
from circuit.transform.export import preprocess_for_export
from circuit.transform.symmetry import bliss
from circuit.transform.symmetry.breaking import break_symmetries
from circuit.transform.symmetry.kernel import Graph
from circuit.verdict import Want
from tests.brute import Tables, truth, winning_moves
from tests.circuit.transform.reductions import assert_reduces
from tests.circuit.transform.symmetry.symmetric import graphs, pigeons, symmetric_formula, triangles
from tests.formulas import random_prenex, seeds


def broken(formula, want=Want.MOVE, statistics=None, **options):
    return completed(break_symmetries(formula, want, statistics, **options))


def are_equal(dag, a, b):
    tables = Tables(dag, [a, b])
    return tables.of(a) == tables.of(b)


def any_formula(rng):
    return random_prenex(rng) if rng.random() < 0.2 else symmetric_formula(rng, flawed=rng.random() < 0.3)


def test_the_normal_form_is_equivalent():
    counters = 0
    for rng in seeds(400):
        formula = any_formula(rng)
        graph = Graph(formula)
        counters += graph.counters
        assert are_equal(formula.dag, graph.circuit(formula.dag), formula.root)
    assert counters > 50


@pytest.mark.parametrize("flawed", [False, True])
def test_breaking_keeps_the_value_and_the_move(flawed):
    statistics = Counter()
    for rng in seeds(200):
        formula = symmetric_formula(rng, flawed)
        reduction = broken(formula, Want.MOVE, statistics)
        assert_reduces(rng, formula, reduction, Want.MOVE)
        if len(formula.prefix[0].variables) <= 6:
            for move in winning_moves(reduction.formula):
                assert truth(formula, move) == formula.prefix[0].exists
    assert statistics["broken symmetries"] > 30
    assert statistics["broken universal symmetries"] > 30
    assert statistics["interchangeable objects"] > 20


def test_the_check_passes_only_symmetries():
    answers = Counter()
    for rng in seeds(300):
        formula = any_formula(rng)
        dag, graph = formula.dag, Graph(formula)
        levels = {v: level for level, block in enumerate(formula.prefix) for v in block.variables}
        for _ in range(10):
            pool = rng.choice([formula.variables(), *(block.variables for block in formula.prefix)])
            moved = rng.sample(pool, min(len(pool), rng.randint(1, 4)))
            images = {v: moved[at - 1] ^ (rng.random() < 0.1) for at, v in enumerate(moved)}
            answers[passed := graph.is_symmetry(images)] += 1
            if passed:
                assert all(levels[v] == levels[image & ~1] for v, image in images.items())
                assert are_equal(dag, formula.root, dag.substitute([formula.root], images)[0])
    assert min(answers[True], answers[False]) > 50


def test_a_wrong_generator_is_not_used(monkeypatch):
    formula = graphs(Random(0), 5, 2)
    monkeypatch.setattr(bliss, "automorphisms", lambda colours, *_: [[2, 3, 0, 1, *range(4, len(colours))]])
    assert broken(formula).formula is formula


def test_few_copies_of_each_graph_are_left_whatever_the_order():
    """On 6 vertices, 1,858 graphs have degrees of at most 2, and 19 up to isomorphism."""
    for rng in seeds(5):
        formula = broken(graphs(rng, 6, 2)).formula
        assert 19 <= Tables(formula.dag, [formula.root]).of(formula.root).bit_count() <= 50


def test_counters_over_gates_hide_no_symmetry():
    for formula in triangles(6, 4):
        statistics = Counter()
        broken(formula, statistics=statistics)
        assert statistics["interchangeable objects"] == 6
        assert are_equal(formula.dag, Graph(formula).circuit(formula.dag), formula.root)


def test_rows_and_columns_are_ordered_alike():
    for rng in seeds(2):
        statistics = Counter()
        formula = broken(pigeons(rng, 15, 14), statistics=statistics).formula
        solver = CircuitSat(formula.dag)
        solver.require(formula.root)
        assert solver.solve(conflicts=2000) is False
        assert statistics["interchangeable objects"] == 15 + 14


def test_it_is_left_out_for_a_strategy_or_without_effort():
    formula = pigeons(Random(0), 4, 3)
    assert broken(formula).formula is not formula
    assert broken(formula, effort=0).formula is formula


def test_without_igraph_nothing_is_broken(monkeypatch):
    monkeypatch.setattr(bliss, "compiled_module", bliss.compiled_module.__wrapped__)
    monkeypatch.delitem(sys.modules, bliss.COMPILED, raising=False)
    monkeypatch.setattr(bliss, "find_spec", lambda name: None)
    formula = pigeons(Random(0), 4, 3)
    assert broken(formula).formula is formula


@pytest.mark.parametrize("as_clauses", [False, True])
def test_an_export_has_its_symmetries_broken(as_clauses):
    for holes, satisfiable in ((11, False), (12, True)):
        formula = preprocess_for_export(pigeons(Random(0), 12, holes), as_clauses)
        solver = CircuitSat(formula.dag)
        solver.require(formula.root)
        assert solver.solve(conflicts=5000) is satisfiable


def test_inner_blocks_can_be_left_alone():
    differences = 0
    for rng in seeds(60):
        formula = symmetric_formula(rng)
        outer = broken(formula, inner=False).formula
        differences += outer.root != broken(formula).formula.root
        move = dict.fromkeys(formula.prefix[0].variables, TRUE)
        before, after = formula.dag.substitute([formula.root, outer.root], move)
        assert after <= TRUE or are_equal(formula.dag, before, after)
    assert differences


def test_bliss_is_interrupted():
    with pytest.raises(bliss.Overdue):
        bliss.automorphisms([0] * 4000, [], 0.01)


def test_a_group_with_too_many_generators_is_not_listed(monkeypatch):
    monkeypatch.setattr(bliss, "IMAGES_A_SECOND", 100)
    ring = [(vertex, (vertex + 1) % 200) for vertex in range(200)]
    assert len(bliss.automorphisms([0] * 200, ring, 60)) == 2
    with pytest.raises(bliss.Overdue):
        bliss.automorphisms([0] * 200, [], 60)


def test_igraph_is_loaded_late_and_in_part_and_can_still_be_imported():
    script = """
import sys
from circuit.steps import completed
from circuit.transform.symmetry.breaking import break_symmetries
from tests.circuit.transform.reductions import cnf_of
completed(break_symmetries(cnf_of("e 1 2 3", [[1, 2, 3], [-1, 2], [-2, -3], [1]]), 0))
assert not any(name.startswith("igraph") for name in sys.modules)
from circuit.transform.symmetry.bliss import automorphisms
assert automorphisms([0, 0], [(0, 1)], 10) == [[1, 0]] and "igraph" not in sys.modules
sys.modules["matplotlib"] = None
import igraph
assert igraph.Graph.Ring(5).count_automorphisms() == 10
assert igraph._igraph.GraphBase is igraph.GraphBase and automorphisms([0, 0], [], 10) == [[1, 0]]
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[4])
