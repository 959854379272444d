"""The way back from any step that makes a player's choice for them.

Units, pure variables, definitions and innermost expansion all find, for a variable, a function of variables
no later than it that is never worse for its owner than the other value. If the owner wins, the variable
plays that function. If the opponent wins against the best choice, the same strategy beats every choice.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from circuit.formula import FALSE, TRUE, Formula
from circuit.verdict import Reduction, Verdict, Want, in_reverse, unchanged


class Rewrite(NamedTuple):
    """What a technique found: nodes to replace, and the choices that this amounts to."""

    replacements: dict[int, int]
    choices: dict[int, int]
    steps: int


def wanted_plays(formula: Formula, verdict: Verdict, want: Want) -> dict[int, int]:
    """The verdict's play for each of the winner's variables, with nothing that it does not vouch for."""
    if want == Want.STRATEGY:
        return {v: verdict.plays.get(v, FALSE) for v in formula.variables(verdict.value)}
    return {v: TRUE if value else FALSE for v, value in (verdict.move(formula) or {}).items()}


def wanted_variables(formula: Formula, winner: bool | None, want: Want) -> list[int]:
    blocks = formula.prefix if want == Want.STRATEGY else formula.prefix[:1]
    return [v for block in blocks if block.exists == winner for v in block.variables]


class Choices(NamedTuple):
    before: Formula
    after: Formula
    want: Want
    functions: Mapping[int, int]

    def __call__(self, verdict: Verdict) -> Verdict:
        variables = wanted_variables(self.before, verdict.value, self.want)
        plays = dict.fromkeys(variables, FALSE) | wanted_plays(self.after, verdict, self.want)
        functions = self.before.dag.substitute([self.functions.get(v, v) for v in variables], plays)
        return verdict._replace(plays=dict(zip(variables, functions, strict=True)))


def with_choices(formula: Formula, want: Want, root: int, choices: Mapping[int, int]) -> Reduction:
    """`root` results from putting the choices in. None of them uses a chosen variable."""
    reduced = formula.with_root(root)
    if reduced == formula:
        return Reduction(formula)
    return Reduction(reduced, unchanged if want == Want.VALUE else Choices(formula, reduced, want, choices))


def chained(formula: Formula, reductions: Sequence[Reduction]) -> Reduction:
    """Reductions that start at the formula and follow one another, as one."""
    last = reductions[-1].formula if reductions else formula
    return Reduction(last, in_reverse([reduction.back for reduction in reductions]))
