"""Outputs that the relation defines, by the techniques for ∀∃ formulas that leave universals alone."""

from collections import Counter

from circuit.formula import TRUE, Formula
from circuit.steps import Steps
from circuit.transform.gates.kernel import Survey
from circuit.transform.gates.recover import recover_gates_in_steps
from circuit.transform.relations.partial import Partial
from circuit.transform.semantic.simplify import preprocess_definitions
from circuit.verdict import Reduction, Verdict, Want


def define_by_patterns(partial: Partial, statistics: Counter[str]) -> Steps[None]:
    formula = partial.rest().formula()
    take(partial, (yield from recover_gates_in_steps(formula, Want.STRATEGY, statistics)))


def define_by_meaning(partial: Partial, statistics: Counter[str]) -> Steps[None]:
    formula = partial.rest().formula()
    take(partial, (yield from preprocess_definitions(formula, Want.STRATEGY, statistics)))


def take(partial: Partial, reduction: Reduction[Formula]) -> None:
    """The way back, applied to the open outputs themselves, tells what was chosen for the others."""
    kept = {output: output for output in reduction.formula.variables(exists=True)}
    plays = reduction.back(Verdict(True, kept)).plays
    partial.choices |= {output: gate for output, gate in plays.items() if output not in kept}
    partial.root = reduction.formula.root


def assign_pure(partial: Partial, statistics: Counter[str]) -> Steps[None]:
    """Units too. Only outputs are assigned."""
    while partial.root > TRUE:
        outputs, survey = set(partial.open_outputs()), Survey(partial.rest().formula())
        literals = [*survey.pure_literals(), *partial.dag.conjuncts(partial.root)]
        choices = {literal & ~1: TRUE ^ literal & 1 for literal in literals if literal & ~1 in outputs}
        yield 20 + survey.size // 4
        if not choices:
            return
        statistics["pure outputs"] += len(choices)
        partial.choose(choices)
