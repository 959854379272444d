"""A literal that is a conjunct of its scope is set true; one of the opponent's, at the root, false."""

from circuit.formula import FALSE, TRUE, Formula
from circuit.transform.gates.choices import Rewrite
from circuit.transform.gates.kernel import Survey

BUDGET = 100_000  # steps


def assign_units(formula: Formula, survey: Survey) -> Rewrite:
    dag, steps = formula.dag, 0
    choices: dict[int, int] = {}
    for exists in (True, False):
        conjuncts = set(dag.conjuncts(formula.root ^ (not exists)))
        opposing = formula.variables(not exists)
        choices |= {v: FALSE ^ sign for v in opposing for sign in (0, 1) if v ^ sign in conjuncts}
    for scope, _, variables in survey.scopes():
        conjuncts = set(dag.conjuncts(scope))
        choices |= {v: TRUE ^ sign for v in variables for sign in (0, 1) if v ^ sign in conjuncts}
        steps += 2 + len(conjuncts) // 8
        if steps > BUDGET:
            break
    return Rewrite(choices, choices, steps)
