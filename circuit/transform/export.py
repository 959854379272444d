"""Preprocessing for another solver: one fixed chain of steps that keeps only the truth value."""

from collections import Counter

from circuit.formula import Formula
from circuit.steps import completed
from circuit.transform.clauses.simplify import preprocess_clauses
from circuit.transform.gates.recover import recover_gates
from circuit.transform.gates.simplify import preprocess_circuit
from circuit.transform.symmetry.simplify import OBJECTS, preprocess_symmetries
from circuit.verdict import Want

FEWEST_OBJECTS = 4  # smaller symmetries are seldom worth their constraints
SYMMETRY_EFFORT = 4


def preprocess_for_export(formula: Formula, as_clauses: bool) -> Formula:
    counts = Counter[str]()
    broken = completed(
        preprocess_symmetries(formula, Want.VALUE, counts, effort=SYMMETRY_EFFORT, inner=False)
    )
    if counts[OBJECTS] >= FEWEST_OBJECTS:
        formula = broken.formula
    if as_clauses:
        return preprocess_clauses(formula, Want.VALUE).formula
    return preprocess_circuit(recover_gates(formula, Want.VALUE).formula, Want.VALUE).formula
