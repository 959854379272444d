"""Preprocessing of prenex formulas. Each entry returns a formula in the same DAG, and the way back.

That is the very same formula if nothing was found. `effort` multiplies an entry's budgets.
"""

from circuit.transform.clauses.simplify import preprocess_clauses, preprocess_clauses_in_steps
from circuit.transform.gates.expand import expand_blocks, expand_blocks_in_steps
from circuit.transform.gates.recover import recover_gates, recover_gates_in_steps
from circuit.transform.gates.simplify import preprocess_circuit, preprocess_circuit_in_steps

__all__ = [
    "expand_blocks",
    "expand_blocks_in_steps",
    "preprocess_circuit",
    "preprocess_circuit_in_steps",
    "preprocess_clauses",
    "preprocess_clauses_in_steps",
    "recover_gates",
    "recover_gates_in_steps",
]
