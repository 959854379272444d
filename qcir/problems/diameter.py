"""The diameter of a transition system: how far its farthest reachable state lies from the initial ones.

The formula is that of Mneimneh and Sakallah (2003), with each path's quantifiers left where they belong.
"""

from collections.abc import Callable

from circuit.dag import Dag
from circuit.errors import Unsupported
from circuit.formula import Block, Formula, merged
from circuit.words.gates import equal, fresh
from qcir.problems.system import System, unroll


def encode_diameter(system: System, steps: int, first_apart: bool = False) -> Formula:
    """True if the diameter is at least `steps`:

    ∃ state. (∃ path. it ends there after that many steps) ∧ (∀ path. it does not get there sooner)

    With `first_apart`, the latch that `System` adds for reset functions is part of the state.
    """
    if steps < 1:
        raise Unsupported(f"the bound of a diameter formula is at least 1, not {steps}")
    dag = Dag()
    state = fresh(dag, "state", system.width if first_apart else len(system.model.latches))
    far = unroll(system, dag, steps, "far", "far_i")
    near = unroll(system, dag, steps - 1, "near", "near_i")
    arrives = dag.and2(far.allowed[-1], equal(dag, far.states[-1][: len(state)], state))
    sooner = dag.or_(
        [
            dag.and2(ok, equal(dag, s[: len(state)], state))
            for ok, s in zip(near.allowed, near.states, strict=True)
        ]
    )
    root = dag.and2(dag.quantify(True, far.choices, arrives), dag.quantify(False, near.choices, sooner ^ 1))
    return Formula(dag, merged([Block(True, state)]), root)


def diameter(at_least: Callable[[int], bool]) -> int:
    """The largest number that passes the test, by doubling and then bisection."""
    low, high = 0, 1
    while at_least(high):
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if at_least(middle) else (low, middle)
    return low
