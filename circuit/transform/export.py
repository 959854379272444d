"""Preprocessing for another solver, which keeps only the truth value. Each budget is linear in the input.

Some CNFs collapse once their gates are recovered, and others lose by it. Breaking a symmetry makes some
formulas easy, and buries others under its constraints. So each way is tried, and the results are compared.
"""

from collections import Counter

from circuit.formula import FALSE, TRUE, Formula
from circuit.sat.solver import CircuitSat
from circuit.steps import Steps, at_once, completed, within
from circuit.transform.clauses.ground import ground
from circuit.transform.clauses.simplify import preprocess_clauses
from circuit.transform.gates.recover import recover_gates
from circuit.transform.gates.simplify import preprocess_circuit
from circuit.transform.rewriting.minimize import minimize_matrix
from circuit.transform.symmetry.simplify import preprocess_symmetries
from circuit.verdict import Want

FEWEST_OBJECTS = 4  # smaller symmetries are seldom worth their constraints
SYMMETRY_EFFORT = 4
SYMMETRY_GROWTH = 2  # how many times as large those may make a formula, beside `SMALL` edges
SMALL = 30_000
CIRCUIT_GROWTH = 1.5  # a larger circuit is not turned into clauses
ALIKE = 0.95  # nor is one that keeps this much of the size, and all universal variables
GROUND_EFFORT = 6
SAT_BUDGET = 3_000_000  # steps, beside those for each edge
SAT_STEPS_PER_EDGE = 2


def preprocess_for_export(formula: Formula, as_clauses: bool) -> Formula:
    if not as_clauses:
        return at_once(minimize_matrix)(as_circuit(without_symmetries(formula)), Counter()).formula
    best = as_best_clauses(formula)
    if best.root > TRUE and (value := by_sat(best)) is not None:
        return Formula(formula.dag, [], TRUE if value else FALSE)
    if best.root > TRUE and (broken := without_symmetries(formula)) is not formula:
        broken = preprocess_clauses(broken, Want.VALUE).formula
        if broken.size <= SYMMETRY_GROWTH * best.size + SMALL:
            return broken
    return best


def without_symmetries(formula: Formula) -> Formula:
    return at_once(preprocess_symmetries)(
        formula, Want.VALUE, effort=SYMMETRY_EFFORT, inner=False, fewest_objects=FEWEST_OBJECTS
    ).formula


def as_circuit(formula: Formula) -> Formula:
    return preprocess_circuit(recover_gates(formula, Want.VALUE).formula, Want.VALUE).formula


def as_best_clauses(formula: Formula) -> Formula:
    """Fewer universal variables count for more than any size."""
    circuit = as_circuit(formula)
    is_alike = circuit.size > ALIKE * formula.size and universals(circuit) == universals(formula)
    if is_alike or circuit.size > CIRCUIT_GROWTH * formula.size:
        return preprocess_clauses(formula, Want.VALUE).formula
    by_gates = preprocess_clauses(circuit, Want.VALUE).formula
    if by_gates.root <= TRUE:
        return by_gates
    direct = preprocess_clauses(formula, Want.VALUE).formula
    return min(direct, by_gates, key=lambda result: (universals(result), result.size))


def universals(formula: Formula) -> int:
    return len(formula.variables(exists=False))


def by_sat(formula: Formula) -> bool | None:
    """The value, if expansion leaves a SAT problem and that is easy."""
    dag, prefix, root = grounded = completed(ground(formula, Want.VALUE, Counter(), GROUND_EFFORT)).formula
    if not all(block.exists for block in prefix):
        return None
    solver, answers = CircuitSat(dag, "cadical"), []
    solver.require(root)

    def search() -> Steps[None]:
        answers.append((yield from solver.search()))

    completed(within(SAT_BUDGET + SAT_STEPS_PER_EDGE * grounded.size, search()))
    return answers[0] if answers else None
