"""The circuit techniques, each run until it finds nothing or the budget is spent.

Constants need no technique: the DAG folds them whenever a gate is rebuilt.
"""

from collections import Counter
from collections.abc import Collection
from itertools import cycle

from circuit.formula import TRUE, Formula
from circuit.sat.sweep import Sweeper
from circuit.steps import Steps, at_once
from circuit.transform.gates.choices import chained, with_choices
from circuit.transform.gates.define import substitute_defined
from circuit.transform.gates.expand import expand_blocks_in_steps
from circuit.transform.gates.kernel import Survey
from circuit.transform.gates.pure import assign_pure
from circuit.transform.gates.units import assign_units
from circuit.verdict import Reduction, Want

REWRITES = {"unit": assign_units, "pure": assign_pure, "defined": substitute_defined}
CIRCUIT_TECHNIQUES = (*REWRITES, "merge", "expand")
GROWTH = 1.0
SLICE = 10_000  # steps
# These three are multiplied by the effort.
REWRITE_BUDGET = 200_000  # steps
MERGE_BUDGET = 50_000
LARGEST_EXPANDED = 50_000  # edges


def rewrite(
    formula: Formula, want: Want, statistics: Counter[str], techniques: Collection[str], effort: float
) -> Steps[Reduction]:
    """Takes the techniques in turn, until each has found nothing in the same formula."""
    names = [name for name in REWRITES if name in techniques]
    done: list[Reduction] = []
    current, spent, idle = formula, 0, 0
    survey = Survey(current)
    yield survey.size // 8
    for turn, name in enumerate(cycle(names)):
        if idle == len(names) or current.root <= TRUE:
            break
        if spent >= effort * REWRITE_BUDGET and turn % len(names) == 0:
            break
        found = REWRITES[name](current, survey)
        steps, idle = found.steps, idle + 1
        if found.choices:
            [root] = current.dag.substitute([current.root], found.replacements)
            done.append(with_choices(current, want, root, found.choices))
            statistics[f"{name} variables"] += len(found.choices)
            current, idle = done[-1].formula, 0
            survey = Survey(current)
            steps += 50 + survey.size // 4 + len(current.variables())
        spent += steps
        yield steps
    return chained(formula, done)


def merge_gates(formula: Formula, want: Want, statistics: Counter[str], effort: float) -> Steps[Reduction]:
    dag, reported = formula.dag, 0
    sweeper = Sweeper(dag, [formula.root], int(effort * MERGE_BUDGET))
    while sweeper.run(SLICE):
        yield sweeper.steps - reported
        reported = sweeper.steps
    root = sweeper.result(formula.root)
    if root == formula.root:
        return Reduction(formula)
    statistics["merged nodes"] += sum(dag.census([formula.root])[:-1]) - sum(dag.census([root])[:-1])
    return with_choices(formula, want, root, {})


def preprocess_circuit_in_steps(
    formula: Formula,
    want: Want,
    statistics: Counter[str] | None = None,
    *,
    techniques: Collection[str] = CIRCUIT_TECHNIQUES,
    effort: float = 1,
) -> Steps[Reduction]:
    counts = Counter[str]() if statistics is None else statistics
    done = [with_choices(formula, want, formula.root, {})]
    if unused := len(formula.variables()) - len(done[0].formula.variables()):
        counts["unused variables"] += unused
    done.append((yield from rewrite(done[-1].formula, want, counts, techniques, effort)))
    rewritten = done[-1].formula
    if "merge" in techniques:
        done.append((yield from merge_gates(rewritten, want, counts, effort)))
    if "expand" in techniques and formula.dag.size([done[-1].formula.root]) <= effort * LARGEST_EXPANDED:
        done.append((yield from expand_blocks_in_steps(done[-1].formula, want, GROWTH, counts)))
    if done[-1].formula is not rewritten:
        done.append((yield from rewrite(done[-1].formula, want, counts, techniques, effort)))
    return chained(formula, done)


preprocess_circuit = at_once(preprocess_circuit_in_steps)
