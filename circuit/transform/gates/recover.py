"""Gate recovery: a conjunction of clauses back to a circuit, without the variables that the clauses define.

Which variables are the circuit's inputs cannot always be read from the clauses. Encoders number gates from
the inputs up or from the output down, so both orders are tried, with and without putting off the variables
that have a candidate definition. The plan that leaves least is taken.
"""

from collections import Counter
from collections.abc import Collection
from itertools import product

from circuit.formula import AND, TRUE, Formula
from circuit.sat.encode import input_numbers
from circuit.steps import Steps, at_once
from circuit.transform.gates.choices import with_choices
from circuit.transform.gates.kernel import Conjunction
from circuit.verdict import Reduction, Want

GATE_KINDS = ("and", "ite", "general", "one-sided")  # `and` takes in equivalences, and `ite` takes in XOR
BUDGET = 500_000  # steps, after which no further order is tried
FEW = 0.01  # of the variables; if two orders define no more, the other two are not tried


def levels_of(formula: Formula) -> dict[int, int]:
    return {v: level for level, block in enumerate(formula.prefix) for v in block.variables}


def by_number(formula: Formula) -> list[int]:
    """The existential variables in the order of their numbers in the file."""
    blocks = zip(formula.prefix, input_numbers(formula), strict=True)
    pairs = (zip(numbers, block.variables, strict=True) for block, numbers in blocks if block.exists)
    return [variable for block in pairs for _, variable in sorted(block)]


def recover_gates_in_steps(
    formula: Formula,
    want: Want,
    statistics: Counter[str] | None = None,
    *,
    techniques: Collection[str] = GATE_KINDS,
    effort: float = 1,
) -> Steps[Reduction]:
    """Takes any prenex formula; conjuncts of its root that are no clauses stay as they are."""
    if formula.root <= TRUE:
        return with_choices(formula, want, formula.root, {})
    if formula.root & 1 and formula.dag.kind(formula.root) == AND:  # a single conjunct
        return Reduction(formula)
    ascending = by_number(formula)
    yield len(ascending)
    conjunction = Conjunction(formula.dag, formula.root, ascending, levels_of(formula))
    conjunction.match("and" in techniques, "ite" in techniques)
    most = reported = 0
    for turn, (patient, backward) in enumerate(product([True, False], [False, True])):
        yield conjunction.steps - reported
        reported = conjunction.steps
        if (turn and reported > effort * BUDGET) or (turn == 2 and most <= FEW * len(ascending)):
            break
        most = max(
            most, conjunction.direct(backward, patient, "general" in techniques, "one-sided" in techniques)
        )
    if not most:
        return Reduction(formula)
    root, functions, counts = conjunction.build()
    yield conjunction.steps - reported
    if statistics is not None:
        statistics.update({f"recovered {kind}": count for kind, count in counts.items()})
    return with_choices(formula, want, root, functions)


recover_gates = at_once(recover_gates_in_steps)
