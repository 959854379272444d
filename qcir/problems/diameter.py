"""The diameter of a transition system: how far its farthest reachable state lies from the initial ones.

The formula is that of Mneimneh and Sakallah (2003), with each path's quantifiers left where they belong.
"""

from collections.abc import Callable
from itertools import accumulate
from operator import and_

from qcir.terms.connectives import all_of, any_of
from qcir.terms.formula import Formula, exists, forall
from qcir.terms.model import Model


def diameter_at_least(model: Model, steps: int) -> Formula:
    """∃ state. (∃ path. it ends there after that many steps) ∧ (∀ path. it does not get there sooner)"""
    state = model.step("end").state
    far, near = model.unroll(steps, "far"), model.unroll(steps - 1, "near")
    arrives = all_of(step.allowed for step in far) & (far[-1].state == state)
    allowed = accumulate((step.allowed for step in near), and_)
    sooner = any_of(so_far & (step.state == state) for so_far, step in zip(allowed, near, strict=True))
    some_path = exists([step.variables for step in far], arrives)
    return exists(state, some_path & forall([step.variables for step in near], ~sooner))


def next_bound(low: int, high: int | None) -> int | None:
    """Doubling and then bisection. The diameter is at least `low`, and below `high` if that is known."""
    if high is None:
        return 2 * low or 1
    return (low + high) // 2 if high - low > 1 else None


def diameter(at_least: Callable[[int], bool]) -> int:
    """The largest number that passes the test."""
    low, high = 0, None
    while steps := next_bound(low, high):
        low, high = (steps, high) if at_least(steps) else (low, steps)
    return low
