"""The SAT calls that look for a win with constants. trivial.pxi explains them."""

from itertools import product
from random import Random

from circuit.steps import Steps, within
from circuit.transform.clauses import kernel

MOST_PLAYS = 40  # assignments of the universal variables
LOAD_SLICE = 10_000  # steps


def win_with_constants(matrix: kernel.Matrix, budget: float) -> Steps[None]:
    """Leaves no clause, or the empty one, if it finds a win. Each player gets the whole budget."""
    if matrix.refuted or not matrix.universals:
        return
    constants = kernel.Constants(matrix)
    is_loading = True
    while is_loading:
        start = matrix.steps
        is_loading = constants.load(LOAD_SLICE)
        yield matrix.steps - start
    yield from within(budget, satisfy(constants))
    if matrix.size:
        yield from within(budget, falsify(matrix, constants))


def satisfy(constants: kernel.Constants) -> Steps[None]:
    if (yield from constants.solver.search(constants.without_universals())):
        constants.accept_model()


def falsify(matrix: kernel.Matrix, constants: kernel.Constants) -> Steps[None]:
    rng, openings = Random(0), list(product([True, False], repeat=2))
    for turn in range(MOST_PLAYS):
        if turn < len(openings):
            constants.play_alike(*openings[turn])
        else:
            constants.play_against_model(rng)
            yield matrix.size // 100
        if not (yield from constants.solver.search(constants.under_play())):
            constants.accept_play()
            return
