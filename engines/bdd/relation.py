"""Skolem functions from one BDD of the relation. Inputs and outputs may stand anywhere in its order."""

from contextlib import suppress
from typing import NamedTuple

from circuit.bdd.interleaving import interleaved_order
from circuit.bdd.manager import MOST_VARIABLES
from circuit.bdd.symbolic import Evaluator, Overflow
from circuit.formula import TRUE
from circuit.relation import Functions, Relation
from circuit.steps import Steps
from circuit.verdict import UNKNOWN, Verdict
from engines.bdd.eliminate import FEW_VARIABLES, FIRST_LOOK, LIMITS, skolem_functions
from engines.bdd.method import AFTER_OVERFLOW
from engines.contract import Work

STEPS_PER_NODE = 4  # for its gates
CERTAIN = 10  # the promise once it has an answer


class Found(NamedTuple):
    verdict: Verdict
    nodes: int

    def size(self) -> int:
        found: Functions = self.verdict.evidence
        return found.dag.size(found.outputs if found.domain is None else [found.domain])


class RelationBdd(Work[Relation]):
    def search(self) -> Steps[Verdict]:
        dag, root = self.problem.dag, self.problem.root
        if len(dag.support([root])) > MOST_VARIABLES:
            return UNKNOWN
        order = interleaved_order(dag, root)
        yield self.problem.size
        for plain in (order[::-1], order):
            with suppress(Overflow):
                return (yield from self.smallest(plain))
            self.promise *= AFTER_OVERFLOW**0.5
        for limit in LIMITS[: 2 if len(order) <= FEW_VARIABLES else 1]:
            with suppress(Overflow):
                return (yield from self.answer(order[::-1], limit, reorder=True)).verdict
            self.promise *= AFTER_OVERFLOW**0.5
        return UNKNOWN

    def smallest(self, order: list[int]) -> Steps[Verdict]:
        """Where one order is cheap, so are those near it, and their circuits differ several times in size."""
        best = yield from self.answer(order, FIRST_LOOK)
        self.promise, limit, outputs = CERTAIN, 2 * best.nodes, set(self.problem.outputs)
        for other in (delayed(order, outputs), order[::-1], delayed(order[::-1], outputs)):
            with suppress(Overflow):
                best = min(best, (yield from self.answer(other, limit)), key=Found.size)
        return best.verdict

    def answer(self, order: list[int], limit: int, reorder: bool = False) -> Steps[Found]:
        self.statistics["variable orders"] += 1
        given, relation = self.problem, self.problem.isolated()
        ours = dict(zip(given.inputs + given.outputs, relation.inputs + relation.outputs, strict=True))
        evaluator = Evaluator(relation.dag, [ours[v] for v in order], limit, {} if reorder else None)
        goal = yield from evaluator.evaluate(relation.root)
        outputs, domain = [output for output in relation.outputs if output in evaluator.levels], None
        if relation.wants_domain:
            evaluator.bdd.bind([evaluator.levels[output] for output in outputs])
            domain = evaluator.as_gate((yield from evaluator.conjoin(TRUE, goal, quantify=True)))
        functions = skolem_functions(evaluator, goal, outputs)
        yield STEPS_PER_NODE * len(relation.dag)
        return Found(relation.answered(functions, domain), evaluator.bdd.live)


def delayed(order: list[int], outputs: set[int]) -> list[int]:
    """Each output comes after the inputs that follow it, so that its function need not look ahead."""
    result: list[int] = []
    waiting: list[int] = []
    for variable in order:
        if variable in outputs:
            result += waiting
            waiting = [variable]
        else:
            result.append(variable)
    return result + waiting
