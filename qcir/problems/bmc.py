"""Bounded model checking: can a bad state be reached in at most K steps?

Three encodings, after Dershowitz, Hanna and Katz (2005) and Jussila and Biere (2007). The two that hold one
copy of the transition relation describe paths of exactly K steps. A bad state is made to stay where it is,
which turns that into "at most K" and, unlike a self-loop on every state, gives each path one shape only.
"""

from collections.abc import Callable
from typing import NamedTuple

from circuit.dag import Dag
from circuit.errors import Unsupported
from circuit.formula import Block, Formula, merged
from circuit.words.gates import Word, below, choose, equal, fresh, select
from qcir.problems.system import System, unroll, variables_in


class Encoding(NamedTuple):
    """A formula, and the parts of a counterexample that its outermost block holds."""

    formula: Formula
    states: dict[int, list[int]]  # by step, in order
    inputs: list[list[int]]  # for every step, or for none


def unrolled(system: System, bound: int) -> Encoding:
    """∃ inputs. K copies of the transition relation: a SAT problem."""
    dag = Dag()
    run = unroll(system, dag, bound)
    root = dag.or_([dag.and2(ok, frame.bad) for ok, frame in zip(run.allowed, run.frames, strict=True)])
    return Encoding(Formula(dag, merged([Block(True, run.choices)]), root), {0: run.states[0]}, run.inputs)


def single(system: System, bound: int) -> Encoding:
    """∃ K + 1 states ∀ a step's number ∃ inputs. The selected state leads to the one after it."""
    dag = Dag()
    states = [system.start(dag, "s0")] + [fresh(dag, f"s{k + 1}", system.width) for k in range(bound)]
    last, failing = bad_state(system, dag, states[-1])
    prefix, root = [Block(True, variables_in(states) + last)], failing
    if bound:
        index = fresh(dag, "step", (bound - 1).bit_length())
        inputs, linked = step(system, dag, select(dag, index, states[:-1]), select(dag, index, states[1:]))
        prefix += [Block(False, index), Block(True, inputs)]
        root = dag.and2(failing, dag.or2(below(dag, index, bound) ^ 1, linked))
    return Encoding(Formula(dag, merged(prefix), root), dict(enumerate(states)), [])


def squaring(system: System, bound: int) -> Encoding:
    """(∃ a midpoint ∀ a half), log K times. The halves spell a step's number; steps from K on stand still."""
    if bound == 0:
        return single(system, bound)
    dag, depth = Dag(), (bound - 1).bit_length()
    source, target = system.start(dag, "first"), fresh(dag, "last", system.width)
    states = {0: source, bound: target}
    last, failing = bad_state(system, dag, target)
    prefix, index = [Block(True, variables_in([source, target]) + last)], list[int]()
    for level in range(depth):
        middle, second_half = fresh(dag, f"middle{level}", system.width), dag.variable(f"half{level}")
        prefix += [Block(True, middle), Block(False, [second_half])]
        source, target = choose(dag, second_half, middle, source), choose(dag, second_half, target, middle)
        index.insert(0, second_half)
        if level == 0:
            states[1 << depth - 1] = middle
    inputs, linked = step(system, dag, source, target)
    root = dag.and2(failing, dag.ite(below(dag, index, bound), linked, equal(dag, source, target)))
    formula = Formula(dag, merged([*prefix, Block(True, inputs)]), root)
    return Encoding(formula, dict(sorted(states.items())), [])


def step(system: System, dag: Dag, source: Word, target: Word) -> tuple[list[int], int]:
    """New inputs, and that they take the source to the target."""
    inputs = system.inputs(dag, "i")
    frame = system.frame(dag, source, inputs)
    return inputs, dag.and2(frame.allowed, equal(dag, target, choose(dag, frame.bad, source, frame.next)))


def bad_state(system: System, dag: Dag, state: Word) -> tuple[list[int], int]:
    """New inputs, and that the state is bad under them."""
    inputs = system.inputs(dag, "final")
    frame = system.frame(dag, state, inputs)
    return inputs, dag.and2(frame.allowed, frame.bad)


METHODS: dict[str, Callable[[System, int], Encoding]] = {
    "unroll": unrolled,
    "single": single,
    "squaring": squaring,
}


def encode_bmc(system: System, bound: int, method: str) -> Encoding:
    if method not in METHODS:
        raise Unsupported(f"the method is one of {', '.join(METHODS)}, not {method!r}")
    if bound < 0:
        raise Unsupported(f"the bound is a number of steps, not {bound}")
    if not system.properties and system.model.justice:
        raise Unsupported("the model has only justice properties, and only safety is handled")
    if not system.properties:
        raise Unsupported("the model has no bad-state property and no output, so there is nothing to check")
    return METHODS[method](system, bound)
