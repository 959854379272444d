"""From the winning move of a model-checking formula to a counterexample that has been replayed.

The move of a quantified encoding names some states on the path, and no inputs. A SAT solver finds the inputs
between each state and the next.
"""

from collections.abc import Mapping
from typing import NamedTuple

from circuit.dag import Dag
from circuit.sat.solver import CircuitSat
from circuit.words.gates import Word, equal
from qcir.problems.bmc import Encoding
from qcir.problems.system import System


class Counterexample(NamedTuple):
    start: list[int]
    inputs: list[list[int]]  # for each frame up to the first bad one
    violated: list[int]  # the numbers of the properties that fail in it

    def witness(self) -> str:
        """In AIGER's witness format."""
        rows = ("".join(map(str, row)) for row in [self.start, *self.inputs])
        return "\n".join(["1", "".join(f"b{number}" for number in self.violated), *rows, ".", ""])


def counterexample(system: System, encoding: Encoding, move: Mapping[int, bool]) -> Counterexample:
    def played(word: Word) -> list[int]:
        return [int(move[literal]) if literal > 1 else literal for literal in word]

    states = {step: played(state) for step, state in encoding.states.items()}
    inputs = [played(word) for word in encoding.inputs] or inputs_through(system, states)
    return replay(system, states[0], inputs)


def inputs_through(system: System, states: dict[int, list[int]]) -> list[list[int]]:
    """Inputs that lead to a bad state, along the given states and in no more steps than they take."""
    steps, inputs = list(states), []
    for now, then in zip(steps, [*steps[1:], steps[-1]], strict=True):
        leg, is_bad = shortest_leg(system, states[now], states[then] if then > now else None, then - now)
        inputs += leg
        if is_bad:
            break
    return inputs


def shortest_leg(
    system: System, source: Word, target: Word | None, most: int
) -> tuple[list[list[int]], bool]:
    """The inputs that reach the target or a bad state soonest, and whether it is a bad state."""
    dag, state = Dag(), source
    sat = CircuitSat(dag, "cadical")
    words: list[list[int]] = []
    for _ in range(most + 1):
        if target is not None and sat.solve([equal(dag, state, target)]):
            return [list(sat.model(word).values()) for word in words], False
        words.append(system.inputs(dag, "i"))
        frame = system.frame(dag, state, words[-1])
        sat.require(frame.allowed)
        if sat.solve([frame.bad]):
            return [list(sat.model(word).values()) for word in words], True
        state = frame.next
    raise AssertionError("the winning move describes no path of the model")


def replay(system: System, start: list[int], inputs: list[list[int]]) -> Counterexample:
    """Simulates the model up to its first bad state."""
    dag, state = Dag(), start
    for step, row in enumerate(inputs):
        frame = system.frame(dag, state, row)
        if not frame.allowed:
            break
        if frame.bad:
            return Counterexample(
                start[: len(system.model.latches)],
                inputs[: step + 1],
                [n for n, bad in enumerate(frame.violated) if bad],
            )
        state = frame.next
    raise AssertionError("the counterexample does not replay on the model")
