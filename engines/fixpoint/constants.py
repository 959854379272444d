"""Looks for a controller that holds each control constant, and proves it by IC3.

Each trace against one set of constants rules out all that it also beats. This never shows that a game is
lost, but it needs no winning region: only the states that this one controller reaches.
"""

from collections import Counter

from circuit.formula import FALSE, TRUE
from circuit.sat.solver import CircuitSat
from circuit.steps import Steps
from circuit.system import System, Trace
from circuit.transform.sequential.simplify import simplify_system
from circuit.verdict import UNKNOWN, Verdict
from engines.fixpoint.ic3 import Ic3
from engines.fixpoint.work import SystemWork


class Constants(SystemWork):
    def decide(self, system: System) -> Steps[Verdict]:
        candidates = CircuitSat(system.dag)
        while (yield from candidates.search()):
            values = candidates.model(system.controls)
            model, back = yield from simplify_system(system.substituted(values), Counter())
            verdict = back((yield from Ic3(model, self.settings).search()))
            self.statistics["controllers"] += 1
            if verdict.value:
                invariant = verdict.evidence._replace(signals=system.signals(), choices=list(values.values()))
                return Verdict(True, evidence=invariant)
            candidates.require((yield from beaten_by(system, verdict.evidence)) ^ 1)
        return UNKNOWN


def beaten_by(system: System, trace: Trace) -> Steps[int]:
    """The constants, as a gate over the controls, against which the trace's inputs win."""
    dag, variables, size = system.dag, system.state + system.inputs, system.size
    roots = [dag.and_(system.constraints), dag.or_(system.bad), *(latch.next for latch in system.latches)]
    state, kept, wins = [int(value) for value in trace.start], TRUE, FALSE
    for inputs in trace.inputs:
        allowed, bad, *state = dag.substitute(roots, dict(zip(variables, [*state, *inputs], strict=True)))
        kept = dag.and2(kept, allowed)
        wins = dag.or2(wins, dag.and2(kept, bad))
        yield 1 + size // 20
    return wins
