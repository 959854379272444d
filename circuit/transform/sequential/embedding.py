"""The way back from a system whose inputs, controls and latches are variables of another, or new latches."""

from typing import NamedTuple

from circuit.formula import FALSE, TRUE
from circuit.system import Attack, Invariant, Latch, System, Trace
from circuit.verdict import Reduction, Verdict


class Embedding(NamedTuple):
    """What the inner system lacks is left false, or at its reset. Its new latches become memory."""

    outer: System
    inner: System
    fact: int = TRUE  # holds in each reachable state, and makes both systems step alike
    premise: int = TRUE  # holds by the outer system's resets, and is a constraint of the inner one
    lost: int = FALSE  # bad states of the outer system; to step into one is bad in the inner system
    state: tuple[int, ...] = ()  # the outer literal for each inner latch, unless that is the latch itself

    def reduction(self) -> Reduction[System]:
        return Reduction(self.inner, self)

    def __call__(self, verdict: Verdict) -> Verdict:
        signals = self.inner.signals()._replace(latches=list(self.state) or self.inner.state)
        match verdict.evidence:
            case Trace() as trace:
                return verdict._replace(evidence=self.trace(trace))
            case Invariant() as invariant:
                return verdict._replace(evidence=self.invariant(invariant.over(signals)))
            case Attack() as attack:
                return verdict._replace(evidence=self.attack(attack.over(signals)))
        return verdict

    def trace(self, trace: Trace) -> Trace:
        assert self.lost == FALSE
        steps = (dict(zip(self.inner.inputs, inputs, strict=True)) for inputs in trace.inputs)
        return Trace(
            self.start(trace.start), [[step.get(v, False) for v in self.outer.inputs] for step in steps]
        )

    def invariant(self, invariant: Invariant) -> Invariant:
        holds = self.outer.dag.and_([invariant.holds, self.fact, self.premise, self.lost ^ 1])
        given = dict(zip(self.inner.controls, invariant.choices, strict=True))
        choices = [given.get(control, FALSE) for control in self.outer.controls]
        return Invariant(self.outer.signals(), self.new_latches() + invariant.memory, holds, choices)

    def attack(self, attack: Attack) -> Attack:
        ranks = [self.outer.dag.and_([rank, self.fact, self.lost ^ 1]) for rank in attack.ranks]
        if self.lost != FALSE:
            ranks.insert(0, self.lost)
        given = dict(zip(self.inner.inputs, attack.moves, strict=True))
        moves = [given.get(variable, FALSE) for variable in self.outer.inputs]
        memory = self.new_latches() + attack.memory
        return Attack(self.outer.signals(), memory, self.start(attack.start), moves, ranks)

    def start(self, values: list[bool]) -> list[bool]:
        given = dict(zip(self.inner.state, values, strict=True))
        return [
            reset == TRUE if reset in (FALSE, TRUE) else given.get(variable, False)
            for variable, _, reset in self.outer.latches
        ]

    def new_latches(self) -> list[Latch]:
        old = set(self.outer.state)
        return [latch for latch in self.inner.latches if latch.variable not in old]
