"""Quantifier elimination from the inside, on one BDD. Quantifiers may stand anywhere in the circuit."""

from circuit.formula import FALSE, TRUE, Formula
from circuit.symbolic import Evaluator
from circuit.verdict import Verdict, Want
from engines.bdd.kernel import satisfying_functions
from engines.contract import Steps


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
