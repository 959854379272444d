"""Skolem functions from one BDD of the relation. Inputs and outputs may stand anywhere in its order."""

from collections.abc import Iterator
from contextlib import suppress

from circuit.bdd.interleaving import interleaved_order
from circuit.bdd.manager import MOST_VARIABLES
from circuit.bdd.symbolic import Evaluator, Overflow
from circuit.formula import TRUE
from circuit.relation import Relation
from circuit.steps import Steps
from circuit.verdict import UNKNOWN, Verdict
from engines.bdd.eliminate import FEW_VARIABLES, FIRST_LOOK, LIMITS, skolem_functions
from engines.bdd.method import AFTER_OVERFLOW
from engines.contract import Work

STEPS_PER_NODE = 4  # for its gates


class RelationBdd(Work[Relation]):
    def search(self) -> Steps[Verdict]:
        relation = self.problem.isolated()
        for evaluator in evaluators(relation):
            self.statistics["variable orders"] += 1
            yield relation.size
            with suppress(Overflow):
                return (yield from answer(relation, evaluator))
            self.promise *= AFTER_OVERFLOW**0.5
        return UNKNOWN


def evaluators(relation: Relation) -> Iterator[Evaluator]:
    dag, variables = relation.dag, len(relation.dag.support([relation.root]))
    if variables > MOST_VARIABLES:
        return
    order = interleaved_order(dag, relation.root)
    yield Evaluator(dag, order[::-1], FIRST_LOOK)
    yield Evaluator(dag, order, FIRST_LOOK)
    for limit in LIMITS[: 2 if variables <= FEW_VARIABLES else 1]:
        yield Evaluator(dag, order[::-1], limit, groups={})


def answer(relation: Relation, evaluator: Evaluator) -> Steps[Verdict]:
    goal = yield from evaluator.evaluate(relation.root)
    outputs = [output for output in relation.outputs if output in evaluator.levels]
    domain = None
    if relation.wants_domain:
        evaluator.bdd.bind([evaluator.levels[output] for output in outputs])
        domain = evaluator.as_gate((yield from evaluator.conjoin(TRUE, goal, quantify=True)))
    functions = skolem_functions(evaluator, goal, outputs)
    yield STEPS_PER_NODE * len(relation.dag)
    return relation.answered(functions, domain)
