"""Preprocessing for another solver: one fixed chain of steps that keeps only the truth value."""

from collections import Counter

from circuit.formula import Formula
from circuit.steps import at_once
from circuit.transform.clauses.simplify import preprocess_clauses
from circuit.transform.gates.recover import recover_gates
from circuit.transform.gates.simplify import preprocess_circuit
from circuit.transform.rewriting.minimize import minimize_matrix
from circuit.transform.symmetry.simplify import preprocess_symmetries
from circuit.verdict import Want

FEWEST_OBJECTS = 4  # smaller symmetries are seldom worth their constraints
SYMMETRY_EFFORT = 4


def preprocess_for_export(formula: Formula, as_clauses: bool) -> Formula:
    formula = at_once(preprocess_symmetries)(
        formula, Want.VALUE, effort=SYMMETRY_EFFORT, inner=False, fewest_objects=FEWEST_OBJECTS
    ).formula
    if as_clauses:
        return preprocess_clauses(formula, Want.VALUE).formula
    formula = preprocess_circuit(recover_gates(formula, Want.VALUE).formula, Want.VALUE).formula
    return at_once(minimize_matrix)(formula, Counter()).formula
