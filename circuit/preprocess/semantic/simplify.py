"""The semantic techniques in turn. They serve the existential player, whose constraints are the conjuncts."""

from collections import Counter
from collections.abc import Collection

from circuit.formula import Formula
from circuit.preprocess.gates.choices import chained
from circuit.preprocess.semantic.extract import extract_definitions
from circuit.preprocess.semantic.outward import move_outward
from circuit.steps import Steps
from circuit.verdict import Reduction, Want

SEMANTIC_TECHNIQUES = ("extract", "outward")
BUDGET = 300_000  # steps for each pass, multiplied by the effort


def preprocess_definitions(
    formula: Formula,
    want: Want,
    statistics: Counter[str] | None = None,
    *,
    techniques: Collection[str] = SEMANTIC_TECHNIQUES,
    effort: float = 1,
) -> Steps[Reduction]:
    counts = Counter[str]() if statistics is None else statistics
    done = [Reduction(formula)]
    for backward in (False, True) if "extract" in techniques else ():
        done.append(
            (yield from extract_definitions(done[-1].formula, want, counts, backward, effort * BUDGET))
        )
    if "outward" in techniques and want != Want.STRATEGY:
        done.append((yield from move_outward(done[-1].formula, counts, effort * BUDGET)))
    return chained(formula, done)
