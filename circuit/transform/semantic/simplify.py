"""The semantic techniques in turn."""

from collections import Counter
from collections.abc import Collection

from circuit.formula import TRUE, Formula
from circuit.steps import Steps
from circuit.transform.gates.choices import chained
from circuit.transform.gates.recover import recover_gates_in_steps
from circuit.transform.semantic.extract import extract_definitions
from circuit.transform.semantic.outward import move_outward
from circuit.verdict import Reduction, Want

SEMANTIC_TECHNIQUES = ("extract", "outward")
# Steps, multiplied by the effort.
EXTRACT_BUDGET = 400_000
OUTWARD_BUDGET = 100_000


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
    if "extract" in techniques and formula.root > TRUE:
        # Patterns are much cheaper. One-sided definitions must wait: they bury the variables around them.
        patterns = Counter[str]()
        plain = yield from recover_gates_in_steps(
            formula, want, patterns, techniques=("and", "ite"), effort=effort
        )
        extracted = yield from extract_definitions(plain.formula, want, counts, effort * EXTRACT_BUDGET)
        if extracted.formula is not plain.formula:
            done += [plain, extracted]
            counts.update(patterns)
    if "outward" in techniques and want != Want.STRATEGY:
        done.append((yield from move_outward(done[-1].formula, counts, effort * OUTWARD_BUDGET)))
    return chained(formula, done)
