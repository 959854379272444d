import pickle

import pytest

from circuit.dag import Dag
from circuit.formula import FALSE, ITE, TRUE, XOR, Block, Formula
from circuit.quantifiers.traversals import expand_tiny_quantifiers, free_variables, nnf
from circuit.sat.solver import BACKENDS, CircuitSat
from circuit.strategy import decision_list
from tests.brute import Tables, truth
from tests.formulas import random_circuit, random_prenex, seeds


def test_every_small_gate_folds_to_its_meaning():
    dag = Dag()
    variables = [dag.variable() for _ in range(3)]
    literals = [FALSE, TRUE, *variables, *(v ^ 1 for v in variables)]
    tables = Tables(dag, variables)
    for a in literals:
        for b in literals:
            x, y = tables.of(a), tables.of(b)
            assert tables.of(dag.and2(a, b)) == x & y
            assert tables.of(dag.xor(a, b)) == x ^ y
            assert dag.or2(a, b) == dag.or_([b, a, b])
            for c in literals:
                assert tables.of(dag.ite(a, b, c)) == x & y | ~x & tables.of(c)
                assert tables.of(dag.and_([a, b, c])) == x & y & tables.of(c)


def test_substitution_is_simultaneous():
    for rng in seeds(200):
        dag, _, root = formula = random_prenex(rng)
        mapping = {v: rng.choice([0, *dag.cone([root])]) ^ rng.randrange(2) for v in formula.variables()[::2]}
        tables = Tables(dag, [root])
        [image] = dag.substitute([root], mapping)
        assert tables.of(image) == tables.of(root, {v: tables.of(f) for v, f in mapping.items()})


def test_a_pickled_dag_still_shares_its_nodes():
    for rng in seeds(30):
        formula = random_circuit(rng, quantifiers=2)
        copy = pickle.loads(pickle.dumps(formula))
        assert truth(copy) == truth(formula)
        variables = {v: v for v in formula.dag.support([formula.root])}
        assert copy.dag.adopt(formula.dag, [formula.root], variables) == [formula.root]


def test_nnf_keeps_the_function():
    for rng in seeds(200):
        dag, _, root = random_circuit(rng, quantifiers=rng.randrange(3))
        normal, tables = nnf(dag, root), Tables(dag, [root])
        assert tables.of(normal) == tables.of(root)
        assert dag.census([normal])[XOR] == dag.census([normal])[ITE] == 0


def test_expanding_tiny_quantifiers_keeps_the_function():
    cleared = 0
    for rng in seeds(300):
        dag, _, root = random_circuit(rng, quantifiers=rng.randint(1, 5))
        expanded, tables = expand_tiny_quantifiers(dag, root), Tables(dag, [root])
        assert tables.of(expanded) == tables.of(root)
        cleared += dag.quantified(root) and not dag.quantified(expanded)
    assert cleared > 50


def test_free_variables_follow_every_path():
    dag = Dag()
    variables = [dag.variable() for _ in range(150)]
    body = dag.and_(variables)
    assert free_variables(dag, dag.quantify(True, variables[1:], body)) == variables[:1]
    root = dag.xor(dag.quantify(True, variables[:140], body), dag.quantify(False, variables[70:], body))
    assert sorted(free_variables(dag, root)) == variables[:70] + variables[140:]


@pytest.mark.parametrize("backend", BACKENDS)
def test_sat_gives_models_and_cores(backend):
    for rng in seeds(150):
        dag, _, root = formula = random_prenex(rng)
        variables = formula.variables()
        solver = CircuitSat(dag, backend, one_sided=rng.random() < 0.5)
        solver.require(root)
        assumed = [v ^ rng.randrange(2) for v in variables if rng.random() < 0.4]
        if solver.solve(assumed):
            assert dag.substitute([dag.and_([root, *assumed])], solver.model(variables)) == [TRUE]
        else:
            core = solver.core()
            assert set(core) <= set(assumed)
            assert not truth(Formula(dag, [Block(True, variables)], dag.and_([root, *core])))


def test_the_first_rule_of_a_decision_list_counts():
    dag = Dag()
    a, b, y = (dag.variable() for _ in range(3))
    function = decision_list(dag, [y], [(a, {y: FALSE}), (b, {y: TRUE})])[y]
    assert function == dag.and2(a ^ 1, b)
