from circuit.dag import Dag
from circuit.formula import FALSE, VAR
from circuit.sat.sweep import sweep
from tests.brute import Tables
from tests.formulas import random_circuit, seeds


def test_keeps_functions_and_leaves_no_two_equal_gates():
    for rng in seeds(100):
        formula = random_circuit(rng, rng.choice([12, 18]), 60)
        dag, roots = formula.dag, [formula.root, *rng.choices(formula.dag.cone([formula.root]), k=3)]
        swept = sweep(dag, roots, 10**9)
        tables = Tables(dag, roots)
        assert [tables.of(root) for root in swept] == [tables.of(root) for root in roots]
        functions = [tables.of(node) for node in {FALSE, *dag.cone(swept)}]
        assert len({min(table, table ^ tables.all) for table in functions}) == len(functions)


def test_is_sound_under_any_budget_and_uses_no_variable_of_a_later_root():
    for rng in seeds(100):
        formula = random_circuit(rng, 6, 40, quantifiers=rng.randrange(2))
        dag, roots = formula.dag, rng.choices(formula.dag.cone([formula.root]), k=6)
        swept, tables = sweep(dag, roots, rng.randrange(500)), Tables(dag, roots)
        for i, root in enumerate(swept):
            assert tables.of(root) == tables.of(roots[i])
            assert set(dag.support([root])) <= set(dag.support(roots[: i + 1]))


def test_tells_a_wide_gate_from_a_constant_and_merges_two_groupings():
    dag = Dag()
    inputs = [dag.variable() for _ in range(200)]
    literals = [v ^ (i % 2) for i, v in enumerate(inputs)]
    flat, nested = dag.and_(literals), dag.and2(dag.and_(literals[:70]), dag.and_(literals[70:]))
    assert sweep(dag, [flat, nested ^ 1], 10**6) == [flat, flat ^ 1]
    assert dag.census([flat])[VAR] == 200
