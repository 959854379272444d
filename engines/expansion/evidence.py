"""Proofs and strategies from a pure expansion of a prenex formula."""

from collections import Counter

from circuit.formula import Formula
from circuit.verdict import UNKNOWN, Verdict, Want
from engines.contract import Steps
from engines.expansion.plays import winning_plays
from engines.expansion.proof import write_proof
from engines.expansion.strategy import extract
from engines.settings import Settings

# Rules give smaller strategies than a refutation does, and ones that are easier to check.
HEAD_START = 300_000  # steps


def with_evidence(formula: Formula, settings: Settings, backend: str, counts: Counter[str]) -> Steps[Verdict]:
    """Writes the proof if one is wanted. Unknown if a strategy is wanted and would be too large."""
    value, plays = yield from winning_plays(formula, backend, counts)
    counts["plays"] = len(plays)
    if settings.proof is not None:
        with open(settings.proof, "w", encoding="ascii", newline="\n") as out:
            yield from write_proof(formula, value, plays, settings, out)
    if settings.want == Want.STRATEGY:
        functions = yield from extract(formula, value, plays, counts)
        return UNKNOWN if functions is None else Verdict(value, functions)
    if not formula.prefix or formula.prefix[0].exists != value:
        return Verdict(value)
    return Verdict(value, dict(zip(formula.prefix[0].variables, plays[0][0], strict=True)))


def strategy_after(formula: Formula, fixed: list[int], backend: str, counts: Counter[str]) -> Steps[Verdict]:
    """A strategy for the formula in which these literals of the outermost block hold."""
    move = {literal & ~1: literal & 1 ^ 1 for literal in fixed}
    rest = formula.with_root(formula.dag.substitute([formula.root], move)[0])
    value, functions = yield from with_evidence(rest, Settings(Want.STRATEGY), backend, counts)
    return Verdict(value, {**functions, **move})


def either(by_rules: Steps[Verdict], by_refutation: Steps[Verdict]) -> Steps[Verdict]:
    """The two take turns until one has a verdict. The first always finds one."""
    spent = {by_rules: 0, by_refutation: HEAD_START}
    while True:
        work = min(spent, key=spent.__getitem__)
        try:
            steps = next(work)
        except StopIteration as end:
            verdict: Verdict = end.value
            if verdict.value is not None:
                return verdict
            del spent[work]
        else:
            spent[work] += steps
            yield steps
