from collections import Counter

import pytest

from circuit.dag import Dag
from circuit.formula import TRUE, Block, Formula
from circuit.steps import completed
from circuit.transform.clauses.simplify import preprocess_clauses
from circuit.transform.gates.expand import expand_blocks, expand_player
from circuit.transform.gates.recover import recover_gates
from circuit.transform.gates.simplify import CIRCUIT_TECHNIQUES, preprocess_circuit
from circuit.verdict import Want
from tests.circuit.transform.reductions import assert_reduces, encoded_circuit, layered_cnf
from tests.formulas import random_circuit, random_prefix, random_prenex, seeds


def nested_definitions(rng):
    """Layers of `definitions and rest` or `definitions imply rest`, some of them of the wrong variables."""
    dag = Dag()
    variables = [dag.variable() for _ in range(9)]
    formula = Formula(dag, random_prefix(rng, variables), TRUE)

    def gate(pool):
        a, b, c = (v ^ rng.randrange(2) for v in rng.choices(pool, k=3))
        return rng.choice([a, dag.and2(a, b), dag.xor(a, b), dag.ite(a, b, c), dag.and_([a, b, c]), TRUE])

    def equal(a, b):
        forms = [dag.xor(a, b ^ 1), dag.and2(dag.or2(a, b ^ 1), dag.or2(a ^ 1, b))]
        return rng.choice([*forms, dag.or2(dag.and2(a, b), dag.and2(a ^ 1, b ^ 1))])

    order = formula.variables()
    root = dag.ite(gate(order), gate(order), gate(order))
    for exists, own in reversed(formula.prefix):
        pools = [order if rng.random() < 0.2 else order[: order.index(v) + 1] for v in own]
        definitions = [equal(v, gate(pool)) for v, pool in zip(own, pools, strict=True) if rng.random() < 0.6]
        sign = exists == (rng.random() < 0.1)
        root = dag.and_([*definitions, root ^ sign]) ^ sign
    return formula._replace(root=root)


def any_formula(rng):
    return rng.choice([random_prenex, random_circuit, nested_definitions, encoded_circuit, layered_cnf])(rng)


EFFECTS = {"merge": "merged nodes", "expand": "expanded variables"}


@pytest.mark.parametrize("techniques", [*([t] for t in CIRCUIT_TECHNIQUES), CIRCUIT_TECHNIQUES], ids="+".join)
def test_agrees_with_brute_force(techniques):
    statistics = Counter()
    for rng in seeds(300):
        formula, want = any_formula(rng), rng.choice(list(Want))
        assert_reduces(
            rng, formula, preprocess_circuit(formula, want, statistics, techniques=techniques), want
        )
    assert all(statistics[EFFECTS.get(name, f"{name} variables")] for name in techniques)


@pytest.mark.parametrize("want", list(Want))
def test_expansion_keeps_to_its_growth_and_carries_plays_back(want):
    copied = 0
    for rng in seeds(300):
        formula, growth = any_formula(rng), rng.choice([1, 1.5, 2, 4])
        reduction = expand_blocks(formula, want, growth)
        reduced = reduction.formula
        assert formula.dag.size([reduced.root]) <= growth * formula.dag.size([formula.root])
        if len(reduced.variables()) <= 16:
            copied += not set(reduced.variables()) <= set(formula.variables())
            assert_reduces(rng, formula, reduction, want)
    assert copied


def test_all_entries_in_any_order():
    for rng in seeds(400):
        formula, want = any_formula(rng), rng.choice(list(Want))
        first, *others = rng.sample([recover_gates, preprocess_circuit, preprocess_clauses], 3)
        reduction = first(formula, want)
        for entry in others:
            reduction = reduction.then(lambda current, entry=entry, want=want: entry(current, want))
        assert_reduces(rng, formula, reduction, want)


def test_finds_definitions_below_an_implication():
    dag = Dag()
    a, b, c, u, e = (dag.variable() for _ in range(5))
    inner = dag.and2(dag.xor(e, dag.and2(u, c)), dag.xor(e, dag.or2(a, c)))
    root = dag.or2(dag.xor(u, dag.and2(a, b)), inner)
    formula = Formula(dag, [Block(False, [a, b, c, u]), Block(True, [e])], root)
    assert preprocess_circuit(formula, Want.VALUE, techniques=["defined"]).formula.variables() == [a, b, c]


@pytest.mark.parametrize("want", [Want.VALUE, Want.MOVE], ids=lambda want: want.name)
def test_a_player_with_few_variables_is_expanded_whole(want):
    expanded = 0
    for rng in seeds(300):
        formula = random_prenex(rng, 8)
        reduction = completed(expand_player(formula, want, Counter(), 1))
        if reduction.formula is not formula and len(reduction.formula.variables()) <= 14:
            expanded += len(formula.prefix) > 2
            assert len(reduction.formula.prefix) <= 2
            assert_reduces(rng, formula, reduction, want)
    assert expanded > 20
