"""The best winning move of the outermost block.

The cost is held below a word of new outermost variables, once. Each bound is then only a set of assumptions,
so the engine keeps all that it has learnt. The bound falls by steps that double, but never past the middle of
what is still open: the first questions are easy and give good moves, and there are at most two for each bit.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from time import monotonic
from typing import Any, NamedTuple, TypeAlias, Unpack

from engines.outcome import Progress
from engines.processes import Send
from qcir.api.choices import EngineChoices, deadline_after
from qcir.api.incremental import Solver
from qcir.api.result import Result
from qcir.api.session import LARGE
from qcir.running import Stopped, supervise
from qcir.terms.assignment import Assignment
from qcir.terms.formula import Formula, Operand, as_formula, exists, mentioned
from qcir.terms.outermost import closed_prefix, named_prefix, owner_of, with_outermost
from qcir.terms.scalars import plain, whole
from qcir.terms.vectors import BitVector, as_word, largest, smallest, weighted

Cost: TypeAlias = BitVector | Operand | Mapping[Formula, int] | Iterable[Operand | tuple[Operand, int]]


@dataclass(frozen=True, eq=False)
class Optimum(Result):
    """A result whose witness is the best move found. Past a limit, `optimal` is False and `stopped` says why.

    >>> a = BitVector.named("a", 4)
    >>> best = maximize(a % 5 == 3, a)
    >>> best.value, best.cost, best.optimal, best.witness[a]
    (True, 13, True, 13)
    """

    cost: int | None = None  # of the witness
    optimal: bool = False  # whether there is a witness, and it is proved best
    bound: int | None = field(default=None, repr=False)  # it is proved that no move is better than this


def minimize(
    formula: Operand,
    cost: Cost,
    engine: str = "selection",
    *,
    timeout: float | None = None,
    progress: Progress | None = None,
    **choices: Unpack[EngineChoices],
) -> Optimum:
    """The cheapest move with which the outermost block's owner wins, by the engine `selection` or `qcdcl`.

    The cost is a word over that block, or the weight of the true ones among formulas over it: a mapping from
    formulas to whole numbers, such pairs, or just formulas, which weigh 1. `progress` is called with a line
    of text for each new bound.

    >>> from qcir import forall, variables
    >>> x, y, z, u = variables("x y z u")
    >>> best = minimize(forall([u], (x | y | u) & (x | z | ~u)), {x: 5, y: 2, z: 2})
    >>> best.cost, best.witness
    (4, {'x': False, 'y': True, 'z': True})
    """
    return optimize(as_formula(formula), cost, 1, engine, timeout, progress, choices)


def maximize(
    formula: Operand,
    cost: Cost,
    engine: str = "selection",
    *,
    timeout: float | None = None,
    progress: Progress | None = None,
    **choices: Unpack[EngineChoices],
) -> Optimum:
    """Like `minimize`, for the highest cost.

    >>> from qcir import forall
    >>> a, b = BitVector.named("a", 4), BitVector.named("b", 2)
    >>> maximize(forall(b, a + b >= a), a).cost
    12
    """
    return optimize(as_formula(formula), cost, -1, engine, timeout, progress, choices)


class Objective(NamedTuple):
    """The cost is `sign * (word + offset)`, and the word is to be small."""

    word: BitVector
    offset: int
    sign: int
    names: list[str]  # of the cost's variables

    def cost(self, number: int) -> int:
        return self.sign * (number + self.offset)


def objective(cost: Any, sign: int) -> Objective:
    if isinstance(plain(cost), BitVector | Formula | int):
        parts = list(word := as_word(cost).widened(0))
        word, offset = (word, 0) if sign > 0 else (~word, 1 - 2 ** len(word))
    else:
        terms = list(map(as_term, cost.items() if isinstance(cost, Mapping) else cost))
        parts = [formula for formula, _ in terms]
        word = weighted([(each if sign * weight > 0 else ~each, abs(weight)) for each, weight in terms])
        offset = sum(min(sign * weight, 0) for _, weight in terms)
    if any(part._store.dag.quantified(part._literal) for part in parts):
        raise ValueError("a cost holds no quantifier")
    return Objective(word, offset, sign, [v.name for part in parts for v in part.free_variables])


def as_term(term: Any) -> tuple[Formula, int]:
    if isinstance(term, BitVector):
        raise TypeError("a cost is one word: add the words, .widened so that their sum does not wrap")
    formula, weight = term if isinstance(term, Iterable) and not isinstance(term, str) else (term, 1)
    return as_formula(formula), whole(weight, "a weight")


def optimize(
    formula: Formula,
    cost: Cost,
    sign: int,
    engine: str,
    timeout: float | None,
    progress: Progress | None,
    choices: EngineChoices,
) -> Optimum:
    """Setting a large formula up takes long, so under a time limit all of it is left to a child process."""
    started, deadline, so_far = monotonic(), deadline_after(timeout), Optimum()

    def listen(note: Optimum | str) -> None:
        nonlocal so_far
        if isinstance(note, Optimum):
            so_far, note = note, f"cost {note.cost}, none better than {note.bound}"
        if progress:
            progress(note)

    arguments = formula, objective(cost, sign), engine, deadline, choices
    if deadline is None or formula.size <= LARGE:
        best = search(listen, *arguments)
    else:
        try:
            best = supervise(search, arguments, deadline, 0, listen)
        except Stopped as stop:
            best = replace(so_far, stopped=None if so_far.optimal else str(stop))
    return replace(best, seconds=monotonic() - started)


def search(
    send: Send, formula: Formula, goal: Objective, engine: str, deadline: float | None, choices: EngineChoices
) -> Optimum:
    """Sends lines of progress, and what is known after each bound."""
    known = mentioned(formula)
    prefix = with_outermost(closed_prefix(formula), goal.names, known, "have a cost")
    owner, outermost = owner_of(prefix), prefix[0][1] if prefix else []
    known.update(outermost)
    stem = "bound"
    while any(name.startswith(stem) for name in known):
        stem += "'"
    limit = BitVector.named(stem, len(goal.word))
    bound_already = {name for _, block in named_prefix(formula)[:1] for name in block}
    game = exists([[v for v in outermost if v not in bound_already], limit], formula if owner else ~formula)

    low, high, step = smallest(goal.word), largest(goal.word), 1  # a better move costs from low to high
    move, best = None, Optimum()
    with Solver(game, engine, **choices) as solver:
        solver.add(goal.word <= limit)
        while low <= high:
            tried = high if move is None else max(high + 1 - step, (low + high) // 2)
            left = None if deadline is None else max(0.0, deadline - monotonic())
            last = solver.solve({limit: tried}, timeout=left, progress=send)
            if last.value is None:
                return replace(best, statistics=last.statistics, stopped=last.stopped)
            if last.witness is not None:
                move = Assignment({name: last.witness[name] for name in outermost}, frozenset(known))
                high, step = goal.word.value(move) - 1, 2 * step
            elif move is None:
                return Optimum(not owner, statistics=last.statistics, member=engine)
            else:
                low = tried + 1
            best = Optimum(owner, move, statistics=last.statistics, member=engine, cost=goal.cost(high + 1))
            send(best := replace(best, optimal=low > high, bound=goal.cost(low)))
    return best
