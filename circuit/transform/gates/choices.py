"""The way back from any step that makes a player's choice for them.

Units, pure variables, definitions and innermost expansion all find, for a variable, a function of variables
no later than it that is never worse for its owner than the other value. If the owner wins, the variable
plays that function. If the opponent wins against the best choice, the same strategy beats every choice.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from circuit.formula import FALSE, TRUE, Formula
from circuit.verdict import Reduction, Verdict, Want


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


def with_choices(formula: Formula, want: Want, root: int, choices: Mapping[int, int]) -> Reduction:
    """`root` results from putting the choices in. None of them uses a chosen variable."""
    reduced = formula.with_root(root)
    if reduced == formula:
        return Reduction(formula)

    def back(verdict: Verdict) -> Verdict:
        if want == Want.VALUE:
            return Verdict(verdict.value)
        variables = wanted_variables(formula, verdict.value, want)
        plays = dict.fromkeys(variables, FALSE) | wanted_plays(reduced, verdict, want)
        functions = formula.dag.substitute([choices.get(v, v) for v in variables], plays)
        return Verdict(verdict.value, dict(zip(variables, functions, strict=True)))

    return Reduction(reduced, back)


def chained(formula: Formula, reductions: Sequence[Reduction]) -> Reduction:
    """Reductions that start at the formula and follow one another, as one."""
    ways: list[Callable[[Verdict], Verdict]] = [reduction.back for reduction in reversed(reductions)]

    def back(verdict: Verdict) -> Verdict:
        for way in ways:
            verdict = way(verdict)
        return verdict

    return Reduction(reductions[-1].formula if reductions else formula, back)
