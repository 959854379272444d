"""Expansion of small blocks at the inner end of the prefix. A block goes whole or not at all.

An innermost variable becomes the OR or AND of two cofactors. A variable of the block before needs a copy of
the innermost block for one cofactor. If its owner then wins, its function would be an interpolant of the two,
which is out of reach; so for a strategy this is done only in an outermost block, where one SAT call tells.
The expansion of a whole player gives that player a claim instead.
"""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from circuit.claims import Claim, Expansion, claims_of, resting_on
from circuit.formula import FALSE, TRUE, Block, Formula
from circuit.sat.solver import CircuitSat
from circuit.steps import Steps, at_once
from circuit.transform.gates.choices import chained, wanted_plays, wanted_variables, with_choices
from circuit.verdict import UNKNOWN, Reduction, Verdict, Want, WayBack

LARGEST_BLOCK = 24
LARGEST_PLAYER = 16  # variables
LARGEST_EXPANSION = 1_500_000  # edges, times the effort
LEAST_GROWTH = 1.3  # to expect of each variable that is still to go


def expand_innermost(formula: Formula, want: Want, variable: int) -> Reduction:
    dag, sign = formula.dag, not formula.prefix[-1].exists
    low, high = (dag.substitute([formula.root ^ sign], {variable: value})[0] for value in (FALSE, TRUE))
    return with_choices(formula, want, dag.or2(low, high) ^ sign, {variable: high})


def expand_with_copies(formula: Formula, want: Want, variable: int) -> Reduction:
    dag, (*outer, inner) = formula.dag, formula.prefix
    goal = formula.root ^ (not inner.exists)  # what the innermost player wants true
    copies = {v: dag.variable() for v in inner.variables}
    [low] = dag.substitute([goal], {variable: FALSE})
    [high] = dag.substitute([goal], {variable: TRUE} | copies)
    doubled = Formula(dag, [*outer, Block(inner.exists, [*copies, *copies.values()])], TRUE)
    reduced = doubled.with_root(dag.and2(low, high) ^ (not inner.exists))
    if want == Want.VALUE:
        return Reduction(reduced)
    return Reduction(reduced, Copies(formula, reduced, want, variable, copies, low))


class Copies(NamedTuple):
    """The way back from the expansion of a variable of the block before the innermost."""

    before: Formula
    after: Formula
    want: Want
    variable: int
    copies: dict[int, int]  # of the innermost variables, for where the expanded one is true
    low: int  # the innermost player's goal where it is false

    def __call__(self, verdict: Verdict) -> Verdict:
        before, after, want, variable, copies, low = self
        dag, known = before.dag, wanted_plays(after, verdict, want)
        plays = {v: known.get(v, FALSE) for v in wanted_variables(before, verdict.value, want)}
        if verdict.value == before.prefix[-1].exists and want == Want.STRATEGY:
            plays |= {v: dag.ite(variable, known.get(copy, FALSE), plays[v]) for v, copy in copies.items()}
        elif variable in plays:
            solver = CircuitSat(dag, "cadical")
            solver.require(dag.substitute([low], plays)[0])
            plays[variable] = TRUE if solver.solve() else FALSE
        return verdict._replace(plays=plays)


def expand_block(
    formula: Formula,
    want: Want,
    block: Block,
    expand: Callable[[Formula, Want, int], Reduction],
    limit: float,
) -> Steps[list[Reduction]]:
    """The steps that remove the block, or none if the circuit outgrows the limit on the way."""
    steps: list[Reduction] = []
    if len(block.variables) > LARGEST_BLOCK:
        return []
    for variable in block.variables:
        # Other blocks may have vanished, and so have moved or merged this one.
        place = -1 if expand is expand_innermost else -2
        if len(formula.prefix) >= -place and variable in formula.prefix[place].variables:
            steps.append(expand(formula, want, variable))
            formula = steps[-1].formula
            yield (size := formula.dag.size([formula.root])) // 4
            if size > limit:
                return []
    return steps


def expand_blocks_in_steps(
    formula: Formula, want: Want, growth: float, statistics: Counter[str] | None = None
) -> Steps[Reduction]:
    """Removes inner blocks for as long as the circuit stays within `growth` times its size."""
    limit = growth * formula.dag.size([formula.root])
    done = [with_choices(formula, want, formula.root, {})]
    while len((current := done[-1].formula).prefix) > 1:
        steps = yield from expand_block(current, want, current.prefix[-1], expand_innermost, limit)
        if not steps and (want < Want.STRATEGY or len(current.prefix) == 2):
            steps = yield from expand_block(current, want, current.prefix[-2], expand_with_copies, limit)
        if not steps:
            break
        done += steps
    if statistics is not None and len(done) > 1:
        statistics["expanded variables"] += len(done) - 1
    return chained(formula, done)


expand_blocks = at_once(expand_blocks_in_steps)


class Expanded(NamedTuple):
    """The way back for a strategy from the expansion of a player, who has one only by a claim."""

    before: Formula
    after: Formula
    player: bool
    steps: list[Expansion]
    back: WayBack  # for the opponent
    claims: bool  # whether the strategy may rest on one

    def __call__(self, verdict: Verdict) -> Verdict:
        has_copies = any(step.copies for step in self.steps)
        if not claims_of(verdict) and (verdict.value != self.player or not has_copies):
            return self.back(verdict)
        claim = Claim(self.before, self.steps, self.after, verdict)
        return resting_on(claim, verdict.value) if self.claims else UNKNOWN


def expand_player(
    formula: Formula, want: Want, statistics: Counter[str], effort: float, claims: bool = False
) -> Steps[Reduction]:
    """Removes all inner variables of the player who has fewer, or none.

    Where they only select a copy, as in iterative squaring, this gives the SAT problem that was folded up.
    Without `claims`, the verdict comes back unknown where its strategy would need one.
    """
    owned = {p: [v for b in formula.prefix[1:] if b.exists == p for v in b.variables] for p in (False, True)}
    player, variables = min(owned.items(), key=lambda item: len(item[1]))
    if len(variables) > LARGEST_PLAYER:
        return Reduction(formula)
    done, steps = [with_choices(formula, want, formula.root, {})], []
    while variables:
        dag, prefix, root = current = done[-1].formula
        yield (size := dag.size([root])) // 4
        if size * LEAST_GROWTH ** len(variables) > effort * LARGEST_EXPANSION:
            return Reduction(formula)
        variable = variables.pop()
        for block, expand in zip(prefix[::-1], (expand_innermost, expand_with_copies), strict=False):
            if variable in block.variables:
                done.append(step := expand(current, want, variable))
                steps.append(Expansion(variable, step.back.copies if isinstance(step.back, Copies) else {}))
    if not steps:
        return Reduction(formula)
    statistics["expanded variables"] += len(steps)
    after, back = chained(formula, done)
    if want == Want.STRATEGY:
        back = Expanded(done[0].formula, after, player, steps, back, claims)
    return Reduction(after, back)
