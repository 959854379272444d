"""The clause techniques, from the cheap to the costly.

The first round leaves out hidden and covered clauses, which take most of the time, and is often enough for a
SAT call to find a win with constants. Later rounds let the formula grow more and more, and end with universal
expansion, as Bloqqer does. Much growth is undone unless the formula shrinks again after it.
"""

from collections import Counter
from collections.abc import Callable, Collection, Generator, Iterator
from itertools import takewhile
from typing import NamedTuple

from circuit.formula import FALSE, Block, Formula, merged
from circuit.sat.encode import clausal
from circuit.steps import Steps, at_once
from circuit.transform.clauses import kernel
from circuit.transform.clauses.trivial import win_with_constants
from circuit.transform.gates.choices import wanted_plays, wanted_variables
from circuit.transform.gates.recover import recover_gates
from circuit.verdict import Reduction, Verdict, Want


class Growth(NamedTuple):
    """What eliminating one variable may add, beyond what it removes."""

    clauses: int
    literals: int


CLAUSE_TECHNIQUES = kernel.TECHNIQUES
SLICE = 10_000  # steps
WORTH_A_ROUND = 0.99  # of the size before
WORTH_GOING_ON = 0.97  # of the size, `PATIENCE` steps ago; expansion may also make it grow by as much
WORTH_SAT_AGAIN = 0.9  # of the size when constants were last tried
FREE = Growth(0, 10)
MODEST = Growth(4, 40)
BOLD = Growth(4, 1_000_000)
EAGERNESS = 0.5  # to expand: the exponent in `cost`
WORST_DETOUR = 2  # times the least cost so far, up to which expansion or bold elimination goes on
# The rest are multiplied by the effort. A limit in steps has a fixed part and one for each literal.
BUDGET = 2_500_000, 30
PATIENCE = 300_000, 15
FRUITLESS_PASS = 20_000, 1
LARGEST_EXPANSION = 2000  # clauses
SAT_BUDGET = 10_000, 1.5

Pauses = Generator[None, None, None]


def allowance(limit: tuple[float, float], matrix: kernel.Matrix, effort: float) -> float:
    return effort * (limit[0] + limit[1] * matrix.size)


def in_slices(work: Callable[[], bool]) -> Pauses:
    while work():
        yield
    yield


def while_fruitful(
    matrix: kernel.Matrix, work: Callable[[kernel.Matrix, int], bool], effort: float
) -> Pauses:
    """A costly pass that finds little must leave the budget to the others."""
    size, end = matrix.size, matrix.steps + allowance(FRUITLESS_PASS, matrix, effort)
    while work(matrix, SLICE):
        yield
        if matrix.size < WORTH_A_ROUND * size:
            size, end = matrix.size, matrix.steps + allowance(FRUITLESS_PASS, matrix, effort)
        elif matrix.steps > end:
            kernel.abandon_pass(matrix)
            break
    yield


def saturate(matrix: kernel.Matrix, growth: Growth, effort: float) -> Pauses:
    size = float("inf")
    while matrix.size < WORTH_A_ROUND * size and not matrix.refuted:
        kernel.equate_literals(matrix)
        yield from in_slices(lambda: kernel.eliminate_variables(matrix, SLICE, *growth))
        size = matrix.size
        kernel.equate_literals(matrix)
        yield from while_fruitful(matrix, kernel.probe_literals, effort)
        if matrix.cover_effort:
            yield from while_fruitful(matrix, kernel.cover_clauses, effort)


def simplify(matrix: kernel.Matrix, growth: Growth, effort: float) -> Pauses:
    """May be abandoned at any pause."""
    kernel.reschedule(matrix)
    yield from saturate(matrix, growth, effort)


class Budget:
    """Ends all rounds once they have taken too long, or too long without changing the size."""

    def __init__(self, matrix: kernel.Matrix, effort: float) -> None:
        self.matrix, self.effort = matrix, effort
        self.end = matrix.steps + allowance(BUDGET, matrix, effort)
        self.size, self.changed = matrix.size, matrix.steps

    def is_left(self) -> bool:
        matrix = self.matrix
        if not WORTH_GOING_ON * self.size < matrix.size < self.size / WORTH_GOING_ON:
            self.size, self.changed = matrix.size, matrix.steps
        end = min(self.end, self.changed + allowance(PATIENCE, matrix, self.effort))
        return matrix.size > 0 and not matrix.refuted and matrix.steps <= end

    def spend(self, work: Iterator[None]) -> Steps[None]:
        reported = self.matrix.steps
        while self.is_left() and next(work, True) is None:
            yield self.matrix.steps - reported
            reported = self.matrix.steps
        kernel.abandon_pass(self.matrix)


def eliminate_boldly(matrix: kernel.Matrix, budget: Budget) -> Steps[bool]:
    """Some formulas collapse only after they have grown. The others are put back, and then this is false."""
    if not budget.is_left():
        return False
    before, size = kernel.Checkpoint(matrix), matrix.size
    work = simplify(matrix, BOLD, budget.effort)
    yield from budget.spend(takewhile(lambda _: matrix.size <= WORST_DETOUR * size, work))
    if matrix.size > size and not matrix.refuted:
        before.restore(matrix)
    return matrix.size < size


def cost(matrix: kernel.Matrix) -> float:
    """A universal variable is worth the more clauses, the fewer of them there are."""
    return float(matrix.size * ((1 + matrix.universals) * (1 + matrix.universal_blocks)) ** EAGERNESS)


def expand(matrix: kernel.Matrix, want: Want, growth: Growth, budget: Budget) -> Steps[None]:
    """What an expansion is worth shows only after simplifying, or after further ones. Keeps the best."""
    if not budget.is_left():
        return
    best, least = kernel.Checkpoint(matrix), cost(matrix)
    largest = int(budget.effort * LARGEST_EXPANSION)
    while budget.is_left() and cost(matrix) <= WORST_DETOUR * least:
        if not kernel.expand_cheapest(matrix, largest, want == Want.STRATEGY):
            break
        yield matrix.size // 20
        yield from budget.spend(saturate(matrix, growth, budget.effort))
        if matrix.refuted:
            return
        if cost(matrix) <= least:
            best, least = kernel.Checkpoint(matrix), cost(matrix)
    if cost(matrix) > least:
        best.restore(matrix)


def preprocess_clauses_in_steps(
    formula: Formula,
    want: Want,
    statistics: Counter[str] | None = None,
    *,
    techniques: Collection[str] = CLAUSE_TECHNIQUES,
    effort: float = 1,
) -> Steps[Reduction]:
    """Takes any prenex formula, and gives an AND of ORs."""
    encoded, matrix = yield from as_matrix(formula, want, techniques)
    budget, tries_constants = Budget(matrix, effort), "wins with constants" in techniques
    yield from budget.spend(simplify(matrix, FREE, effort))
    if tries_constants:
        yield from win_with_constants(matrix, allowance(SAT_BUDGET, matrix, effort))
    size, universals = matrix.size, matrix.universals
    matrix.cover_effort = effort
    modest = Growth(int(effort * MODEST.clauses), int(effort * MODEST.literals))
    for growth in FREE, modest:
        yield from budget.spend(simplify(matrix, growth, effort))
    is_bold = yield from eliminate_boldly(matrix, budget)
    yield from expand(matrix, want, BOLD if is_bold else modest, budget)
    if tries_constants and (matrix.size < WORTH_SAT_AGAIN * size or matrix.universals < universals):
        yield from win_with_constants(matrix, allowance(SAT_BUDGET, matrix, effort))
    return as_reduction(formula, encoded, matrix, want, statistics)


def as_matrix(
    formula: Formula, want: Want, techniques: Collection[str]
) -> Steps[tuple[Reduction, kernel.Matrix]]:
    encoded = clausal(formula)
    yield formula.size // 8
    matrix = kernel.Matrix(encoded.formula, techniques, tracing=want > Want.VALUE)
    while matrix.read(SLICE):
        yield SLICE
    return encoded, matrix


def as_reduction(
    formula: Formula, encoded: Reduction, matrix: kernel.Matrix, want: Want, statistics: Counter[str] | None
) -> Reduction:
    levels, root = matrix.write()
    if root == formula.root and not matrix.effects():
        return Reduction(formula)
    reduced = Formula(
        formula.dag, merged(Block(level % 2 == 0, levels[level]) for level in sorted(levels)), root
    )
    if statistics is not None:
        statistics.update(matrix.effects())
    if want == Want.VALUE:
        return Reduction(reduced)
    return Reduction(reduced, Repairs(formula, encoded, reduced, want, kernel.trace_of(matrix)))


class Repairs(NamedTuple):
    """The way back from the clause techniques."""

    before: Formula
    encoded: Reduction
    after: Formula
    want: Want
    trace: kernel.Trace

    def __call__(self, verdict: Verdict) -> Verdict:
        before, encoded, after, want, trace = self
        wanted = wanted_variables(encoded.formula, verdict.value, want)
        if not wanted:
            return verdict._replace(plays={})
        plays = trace.undo(bool(verdict.value), wanted_plays(after, verdict, want), want == Want.STRATEGY)
        verdict = encoded.back(verdict._replace(plays={v: plays.get(v, FALSE) for v in wanted}))
        if want == Want.STRATEGY and verdict.value:
            # A gate's own function is smaller than its repairs, and far easier to check.
            return recover_gates(before, want).back(verdict)
        return verdict


preprocess_clauses = at_once(preprocess_clauses_in_steps)
