"""Random formulas with certificates that have steps, made by the solver's own transformations."""

from collections import Counter
from unittest.mock import patch

from circuit.claims import claims_of
from circuit.quantifiers.rename import distinct_names
from circuit.steps import completed
from circuit.transform.gates.expand import expand_player
from circuit.transform.gates.recover import recover_gates
from circuit.transform.gates.simplify import preprocess_circuit
from circuit.transform.symmetry.simplify import preprocess_symmetries
from circuit.verdict import Reduction, Want
from engines.registry import engine_class
from engines.settings import Settings
from qcir.formats.qcert import write_qcert
from tests.circuit.transform.symmetry.symmetric import symmetric_formula
from tests.formulas import random_prenex

WANT = Want.STRATEGY
STEPS = {
    "symmetry": lambda formula: completed(preprocess_symmetries(formula, WANT, claims=True)),
    "expanded": lambda formula: completed(expand_player(formula, WANT, Counter(), 1, claims=True)),
    "recovered": lambda formula: recover_gates(formula, WANT),
    "simplified": lambda formula: preprocess_circuit(formula, WANT),
}
CHAINS = ["symmetry recovered simplified", "symmetry expanded", "symmetry symmetry", "expanded symmetry"]


def solved_by_steps(rng):
    if rng.random() < 0.6:
        formula, chain = symmetric_formula(rng), rng.choice(CHAINS)
    else:
        formula = random_prenex(rng, 11, rng.randint(3, 6))
        chain = rng.choice(["expanded", "recovered simplified expanded"])
    formula.dag.names.update(distinct_names(formula))
    reduction = Reduction(formula)
    for step in chain.split():
        reduction = reduction.then(STEPS[step])
    verdict = engine_class("selection")(reduction.formula, Settings(WANT)).run()
    with patch("circuit.transform.symmetry.breaking.wins_at_a_glance", return_value=False):
        return formula, reduction.back(verdict)


def with_steps(rng):
    formula, verdict = solved_by_steps(rng)
    while not claims_of(verdict):
        formula, verdict = solved_by_steps(rng)
    return formula, write_qcert(formula, verdict), verdict
