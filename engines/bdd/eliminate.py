"""Quantifier elimination from the inside, on one BDD. Quantifiers may stand anywhere in the circuit."""

from collections.abc import Iterator

from circuit.bdd.manager import MOST_VARIABLES
from circuit.bdd.symbolic import Evaluator
from circuit.formula import FALSE, TRUE, Formula
from circuit.steps import Steps
from circuit.verdict import Verdict, Want
from engines.bdd.kernel import satisfying_functions
from engines.bdd.method import Method
from engines.bdd.orders import plain_orders

FIRST_LOOK = 250_000  # nodes: enough for an order that keeps BDDs linear
LIMITS = (1_500_000, 6_000_000, 16_000_000)
FEW_VARIABLES = 400  # with more, only the first limit is tried, and only with reordering


class Elimination(Method):
    def solve(self, formula: Formula) -> Steps[Verdict]:
        return self.first_to_fit(self.evaluators(formula), lambda each: eliminate(formula, each, self.want))

    def evaluators(self, formula: Formula) -> Iterator[Evaluator]:
        dag, variables = formula.dag, len(formula.dag.support([formula.root]))
        if variables > MOST_VARIABLES:
            return
        orders = plain_orders(formula)
        yield from (Evaluator(dag, order, FIRST_LOOK) for order in orders)
        for limit in LIMITS if variables <= FEW_VARIABLES else LIMITS[:1]:
            if variables <= FEW_VARIABLES:
                yield from (Evaluator(dag, order, limit) for order in orders)
            if self.reorder:
                yield Evaluator(dag, orders[-1], limit, groups={})


def eliminate(formula: Formula, evaluator: Evaluator, want: Want) -> Steps[Verdict]:
    if want == Want.STRATEGY:
        return (yield from with_strategy(formula, evaluator))
    first, order = not formula.prefix or formula.prefix[0].exists, evaluator.order
    goal = yield from evaluator.evaluate(formula._replace(prefix=formula.prefix[1:]).closed() ^ (not first))
    return Verdict(first == (goal != FALSE), {order[i]: TRUE for i in evaluator.bdd.true_levels(goal)})


def with_strategy(formula: Formula, evaluator: Evaluator) -> Steps[Verdict]:
    """Each block's goal is kept from before its elimination: the winner plays to make it true."""
    edge = yield from evaluator.evaluate(formula.root)
    goals = evaluator.held = []
    for exists, variables in reversed(formula.prefix):
        goals.append(edge ^ (not exists))
        evaluator.bdd.bind([evaluator.levels[v] for v in variables])
        edge = (yield from evaluator.conjoin(TRUE, goals[-1], quantify=True)) ^ (not exists)
    plays: dict[int, int] = {}
    for (exists, variables), goal in zip(reversed(formula.prefix), goals, strict=True):
        if exists == (edge == TRUE):
            plays |= skolem_functions(evaluator, goal, variables)
            yield len(evaluator.order)
    return Verdict(edge == TRUE, formula.dag.compose(plays))


def skolem_functions(evaluator: Evaluator, goal: int, variables: list[int]) -> dict[int, int]:
    """Functions of the other variables that make the BDD `goal` true wherever it can be."""
    evaluator.bdd.bind([evaluator.levels[v] for v in variables])
    functions = satisfying_functions(evaluator.bdd, goal, evaluator.dag, evaluator.order)
    return {v: functions[evaluator.levels[v]] for v in variables}
