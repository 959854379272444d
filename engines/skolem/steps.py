"""The steps on a relation, for the plan's views. Each keeps the set of inputs that have an answer."""

from circuit.relation import Relation
from circuit.steps import Steps, within
from circuit.transform.relations.cofactors import eliminate_outputs
from circuit.transform.relations.define import assign_pure, define_by_meaning, define_by_patterns
from circuit.transform.relations.partial import Partial
from circuit.transform.relations.unate import assign_unate
from circuit.verdict import Reduction
from engines.preprocessing import Context

# Steps, multiplied by the effort.
SWEEP_BUDGET = 50_000
COFACTOR_BUDGET = 100_000
UNATE_BUDGET = 1_500_000


def recover_gates(relation: Relation, context: Context) -> Steps[Reduction[Relation]]:
    partial = Partial(relation)
    yield from define_by_patterns(partial, context.statistics)
    return partial.reduction()


def extract_definitions(relation: Relation, context: Context) -> Steps[Reduction[Relation]]:
    partial = Partial(relation)
    yield from define_by_meaning(partial, context.statistics)
    return partial.reduction()


def simplify(relation: Relation, context: Context) -> Steps[Reduction[Relation]]:
    partial = Partial(relation)
    yield from partial.sweep(int(context.effort * SWEEP_BUDGET))
    yield from assign_pure(partial, context.statistics)
    yield from within(context.effort * COFACTOR_BUDGET, eliminate_outputs(partial, context.statistics, 0))
    return partial.reduction()


def fix_unate_outputs(relation: Relation, context: Context) -> Steps[Reduction[Relation]]:
    partial = Partial(relation)
    yield from within(context.effort * UNATE_BUDGET, assign_unate(partial, context.statistics))
    return partial.reduction()
