"""Bounded model checking: can a bad state be reached in at most K steps?

Three encodings, after Dershowitz, Hanna and Katz (2005) and Jussila and Biere (2007). The two that hold one
copy of the transition relation describe paths of exactly K steps. A bad state is made to stay where it is,
which turns that into "at most K" and, unlike a self-loop on every state, gives each path one shape only.

They use only what `import qcir` gives, so each can be copied as the start of another encoding.
"""

from collections.abc import Callable
from itertools import accumulate
from operator import and_

from qcir.terms.connectives import any_of, implies, ite
from qcir.terms.formula import Formula, exists, forall
from qcir.terms.model import Model
from qcir.terms.vectors import BitVector, select


def unrolled(model: Model, bound: int) -> Formula:
    """∃ inputs. K copies of the transition relation: a SAT problem."""
    steps = model.unroll(bound)
    allowed = accumulate((step.allowed for step in steps), and_)
    fails = any_of(so_far & step.bad for so_far, step in zip(allowed, steps, strict=True))
    return exists([step.variables for step in steps], fails)


def single(model: Model, bound: int) -> Formula:
    """∃ K + 1 states ∀ a step's number ∃ inputs. The selected state leads to the one after it."""
    if bound == 0:
        return unrolled(model, bound)
    model = model.with_plain_resets()
    states = [model.start().state, *(model.step(k + 1).state for k in range(bound))]
    index = BitVector.named("step", (bound - 1).bit_length())
    step, final = model.step("any", select(index, states[:-1])), model.step("final", states[-1])
    linked = step.allowed & (select(index, states[1:]) == ite(step.bad, step.state, step.next))
    matrix = final.allowed & final.bad & implies(index < bound, linked)
    return exists([variables_in(states), final.inputs], forall(index, exists(step.inputs, matrix)))


def squaring(model: Model, bound: int) -> Formula:
    """(∃ a midpoint ∀ a half), log K times. The halves spell a step's number; steps from K on stand still."""
    if bound <= 1:
        return single(model, bound)
    model = model.with_plain_resets()
    first, last = model.start().state, model.step(bound).state
    index = BitVector.named("half", (bound - 1).bit_length())
    source, target, levels = first, last, []
    for level, second in enumerate(index[::-1]):
        middle = model.step(f"middle{level}" if level else 1 << len(index) - 1).state
        source, target = ite(second, middle, source), ite(second, target, middle)
        levels.append((middle, second))
    step, final = model.step("any", source), model.step("final", last)
    linked = step.allowed & (target == ite(step.bad, source, step.next))
    formula = exists(step.inputs, final.allowed & final.bad & ite(index < bound, linked, target == source))
    for middle, second in reversed(levels):
        formula = exists(middle, forall(second, formula))
    return exists([variables_in([first, last]), final.inputs], formula)


def variables_in(states: list[BitVector]) -> list[Formula]:
    """An initial state holds constants too."""
    return [variable for state in states for bit in state for variable in bit.free_variables]


METHODS: dict[str, Callable[[Model, int], Formula]] = {
    "unroll": unrolled,
    "single": single,
    "squaring": squaring,
}
