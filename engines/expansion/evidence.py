"""Proofs and strategies from a pure expansion of a prenex formula."""

from collections import Counter

from circuit.formula import Formula
from circuit.interleave import first_of
from circuit.steps import Steps
from circuit.verdict import UNKNOWN, Verdict, Want
from engines.expansion.interpolation import by_interpolation
from engines.expansion.plays import winning_plays
from engines.expansion.projection import by_projection
from engines.expansion.proof import write_proof
from engines.settings import Settings

# Rules give smaller strategies than an expansion does, and ones that are easier to check.
HEAD_START = 100_000  # steps
SHARE_OF_RULES = 0.25  # after that; in a portfolio, selection looks for them too


def with_evidence(formula: Formula, settings: Settings, backend: str, counts: Counter[str]) -> Steps[Verdict]:
    """Writes the proof if one is wanted. Unknown if a strategy is wanted and would be too large."""
    value, plays = yield from winning_plays(formula, backend, counts)
    counts["plays"] = len(plays)
    if settings.proof is not None:
        with open(settings.proof, "w", encoding="ascii", newline="\n") as out:
            yield from write_proof(formula, value, plays, settings, out)
    if settings.want == Want.STRATEGY:
        functions = yield from by_projection(formula, value, plays, counts)
        if functions is None:
            functions = yield from by_interpolation(formula, value, plays, counts)
        return UNKNOWN if functions is None else Verdict(value, functions)
    if not formula.prefix or formula.prefix[0].exists != value:
        return Verdict(value)
    return Verdict(value, dict(zip(formula.prefix[0].variables, plays[0][0], strict=True)))


def strategy_after(formula: Formula, fixed: list[int], backend: str, counts: Counter[str]) -> Steps[Verdict]:
    """A strategy for the formula in which these literals of the outermost block hold."""
    move = {literal & ~1: literal & 1 ^ 1 for literal in fixed}
    rest = formula.with_root(formula.dag.substitute([formula.root], move)[0])
    value, functions, _ = yield from with_evidence(rest, Settings(Want.STRATEGY), backend, counts)
    return Verdict(value, {**functions, **move})


def either(by_rules: Steps[Verdict], by_expansion: Steps[Verdict]) -> Steps[Verdict]:
    """The two take turns until one has a verdict. The first always finds one."""

    def if_known(work: Steps[Verdict]) -> Steps[Verdict | None]:
        verdict = yield from work
        return None if verdict.value is None else verdict

    contenders = [(SHARE_OF_RULES, if_known(by_rules)), (1 - SHARE_OF_RULES, if_known(by_expansion))]
    return (yield from first_of(contenders, head_start=HEAD_START / SHARE_OF_RULES)) or UNKNOWN
