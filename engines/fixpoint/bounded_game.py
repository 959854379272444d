"""A game, unrolled to ever more steps as a QBF: ∃ inputs ∀ controls ∃ inputs … some step is bad.

This finds short wins of the environment, whose strategy then remembers the controls so far.
"""

from typing import NamedTuple

from circuit.dag import Dag
from circuit.formula import FALSE, TRUE, Block, Formula, merged
from circuit.steps import Steps
from circuit.system import Attack, Latch, Signals, System
from circuit.verdict import UNKNOWN, Verdict, Want
from engines.fixpoint.bmc import STEPS
from engines.fixpoint.work import SystemWork


class Step(NamedTuple):
    signals: Signals  # the latches are functions of the earlier steps
    is_open: int  # no earlier step is bad


def unrolled(system: System, steps: int) -> Steps[tuple[Formula, list[Step]]]:
    dag, variables, size = Dag(), system.signals().literals, system.size
    roots = [
        system.dag.and_(system.constraints),
        system.dag.or_(system.bad),
        *(old.next for old in system.latches),
    ]
    state = [dag.variable() if latch.reset is None else latch.reset for latch in system.latches]
    prefix, run, kept, wins = [Block(True, [v for v in state if v > TRUE])], [], TRUE, FALSE
    for _ in range(steps):
        inputs, controls = ([dag.variable() for _ in part] for part in (system.inputs, system.controls))
        prefix += [Block(True, inputs), Block(False, controls)]
        run.append(Step(Signals(dag, inputs, controls, state), wins ^ 1))
        mapping = dict(zip(variables, run[-1].signals.literals, strict=True))
        allowed, bad, *state = dag.adopt(system.dag, roots, mapping)
        kept = dag.and2(kept, allowed)
        wins = dag.or2(wins, dag.and2(kept, bad))
        yield 10 + len(variables) // 4 + size // 20
    return Formula(dag, merged(prefix), wins).with_root(wins), run


def attack_along(run: list[Step], formula: Formula, verdict: Verdict) -> Attack:
    """The memory has a latch that is set in each step alone, and the controls of each step."""
    dag, first = formula.dag, run[0].signals
    own = Signals(
        dag, *([dag.variable() for _ in part] for part in (first.inputs, first.controls, first.latches))
    )
    free = [v for v in first.latches if v > TRUE] + [v for step in run for v in step.signals.inputs]
    plays = dict.fromkeys(free, FALSE) | {v: verdict.plays.get(v, FALSE) for v in formula.variables(True)}
    phases = [dag.variable() for _ in run]
    memory = [
        Latch(now, before, int(before == FALSE))
        for now, before in zip(phases, [FALSE, *phases], strict=False)
    ]
    moves, ranks = [FALSE] * len(own.inputs), []
    for now, ((_, inputs, controls, state), is_open) in zip(phases, run, strict=True):
        memory += [Latch(v, dag.ite(now, c, v), FALSE) for v, c in zip(controls, own.controls, strict=True)]
        moves = [dag.ite(now, plays[v], move) for v, move in zip(inputs, moves, strict=True)]
        is_there = [dag.xor(*pair) ^ 1 for pair in zip(own.latches, state, strict=True)]
        ranks.append(dag.and_([is_open, *is_there, *(phase ^ (phase != now) for phase in phases)]))
    start = [value == TRUE for value in dag.substitute(first.latches, plays)]
    return Attack(own, memory, start, moves, dag.substitute(ranks[::-1], plays))


class BoundedGame(SystemWork):
    OPTIONS = (STEPS,)

    def decide(self, system: System) -> Steps[Verdict]:
        oracle, last, steps = self.settings.oracle, int(self.options["steps"]), 0
        assert oracle is not None
        while not 0 < last <= steps:
            steps = min(steps + 1 + steps // 3, last or 2 * steps + 1)
            formula, run = yield from unrolled(system, steps)
            verdict = yield from oracle(formula).search()
            if verdict.value and self.wants_evidence:
                verdict = yield from oracle(formula, Want.STRATEGY).search()
            if verdict.value is None:
                break
            if verdict.value:
                return Verdict(
                    False, evidence=attack_along(run, formula, verdict) if self.wants_evidence else None
                )
            self.reached["depth"] = steps
        return UNKNOWN
