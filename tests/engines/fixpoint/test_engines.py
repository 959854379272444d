"""Each engine for models and games, alone and after preprocessing, against enumeration of states."""

import pickle
from collections import Counter

import pytest

from circuit.steps import completed
from circuit.transform.sequential.simplify import simplify_system
from circuit.verdict import Reduction, Want
from engines.fixpoint.bmc import Bmc
from engines.fixpoint.ic3 import Ic3
from engines.fixpoint.induction import Induction
from engines.settings import Settings
from tests.formulas import seeds
from tests.systems import Graph, check, random_system


def solved(kind, system, rng, options=(), budget=float("inf")):
    """The verdict with its evidence, which has been through a pickle, as has the way back."""
    reduction = completed(simplify_system(system, Counter())) if rng.random() < 0.5 else Reduction(system)
    problem, back = pickle.loads(pickle.dumps(reduction))
    work = kind(problem, Settings(Want.STRATEGY, rng.randrange(100), tuple(options)))
    verdict = pickle.loads(pickle.dumps(work.run(budget)))
    return back(verdict), work


@pytest.mark.parametrize("ctgs", ["0", "3"])
def test_ic3(ctgs):
    for rng in seeds(150):
        system = random_system(rng)
        steps = Graph(system).steps_to_lose()
        verdict, work = solved(Ic3, system, rng, [("ic3.ctgs", ctgs)])
        assert verdict.value == (steps is None)
        assert steps is None or work.reached.get("depth", 0) < steps
        check(system, verdict)


def test_bmc_finds_a_shortest_trace_or_says_how_far_it_got():
    for rng in seeds(150):
        system, bound = random_system(rng), rng.randint(1, 20)
        steps = Graph(system).steps_to_lose()
        options = [("bmc.steps", str(bound)), ("bmc.sat", rng.choice(["minisat", "cadical"]))]
        verdict, work = solved(Bmc, system, rng, options)
        if steps is None or steps > bound:
            assert (verdict.value, work.reached["depth"]) == (None, bound)
        else:
            assert len(verdict.evidence.inputs) == steps
            check(system, verdict)


def test_induction():
    deep_proofs = 0
    for rng in seeds(150):
        system = random_system(rng)
        steps = Graph(system).steps_to_lose()
        verdict, work = solved(Induction, system, rng, [("bmc.steps", "70")])
        assert (verdict.value is False) == (steps is not None)
        if verdict.value is not None:
            check(system, verdict)
        deep_proofs += work.statistics["k"] > 1
    assert deep_proofs
