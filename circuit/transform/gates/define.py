"""A variable whose scope equates it with a gate over earlier variables is replaced by that gate."""

from circuit.formula import Formula
from circuit.transform.gates.choices import Rewrite
from circuit.transform.gates.kernel import Conjunction, Survey
from circuit.transform.gates.recover import levels_of

BUDGET = 100_000  # steps


def substitute_defined(formula: Formula, survey: Survey) -> Rewrite:
    levels, steps = levels_of(formula), 0
    replacements: dict[int, int] = {}
    choices: dict[int, int] = {}
    for scope, _, variables in survey.scopes():
        if steps > BUDGET:
            break
        if survey.is_covered(scope):
            continue
        conjunction = Conjunction(formula.dag, scope, variables, levels)
        if conjunction.match(ands=True, ites=True):
            for patient in (True, False):
                conjunction.direct(False, patient, general=False, one_sided=False)
            rest, functions, _ = conjunction.build()
            if functions:
                survey.cover(scope)
                replacements[scope & ~1] = rest ^ (scope & 1)
                choices |= functions
        steps += conjunction.steps
    return Rewrite(replacements, choices, steps)
