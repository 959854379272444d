"""All that is done to a safety model or game before the engines see it."""

from collections import Counter

from circuit.sat.sweep import Sweeper
from circuit.steps import Steps
from circuit.system import System
from circuit.transform.sequential.cone import cone_of_influence
from circuit.transform.sequential.correspondence import merge_latches
from circuit.transform.sequential.resets import constant_resets
from circuit.transform.sequential.retime import retime_errors
from circuit.transform.sequential.start import drop_start_latch
from circuit.verdict import Reduction, in_reverse

BUDGET = 200_000  # steps, for the latches and again for the gates


def merge_gates(system: System, budget: float) -> Steps[System]:
    sweeper, reported = Sweeper(system.dag, system.roots, int(budget)), 0
    while sweeper.run(10_000):
        yield sweeper.steps - reported
        reported = sweeper.steps
    return system.with_roots([sweeper.result(root) for root in system.roots])


def simplify_system(system: System, statistics: Counter[str], effort: float = 1) -> Steps[Reduction[System]]:
    first = constant_resets(system).then(cone_of_influence).then(drop_start_latch).then(retime_errors)
    merged = yield from merge_latches(first.problem, effort * BUDGET)
    last = cone_of_influence((yield from merge_gates(merged.problem, effort * BUDGET)))
    statistics["latches removed"] += max(len(system.latches) - len(last.problem.latches), 0)
    return Reduction(last.problem, in_reverse([first.back, merged.back, last.back]))
