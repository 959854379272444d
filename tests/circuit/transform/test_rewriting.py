"""Every pass and every entry against truth tables."""

from functools import partial

import pytest

from circuit.dag import Dag
from circuit.formula import FALSE
from circuit.steps import completed
from circuit.strategy import decision_list
from circuit.transform.rewriting import kernel
from circuit.transform.rewriting.minimize import gate_count, minimize, minimize_functions, minimize_strategy
from circuit.verdict import Want
from engines.pipeline import decide
from engines.settings import Settings
from qcir.formats.and_gates import write_gates
from tests.brute import Tables, assert_strategy_wins
from tests.formulas import random_prenex, seeds

LOCAL = (kernel.Rewriting, kernel.Resubstitution, kernel.Refactoring)
PASSES = [kernel.Extraction, kernel.Collapse, *LOCAL, *(partial(kind, sideways=True) for kind in LOCAL)]
PLENTY = 10**7


def random_roots(rng, dag, variables, gates):
    pool = list(variables)

    def pick():
        return rng.choice(pool[-rng.choice([4, 12, 100]) :]) ^ rng.randrange(2)

    for _ in range(gates):
        wide = dag.and_(pick() for _ in range(rng.randrange(2, 6)))
        choices = [dag.and2(pick(), pick())] * 4 + [
            wide,
            dag.xor(pick(), pick()),
            dag.ite(pick(), pick(), pick()),
        ]
        pool.append(max(rng.choice(choices), variables[0]))
    return [pool[-1], *(pick() for _ in range(rng.randrange(6))), rng.randrange(2)]


def sample(rng, most=16):
    dag = Dag()
    variables = [dag.variable() for _ in range(rng.randrange(1, most))]
    return dag, variables, random_roots(rng, dag, variables, rng.choice([5, 30, 150]))


@pytest.mark.parametrize("start", PASSES)
def test_a_pass_keeps_the_functions_wherever_it_stops(start):
    gained = 0
    for rng in seeds(120):
        dag, variables, roots = sample(rng, 20 if start is kernel.Collapse else 13)
        graph = kernel.lowered(dag, roots, variables)
        work = start(graph)
        while work.run(0) and rng.random() < 0.995:
            pass
        result = work.result()
        new, tables = result.raised(dag, variables), Tables(dag, variables)
        assert [tables.of(root) for root in new] == [tables.of(root) for root in roots]
        assert all(set(dag.support([a])) <= set(dag.support([b])) for a, b in zip(new, roots, strict=True))
        assert gate_count(dag, new) == write_gates(dag, variables, new, True)[1] <= result.size
        assert result.size <= graph.size or start is kernel.Collapse
        gained += result.size < graph.size
    assert gained > 30


def test_bdds_of_many_inputs_are_sifted_on_the_way():
    for rng in seeds(6):
        dag = Dag()
        variables = [dag.variable() for _ in range(22)]
        pairs = zip(variables[:11], rng.sample(variables[11:], 11), strict=True)
        roots = [dag.and_(dag.xor(a, b) for a, b in pairs), *random_roots(rng, dag, variables, 20)]
        work = kernel.Collapse(graph := kernel.lowered(dag, roots, variables), range(1, 23))
        assert not work.run(PLENTY) and work.result() is not graph
        new, tables = work.result().raised(dag, variables), Tables(dag, variables)
        assert [tables.of(root) for root in new] == [tables.of(root) for root in roots]


def test_roots_are_kept_where_it_matters():
    for rng in seeds(120):
        dag, variables, roots = sample(rng)
        care = rng.choice([1, random_roots(rng, dag, variables, 4)[0]])
        new = completed(minimize(dag, roots, rng.choice([0, 300, 3000, PLENTY]), care))
        tables = Tables(dag, variables)
        assert not any(
            (tables.of(a) ^ tables.of(b)) & tables.of(care) for a, b in zip(new, roots, strict=True)
        )
        assert gate_count(dag, new) <= gate_count(dag, roots)


def test_a_relation_holds_wherever_it_did():
    changed = 0
    for rng in seeds(100):
        dag, variables, roots = sample(rng, 12)
        functions = {dag.variable(): root for root in roots}
        relation = random_roots(rng, dag, [*variables, *functions], 12)[0]
        new = completed(minimize_functions(dag, functions, relation, PLENTY))
        tables = Tables(dag, variables)
        before, after = (tables.of(dag.substitute([relation], each)[0]) for each in (functions, new))
        assert not before & ~after and set(dag.support(new.values())) <= set(variables)
        changed += any(tables.of(new[y]) != tables.of(functions[y]) for y in functions)
    assert changed > 30


def test_a_strategy_still_wins_and_looks_only_back():
    shrunk = 0
    for rng in seeds(250):
        formula = random_prenex(rng, 12)
        engine = rng.choice(["qcdcl", "selection"])
        verdict = decide(formula, engine, Settings(Want.STRATEGY, preprocess=False)).verdict
        small = completed(minimize_strategy(formula, verdict, PLENTY))
        assert_strategy_wins(formula, small)
        shrunk += gate_count(formula.dag, small.plays.values()) < gate_count(
            formula.dag, verdict.plays.values()
        )
    assert shrunk > 10


def test_a_list_of_cases_becomes_a_comparator():
    dag = Dag()
    a, b, m = ([dag.variable() for _ in range(6)] for _ in range(3))

    def spelt(word, number):
        return dag.and_(bit ^ (~number >> i & 1) for i, bit in enumerate(word))

    rules = [
        (dag.or2(spelt(a, n), spelt(b, n)), {bit: n >> i & 1 for i, bit in enumerate(m)})
        for n in range(63, -1, -1)
    ]
    roots = list(decision_list(dag, m, rules).values())
    assert gate_count(dag, roots) > 800
    assert gate_count(dag, completed(minimize(dag, roots, PLENTY))) <= 60


def test_bad_circuits_are_refused():
    dag = Dag()
    x, y = dag.variable(), dag.variable()
    for root in (dag.and2(x, y), dag.quantify(True, [x], dag.xor(x, y))):
        with pytest.raises(ValueError, match="no quantifier"):
            kernel.lowered(dag, [root, FALSE], [y])
