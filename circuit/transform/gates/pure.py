"""A variable that occurs in one polarity only takes the value that its owner likes."""

from circuit.formula import TRUE, Formula
from circuit.transform.gates.choices import Rewrite
from circuit.transform.gates.kernel import Survey


def assign_pure(formula: Formula, survey: Survey) -> Rewrite:
    choices = {literal & ~1: TRUE ^ (literal & 1) for literal in survey.pure_literals()}
    return Rewrite(choices, choices, steps=len(choices))
