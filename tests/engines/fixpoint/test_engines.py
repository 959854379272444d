"""Each engine for models and games, alone and after preprocessing, against enumeration of states."""

import pickle
from collections import Counter
from functools import partial

import pytest

from circuit.steps import completed
from circuit.transform.sequential.simplify import simplify_system
from circuit.verdict import Reduction, Want
from engines.fixpoint.backward import Backward
from engines.fixpoint.bmc import Bmc
from engines.fixpoint.bounded_game import BoundedGame
from engines.fixpoint.constants import Constants
from engines.fixpoint.depth import Depth
from engines.fixpoint.forward import Forward
from engines.fixpoint.ic3 import Ic3
from engines.fixpoint.induction import Induction
from engines.fixpoint.learning import Learning
from engines.pipeline import ask, decide
from engines.settings import Settings
from tests.formulas import seeds
from tests.systems import Graph, check, depth, random_system


def solved(kind, system, rng, options=()):
    """The verdict with its evidence, which has been through a pickle, as has the way back."""
    reduction = completed(simplify_system(system, Counter())) if rng.random() < 0.5 else Reduction(system)
    problem, back = pickle.loads(pickle.dumps(reduction))
    work = kind(
        problem, Settings(Want.STRATEGY, rng.randrange(100), tuple(options), oracle=partial(ask, Settings()))
    )
    verdict = pickle.loads(pickle.dumps(work.run()))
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
        deep_proofs += verdict.value is True and work.statistics["k"] > 1
    assert deep_proofs


@pytest.mark.parametrize("kind", [Forward, Backward])
def test_bdds_on_models(kind):
    for rng in seeds(120):
        system = random_system(rng)
        steps = Graph(system).steps_to_lose()
        verdict, _ = solved(kind, system, rng)
        assert verdict.value == (steps is None)
        assert verdict.value or len(verdict.evidence.inputs) == steps
        check(system, verdict)


def test_depth():
    for rng in seeds(120):
        system = random_system(rng)
        assert Depth(system, Settings()).run().evidence == depth(system)


@pytest.mark.parametrize(
    ("kind", "option"),
    [
        (Backward, ("backward.subgames", "on")),
        (Backward, ("backward.subgames", "off")),
        (Backward, ("backward.order", "breadth")),
        (Learning, ("learning.queries", "expansion")),
        (Learning, ("learning.queries", "portfolio")),
    ],
)
def test_games(kind, option):
    for rng in seeds(100):
        system = random_system(rng, rng.randint(1, 3), 5)
        verdict, _ = solved(kind, system, rng, [option])
        assert verdict.value == (Graph(system).steps_to_lose() is None)
        check(system, verdict)


def test_bounded_games():
    for rng in seeds(80):
        system, bound = random_system(rng, 1, 4), rng.randint(1, 5)
        steps = Graph(system).steps_to_lose()
        verdict, work = solved(BoundedGame, system, rng, [("bmc.steps", str(bound))])
        assert steps is None or work.reached.get("depth", 0) < steps
        if verdict.value is None:
            assert work.reached["depth"] == bound
        else:
            check(system, verdict)


def test_constant_controllers_are_found_if_there_are_any():
    for rng in seeds(100):
        system = random_system(rng, rng.randint(1, 2), 5)
        fixed = (dict(zip(system.controls, values, strict=True)) for values in Graph(system).controls)
        exists = any(Graph(system.substituted(values)).steps_to_lose() is None for values in fixed)
        verdict, _ = solved(Constants, system, rng)
        assert verdict.value == (exists or None)
        if exists:
            check(system, verdict)


@pytest.mark.parametrize("want", [Want.VALUE, Want.STRATEGY])
def test_the_portfolio(want):
    for rng in seeds(60):
        system = random_system(rng, rng.choice([0, 2]), 5)
        verdict = decide(system, "auto", Settings(want, preprocess=rng.random() < 0.8)).verdict
        assert verdict.value == (Graph(system).steps_to_lose() is None)
        if want == Want.STRATEGY or not (verdict.value or system.controls):
            check(system, verdict)
