"""Latches that reset to a literal, against an explicit search."""

from itertools import product

import qcir
from qcir.problems.bmc import METHODS
from tests.formulas import seeds
from tests.qcir.problems.models import Model, random_model

PLAIN = {"engine": "selection", "preprocess": False, "jobs": 1}


def first_moves(model):
    """The states and inputs that agree with the resets."""
    for state, row in product(
        product([0, 1], repeat=len(model.latches)), product([0, 1], repeat=model.inputs)
    ):
        values = [0, *row, *state]
        resets = zip(state, model.latches, strict=True)
        if all(reset is None or bit == values[reset >> 1] ^ reset & 1 for bit, (_, reset) in resets):
            yield state, row


def search(model):
    """The first step with a bad state, and the diameter."""
    moves, first_bad, distances = list(first_moves(model)), None, {}
    for time in range(2 ** len(model.latches) + 1):
        steps = [(state, step) for state, row in moves if (step := model.step(state, row))]
        for state, (_, violated) in steps:
            distances.setdefault(state, time)
            first_bad = time if violated and first_bad is None else first_bad
        moves = list(product({after for _, (after, _) in steps}, product([0, 1], repeat=model.inputs)))
    return first_bad, max(distances.values(), default=0)


def models():
    # Only a later visit of the initial state 00 may take the input 1, so no state lies at distance 1.
    yield Model(1, [(2, 2), (8, 0)], [(2, 5)], [6], [])
    for rng in seeds(30):
        model = random_model(rng)
        earlier = (2 * (1 + model.inputs + i) for i in range(len(model.latches)))
        latches = [(n, rng.randrange(limit)) for (n, _), limit in zip(model.latches, earlier, strict=True)]
        yield model._replace(latches=latches)


def test_reset_functions():
    for model in models():
        loaded, (first_bad, diameter) = model.loaded(), search(model)
        assert qcir.diameter(loaded, **PLAIN) == qcir.diameter(loaded, jobs=1) == diameter
        assert qcir.prove(loaded, verify=True, jobs=1).holds == (first_bad is None)
        searches = [qcir.bmc(loaded, 3, method, shortest=True, **PLAIN) for method in METHODS]
        for found in [*searches, qcir.bmc(loaded, 3)]:
            assert found.holds == (first_bad is None or first_bad > 3)
            if found.trace is not None:
                _, _, start, inputs, *_ = found.trace.witness().splitlines()
                assert len(found.trace) == first_bad + 1
                assert (tuple(map(int, start)), tuple(map(int, inputs))) in first_moves(model)
