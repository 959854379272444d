"""The best winning move of the outermost block.

The cost is held below a word of new outermost variables, once. Each bound is then only a set of assumptions,
so the engine keeps all that it has learnt. The bound falls by steps that double, but never past the middle of
what is still open: the first questions are easy and give good moves, and there are at most two for each bit.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from time import monotonic
from typing import Any, TypeAlias, Unpack

from engines.outcome import Progress
from qcir.api.assignment import Assignment
from qcir.api.choices import EngineChoices, deadline_after
from qcir.api.formula import Formula, Operand, as_formula, exists, mentioned
from qcir.api.incremental import Solver
from qcir.api.outermost import named_prefix, owner_of, with_free, with_outermost
from qcir.api.result import Result
from qcir.api.scalars import plain, whole
from qcir.api.vectors import BitVector, as_word, largest, smallest, weighted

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
    return optimize(as_formula(formula), cost, 1, engine, deadline_after(timeout), progress, choices)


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
    return optimize(as_formula(formula), cost, -1, engine, deadline_after(timeout), progress, choices)


def objective(cost: Any, sign: int) -> tuple[BitVector, int, list[Formula]]:
    """A word and an offset whose sum is the cost times the sign, and the formulas that it is made of."""
    if isinstance(plain(cost), BitVector | Formula | int):
        word = as_word(cost).widened(0)
        return (word, 0, list(word)) if sign > 0 else (~word, 1 - 2 ** len(word), list(word))
    terms = []
    for term in cost.items() if isinstance(cost, Mapping) else cost:
        if isinstance(term, BitVector):
            raise TypeError("a cost is one word: add the words, .widened so that their sum does not wrap")
        formula, weight = term if isinstance(term, Iterable) and not isinstance(term, str) else (term, 1)
        terms.append((as_formula(formula), sign * whole(weight, "a weight")))
    word = weighted([(formula if weight > 0 else ~formula, abs(weight)) for formula, weight in terms])
    return word, sum(min(weight, 0) for _, weight in terms), [formula for formula, _ in terms]


def optimize(
    formula: Formula,
    cost: Cost,
    sign: int,
    engine: str,
    deadline: float | None,
    progress: Progress | None,
    choices: EngineChoices,
) -> Optimum:
    started, (word, offset, terms) = monotonic(), objective(cost, sign)
    if any(term._store.dag.quantified(term._literal) for term in terms):
        raise ValueError("a cost holds no quantifier")
    names, known = [v.name for term in terms for v in term.free_variables], mentioned(formula)
    prefix = with_free(named_prefix(formula), [v.name for v in formula.free_variables])
    prefix = with_outermost(prefix, names, known, "have a cost")
    owner, outermost = owner_of(prefix), prefix[0][1] if prefix else []
    known.update(outermost)
    stem = "bound"
    while any(name.startswith(stem) for name in known):
        stem += "'"
    limit = BitVector.named(stem, len(word))
    bound_outside = {name for _, block in named_prefix(formula)[:1] for name in block}
    new = [name for name in outermost if name not in bound_outside]
    solver = Solver(exists([new, limit], formula if owner else ~formula), engine, **choices)
    solver.add(word <= limit)

    low, high, step, best = smallest(word), largest(word), 1, None  # a better move costs from low to high
    with solver:
        while low <= high:
            tried = high if best is None else max(high + 1 - step, (low + high) // 2)
            left = None if deadline is None else max(0.0, deadline - monotonic())
            last = solver.solve({limit: tried}, timeout=left, progress=progress)
            if last.value is None:
                break
            if last.witness is None:
                low = tried + 1
            else:
                best = Assignment({name: last.witness[name] for name in outermost}, frozenset(known))
                high, step = word.value(best) - 1, 2 * step
            if progress and best is not None:
                progress(f"cost {sign * (high + 1 + offset)}, none better than {sign * (low + offset)}")

    account: dict[str, Any] = {"statistics": last.statistics, "stopped": last.stopped}
    account["seconds"] = monotonic() - started
    if best is None:
        return Optimum(None if last.stopped else not owner, member=last.member, **account)
    found, bound = sign * (high + 1 + offset), sign * (low + offset)
    return Optimum(owner, best, member=engine, cost=found, optimal=low > high, bound=bound, **account)
