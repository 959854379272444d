"""From the winning move of a model-checking formula to a run that ends in a bad state.

The move of a quantified encoding names some states on the path, and no inputs. A SAT solver finds the inputs
between each state and the next.
"""

from collections.abc import Mapping

from circuit.dag import Dag
from circuit.sat.solver import CircuitSat
from qcir.checking.frames import Frame, all_equal
from qcir.formats.aiger import Aiger
from qcir.terms.model import Model

Rows = list[list[bool]]


def unrolled_run(model: Model, move: Mapping[str, bool], bound: int) -> tuple[list[bool], Rows]:
    """The first state, and the inputs up to the first bad step."""
    run = model.trace(move, bound)._run
    rows = run.values([signal.literal for signal in model._circuit.safety])
    last = next((step for step, row in enumerate(rows) if any(row)), bound)
    return run.states[0], run.inputs[: last + 1]


def filled_run(model: Model, move: Mapping[str, bool], bound: int) -> tuple[list[bool], Rows]:
    """The same, along the states that the move has under their steps' numbers."""
    circuit = model.with_plain_resets()._circuit
    labels = (name.rpartition("@")[2] for name in move)
    steps = sorted({0, bound, *(int(label) for label in labels if label.isdigit())})
    names = [circuit.dag.names[latch.literal] for latch in circuit.latches]
    states = {step: [int(move.get(f"{name}@{step}", 0)) for name in names] for step in steps}
    states[0] = [
        bit if each.is_free else each.start for bit, each in zip(states[0], circuit.latches, strict=True)
    ]
    inputs = []
    for now, then in zip(steps, [*steps[1:], steps[-1]], strict=True):
        leg, is_bad = shortest_leg(circuit, states[now], states[then] if then > now else None, then - now)
        inputs += leg
        if is_bad:
            break
    return list(map(bool, states[0])), inputs


def shortest_leg(circuit: Aiger, state: list[int], target: list[int] | None, most: int) -> tuple[Rows, bool]:
    """The inputs that reach the target or a bad state soonest, and whether it is a bad state."""
    dag, frames = Dag(), list[Frame]()
    sat = CircuitSat(dag, "cadical")

    def inputs() -> Rows:
        return [list(map(bool, sat.model(frame.inputs).values())) for frame in frames]

    for _ in range(most + 1):
        if target is not None and sat.solve([all_equal(dag, state, target)]):
            return inputs(), False
        frames.append(frame := Frame(dag, circuit, state=state))
        sat.require(frame.allowed)
        if sat.solve([frame.bad]):
            return inputs(), True
        state = frame.next
    raise AssertionError("the winning move describes no path of the model")
