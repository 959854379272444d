"""An AIGER model as a transition system, whose time frames can be copied into another DAG."""

from collections.abc import Callable, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from circuit.dag import Dag
from circuit.errors import Unsupported
from circuit.formula import FALSE
from circuit.words.gates import Word, equal, fresh
from qcir.formats.aiger import Aiger, Latch, read_aiger
from qcir.formats.decoding import display_name, read_raw
from qcir.formats.errors import ParseError
from qcir.formats.foreign import name_foreign_format


class Frame(NamedTuple):
    """What the model makes of one state and one input."""

    next: list[int]
    allowed: int  # all constraints hold
    violated: list[int]  # each bad-state property
    bad: int  # any of them


class System:
    """Reset functions become a constraint, under one more latch that is set in the first step alone."""

    def __init__(self, model: Aiger) -> None:
        dag, self.latches = model.dag, list(model.latches)
        constraints = [signal.literal for signal in model.constraints]
        resets = {latch.literal: latch.function for latch in model.latches if latch.function is not None}
        if resets:
            check_stratified(dag, resets)
            first = dag.variable()
            self.latches.append(Latch(None, first, FALSE, True))
            constraints.append(dag.or2(first ^ 1, equal(dag, list(resets), list(resets.values()))))
        self.model = model
        self.resets_read_inputs = not {i.literal for i in model.inputs}.isdisjoint(
            dag.support(resets.values())
        )
        self.width = len(self.latches)
        # Before AIGER 1.9 gave them a section, the outputs were the bad-state properties.
        self.properties = [signal.literal for signal in model.bad or model.outputs]
        self.roots = [dag.and_(constraints), *(latch.next for latch in self.latches), *self.properties]
        self.variables = [latch.literal for latch in self.latches] + [i.literal for i in model.inputs]

    def start(self, dag: Dag, name: str) -> list[int]:
        """The initial state: constants, and a new variable for each latch that has no reset value."""
        return [
            dag.variable(f"{name}_{i}") if latch.reset is None else int(latch.reset)
            for i, latch in enumerate(self.latches)
        ]

    def inputs(self, dag: Dag, name: str) -> list[int]:
        return fresh(dag, name, len(self.model.inputs))

    def frame(self, dag: Dag, state: Word, inputs: Word) -> Frame:
        """On constants this simulates a step."""
        mapping = dict(zip(self.variables, [*state, *inputs], strict=True))
        allowed, *rest = dag.adopt(self.model.dag, self.roots, mapping)
        return Frame(rest[: self.width], allowed, rest[self.width :], dag.or_(rest[self.width :]))


class Run(NamedTuple):
    """A system unrolled. Its states are functions of its choices, and have no variables of their own."""

    states: list[list[int]]
    inputs: list[list[int]]
    frames: list[Frame]
    allowed: list[int]  # the constraints hold up to and in each frame

    @property
    def choices(self) -> list[int]:
        return variables_in([self.states[0], *self.inputs])


def unroll(system: System, dag: Dag, steps: int, state_name: str = "s", input_name: str = "i") -> Run:
    run = Run([], [], [], [])
    state, allowed = system.start(dag, f"{state_name}0"), 1
    for step in range(steps + 1):
        inputs = system.inputs(dag, f"{input_name}{step}")
        frame = system.frame(dag, state, inputs)
        allowed = dag.and2(allowed, frame.allowed)
        run.states.append(state)
        run.inputs.append(inputs)
        run.frames.append(frame)
        run.allowed.append(allowed)
        state = frame.next
    return run


def variables_in(words: Sequence[Word]) -> list[int]:
    """The variables of words that hold only variables and constants."""
    return [literal for word in words for literal in word if literal > 1]


def check_stratified(dag: Dag, resets: dict[int, int]) -> None:
    """On a cycle of reset functions there may be no initial state, and the model would look safe."""
    needs = {node: [edge & ~1 for edge in dag.inputs(node)] for node in dag.cone(resets.values())}
    try:
        TopologicalSorter(needs | {latch: [reset & ~1] for latch, reset in resets.items()}).prepare()
    except CycleError:
        raise Unsupported("the reset functions of the model's latches form a cycle") from None


def read_system(path: str, warn: Callable[[str], object]) -> System:
    data, name = read_raw(path), display_name(path)
    try:
        model = read_aiger(data, name)
    except ParseError:
        name_foreign_format(data, name)
        raise
    if model.justice or model.fairness:
        warn(f"{name}: note: only safety is handled, so justice and fairness properties are skipped")
    if count := sum((signal.name or "").startswith("controllable_") for signal in model.inputs):
        warn(f"{name}: warning: the controllable inputs ({count}) of this game count as the environment's")
    return System(model)
