"""Circuits as clauses, and the back end that gives long calls to two SAT solvers in turn."""

import pysolvers
import pytest

from circuit.dag import Dag
from circuit.sat.solver import BACKENDS, CircuitSat
from circuit.steps import completed
from tests.brute import Tables
from tests.formulas import random_circuit, seeds


@pytest.mark.parametrize("backend", ["auto", *BACKENDS])
def test_required_gates_have_exactly_their_models(backend):
    """A gate that was spelt out in one call comes back in later ones, in either sign and as an assumption."""
    for rng in seeds(100):
        dag, _, root = formula = random_circuit(rng, 9, 40)
        variables = formula.variables()
        gates = dag.cone([root]) + variables
        for _ in range(15):  # nests of AND and OR, and multiplexers made of them
            c, a, b = (rng.choice(gates[-12:]) ^ rng.randrange(2) for _ in range(3))
            gates.append(
                rng.choice([dag.or2(dag.and2(c, a), dag.and2(c ^ 1, b)), dag.or2(c, dag.and2(a, b))])
            )
        tables, sat = Tables(dag, gates), CircuitSat(dag, backend, one_sided=rng.random() < 0.7)

        def meeting(table, literals, tables=tables):
            for literal in literals:
                table &= tables.of(literal)
            return table

        models = tables.all
        for _ in range(6):
            goal = dag.or_([rng.choice(gates) ^ rng.randrange(2) for _ in range(rng.randint(1, 3))])
            sat.require(goal)
            models = meeting(models, [goal])
            for _ in range(4):
                among = rng.choice([variables, variables, gates])
                assumed = [rng.choice(among) ^ rng.randrange(2) for _ in range(rng.randrange(5))]
                if completed(sat.search(assumed)):
                    model = [v ^ 1 ^ value for v, value in sat.model(variables).items()]
                    assert meeting(models, assumed + model)
                else:
                    assert set(sat.core()) <= set(assumed) and not meeting(models, sat.core())


def test_models_and_cores_come_from_the_solver_that_answered(monkeypatch):
    """MiniSat's work is made to look dear, so that CaDiCaL gets the time."""
    counts = pysolvers.minisat22_acc_stats

    def inflated(handle):
        return counts(handle) | {"propagations": 10**6 * counts(handle)["conflicts"]}

    monkeypatch.setattr(pysolvers, "minisat22_acc_stats", inflated)
    [rng, *_] = seeds(1)
    dag = Dag()
    sat, bits = CircuitSat(dag, "auto"), [dag.variable() for _ in range(16)]
    differ, spare, late, escape = (dag.variable() for _ in range(4))
    parities = [0, 0]
    for pair in zip(bits, rng.sample(bits, len(bits)), strict=True):
        parities = [dag.xor(parity, bit) for parity, bit in zip(parities, pair, strict=True)]
    goal = dag.or_([differ ^ 1, escape, dag.xor(*parities)])
    sat.require(goal)
    assert not completed(sat.search([spare, differ, escape ^ 1]))
    assert sorted(sat.core()) == [differ, escape ^ 1]

    sat.require(dag.or2(escape ^ 1, late))  # only MiniSat has this clause so far
    calls = sat.sat.calls
    assert completed(sat.search([differ, bits[0], bits[1] ^ 1]))
    assert sat.sat.calls == calls, "CaDiCaL answered the long call, so it leads"
    assert sat.model([escape, late, *bits[:2]]) == {escape: 1, late: 1, bits[0]: 1, bits[1]: 0}
    sat.most_active(bits)
    assert sat.sat.calls == calls + 1, "MiniSat looks at the call before it tells"
    assert sat.model([escape, late]) == {escape: 1, late: 1}
    assert sat.solve([late ^ 1], 1000) and not sat.value(late)
    sat.require(0)
    assert not completed(sat.search([spare])) and sat.core() == []
