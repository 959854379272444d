"""A circuit for truth tables that is found at once and is small, though seldom the smallest."""

from functools import cache
from random import Random

from circuit.dag import Dag
from circuit.formula import FALSE, TRUE
from circuit.steps import completed
from circuit.transform.rewriting.minimize import minimize_functions
from qcir.problems.specification import Specification
from qcir.problems.synthesis import Chain, as_chain, checked

BUDGET = 30_000  # steps


def estimate(specification: Specification, has_xor: bool, seed: int) -> list[Chain]:
    """Each seed splits the tables in another order, and odd ones by XOR where that is a gate."""
    dag, rng = Dag(), Random(seed)
    inputs = [dag.variable() for _ in range(specification.inputs)]
    order = rng.sample(range(len(inputs)), len(inputs)) if seed > 1 else list(range(len(inputs)))
    rows = 1 << len(inputs)
    # For each input, the rows in which it is false.
    lows = [((1 << rows) - 1) // ((1 << (1 << i)) + 1) for i in range(len(inputs))]

    @cache
    def gate_for(table: int, care: int, level: int, by_xor: bool) -> int:
        """All of the table's rows that matter have 0 for the inputs before that level."""
        if table in (0, care):
            return TRUE if table else FALSE
        low, shift, variable = lows[order[level]], 1 << order[level], inputs[order[level]]
        table0, care0, table1, care1 = table & low, care & low, table >> shift & low, care >> shift & low
        if not (table0 ^ table1) & care0 & care1:
            return gate_for(table0 | table1, care0 | care1, level + 1, by_xor)
        if (table0 ^ table1) & care0 & care1 == care0 & care1:
            return dag.xor(variable, gate_for(table0 | care1 ^ table1, care0 | care1, level + 1, by_xor))
        if by_xor and care0 == care1:
            change = gate_for(table0 ^ table1, care0, level + 1, by_xor)
            return dag.xor(gate_for(table0, care0, level + 1, by_xor), dag.and2(variable, change))
        then = gate_for(table1, care1, level + 1, by_xor)
        return dag.ite(variable, then, gate_for(table0, care0, level + 1, by_xor))

    pairs = list(zip(specification.tables, specification.cares, strict=True))
    roots = [gate_for(table, care, 0, has_xor and seed % 2 == 1) for table, care in pairs]
    functions, everywhere = {dag.variable(): root for root in roots}, (1 << rows) - 1
    relation = dag.and_(
        dag.or2(gate_for(care, everywhere, 0, False) ^ 1, dag.xor(output, root) ^ 1)
        for (output, root), (_, care) in zip(functions.items(), pairs, strict=True)
    )
    small = list(completed(minimize_functions(dag, functions, relation, BUDGET)).values())
    return [checked(as_chain(dag, inputs, each, has_xor), specification) for each in (small, roots)]
