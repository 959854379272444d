"""The environment's win, put together from the sets of states that an engine has found to be lost."""

from collections.abc import Mapping

from circuit.formula import FALSE
from circuit.sat.sweep import Simulator
from circuit.strategy import decision_list
from circuit.system import Attack, System, Trace
from circuit.verdict import Verdict

# States, and inputs with which the environment then wins or forces the states of an earlier rule.
Rule = tuple[int, Mapping[int, int]]


def refutation(system: System, start: list[bool], rules: list[Rule]) -> Verdict:
    plays = decision_list(system.dag, system.inputs, rules)
    moves = [plays[variable] for variable in system.inputs]
    attack = Attack(system.signals(), [], start, moves, [states for states, _ in rules])
    return Verdict(False, evidence=attack if system.controls else played(system, attack))


def played(system: System, attack: Attack) -> Trace:
    """The one run that an attack on a model makes."""
    dag, state = system.dag, dict(zip(system.state, map(int, attack.start), strict=True))
    mover = Simulator(dag, attack.moves)
    stepper = Simulator(dag, [dag.or_(system.bad), *(latch.next for latch in system.latches)])
    trace, bad = Trace(attack.start, []), FALSE
    while not bad & 1:
        inputs = mover.evaluate(state)
        trace.inputs.append([bool(value & 1) for value in inputs])
        bad, *nexts = stepper.evaluate(state | dict(zip(system.inputs, inputs, strict=True)))
        state = dict(zip(system.state, nexts, strict=True))
    return trace
