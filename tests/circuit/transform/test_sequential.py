"""Each transformation of systems keeps the answer, and its way back mends the evidence."""

import pytest

from circuit.dag import Dag
from circuit.steps import completed
from circuit.system import Latch, System
from circuit.transform.sequential.cone import cone_of_influence
from circuit.transform.sequential.correspondence import merge_latches
from circuit.transform.sequential.resets import constant_resets
from circuit.transform.sequential.retime import retime_errors
from circuit.transform.sequential.start import drop_start_latch
from circuit.verdict import Want
from engines.fixpoint.backward import Backward
from engines.settings import Settings
from tests.formulas import seeds
from tests.systems import Graph, check, random_system


def merged(system):
    return completed(merge_latches(system, float("inf")))


@pytest.mark.parametrize("step", [cone_of_influence, merged, retime_errors, drop_start_latch])
def test_a_step(step):
    changed = 0
    for rng in seeds(200):
        system = random_system(rng, rng.choice([0, 1, 2]), 4)
        plain, first = constant_resets(system)
        problem, back = step(plain)
        if problem is not plain:
            changed += 1
            verdict = first(back(Backward(problem, Settings(Want.STRATEGY)).run()))
            assert verdict.value == (Graph(system).steps_to_lose() is None)
            check(system, verdict)
    assert changed > 3


def test_latches_that_part_only_after_many_steps_stay_apart():
    """No random run sets the flag, so it is the SAT solver that has to tell it from a constant."""
    dag = Dag()
    *bits, twin, flag = (dag.variable() for _ in range(14))
    counter = [Latch(bit, dag.xor(bit, dag.and_(bits[:i])), 0) for i, bit in enumerate(bits)]
    others = [Latch(twin, twin ^ 1, 1), Latch(flag, dag.and_(bits), 0)]
    system = System(dag, [], [], counter + others, [], [dag.and2(flag, twin)])
    assert merged(system).problem.state == [*bits, flag]
    assert completed(merge_latches(system, 0)).problem is system
