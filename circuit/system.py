"""A safety model or a safety game, and the evidence for an answer about it.

In each step the environment chooses the inputs, and then the controller chooses the controls. The
environment also chooses the first value of each latch that has no reset. It wins in a step where a bad-state
property holds, if all constraints have held up to and in that step. A model is a game without controls.

A verdict's value is True if the system is safe, or the game realizable, and its evidence is then an
`Invariant`. Otherwise the evidence is a `Trace`, or an `Attack` if there are controls. A trace is always
there. The others may be None unless `Want.STRATEGY` was asked for.
"""

from collections.abc import Sequence
from typing import NamedTuple

from circuit.dag import Dag

FEW_LATCHES = 60  # BDDs of the reachable states then mostly stay small


class Latch(NamedTuple):
    variable: int
    next: int
    # None if it starts anywhere. Otherwise a constant, or a function of the first step's latches and inputs
    # that reads no control. These functions form no cycle.
    reset: int | None


class System(NamedTuple):
    """Its gates hold no quantifier, and no variable but its inputs, controls and latches."""

    dag: Dag
    inputs: list[int]
    controls: list[int]
    latches: list[Latch]
    constraints: list[int]
    bad: list[int]

    @property
    def state(self) -> list[int]:
        return [latch.variable for latch in self.latches]

    @property
    def roots(self) -> list[int]:
        resets = [latch.reset for latch in self.latches if latch.reset is not None]
        return [*self.bad, *self.constraints, *(latch.next for latch in self.latches), *resets]

    @property
    def size(self) -> int:
        return self.dag.size(self.roots) + len(self.latches)

    def traits(self) -> set[str]:
        few = ["few-latches"] if len(self.latches) <= FEW_LATCHES else []
        return {"system", "game" if self.controls else "model", *few}

    def with_roots(self, roots: Sequence[int]) -> "System":
        """The system that has these as its `roots`."""
        rest = iter(roots)
        bad, constraints, nexts = (
            [next(rest) for _ in old] for old in (self.bad, self.constraints, self.state)
        )
        latches = [
            Latch(old.variable, new, None if old.reset is None else next(rest))
            for old, new in zip(self.latches, nexts, strict=True)
        ]
        return self._replace(latches=latches, constraints=constraints, bad=bad)

    def substituted(self, mapping: dict[int, int]) -> "System":
        """Without the controls and latches in the mapping, which says what is read in their place."""
        controls = [control for control in self.controls if control not in mapping]
        latches = [latch for latch in self.latches if latch.variable not in mapping]
        rest = self._replace(controls=controls, latches=latches)
        return rest.with_roots(self.dag.substitute(rest.roots, mapping))

    def signals(self) -> "Signals":
        return Signals(self.dag, self.inputs, self.controls, self.state)


class Signals(NamedTuple):
    """The literals that stand for a system's inputs, controls and latches in some DAG, in its order."""

    dag: Dag
    inputs: list[int]
    controls: list[int]
    latches: list[int]

    @property
    def literals(self) -> list[int]:
        return [*self.inputs, *self.controls, *self.latches]

    def fresh(self) -> "Signals":
        """As many variables, in a new DAG."""
        dag = Dag()
        parts = (self.inputs, self.controls, self.latches)
        return Signals(dag, *([dag.variable() for _ in part] for part in parts))

    def copy(
        self, target: "Signals", memory: Sequence[Latch], roots: Sequence[int]
    ) -> tuple[list[Latch], list[int]]:
        """Further latches and gates over these signals, as new latches and gates over the target's."""
        mapping = dict(zip(self.literals, target.literals, strict=True))
        mapping |= {latch.variable: target.dag.variable() for latch in memory}
        copies = target.dag.adopt(self.dag, [*(latch.next for latch in memory), *roots], mapping)
        latches = [Latch(mapping[old.variable], copies[i], old.reset) for i, old in enumerate(memory)]
        return latches, copies[len(memory) :]


class Trace(NamedTuple):
    """A run of a model that keeps the constraints, and in whose last step a bad-state property holds."""

    start: list[bool]  # of each latch
    inputs: list[list[bool]]  # by step


class Invariant(NamedTuple):
    """Why a system is safe. For a game this is the winning region, with the controller.

    Add the memory to the system's latches, and put each choice in place of its control. Then `holds` is true
    in the first step. Wherever it and the constraints are true, no bad-state property is, and it is true in
    the next step whatever the inputs. It reads inputs only if a reset function does, and never a control.
    """

    signals: Signals
    memory: list[Latch]  # further latches with constant resets, such as the past steps of a k-induction
    holds: int
    choices: list[int]  # for each control, a function of the latches, the memory and the inputs

    def over(self, signals: Signals) -> "Invariant":
        """The same, copied to other signals, such as `system.signals()`."""
        memory, (holds, *choices) = self.signals.copy(signals, self.memory, [self.holds, *self.choices])
        return Invariant(signals, memory, holds, choices)


class Attack(NamedTuple):
    """How the environment wins a game.

    Add the memory to the system's latches, and put each move in place of its input. Then `start` agrees with
    the resets and lies in some rank. In a state of `ranks[k]`, whatever the controls, the constraints hold,
    and either a bad-state property holds or the next state lies in one of `ranks[:k]`.
    """

    signals: Signals
    memory: list[Latch]  # further latches with constant resets, whose next functions may read the controls
    start: list[bool]  # of each latch of the system
    moves: list[int]  # for each input, a function of the latches and the memory
    ranks: list[int]  # sets of states, over the latches and the memory

    def over(self, signals: Signals) -> "Attack":
        """The same, copied to other signals, such as `system.signals()`."""
        memory, gates = self.signals.copy(signals, self.memory, [*self.moves, *self.ranks])
        return Attack(signals, memory, self.start, gates[: len(self.moves)], gates[len(self.moves) :])
