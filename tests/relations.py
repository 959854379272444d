"""Seeded random relations, and the brute-force judge of their functions."""

from circuit.dag import Dag
from circuit.relation import Relation
from tests.brute import Tables
from tests.formulas import random_circuit, random_cnf


def random_relation(rng, variables=11):
    """A circuit, clauses, or a circuit's clauses. Most have inputs with no answer."""
    kind = rng.random()
    if kind < 0.3:
        return with_gate_variables(rng, variables)
    formula = random_cnf(rng, variables, 2) if kind < 0.5 else random_circuit(rng, variables, 3 * variables)
    shuffled = rng.sample(formula.variables(), len(formula.variables()))
    cut = rng.randint(0, len(shuffled)) if rng.random() < 0.2 else len(shuffled) // 2
    return Relation(formula.dag, shuffled[:cut], shuffled[cut:], formula.root, rng.random() < 0.5)


def with_gate_variables(rng, variables):
    """Some gates define inputs, which no step may take for definitions."""
    dag = Dag()
    names = [dag.variable(f"v{i}") for i in range(variables)]

    def some(among, count):
        return [v ^ rng.randrange(2) for v in rng.sample(among, count)]

    clauses = [some(names, rng.randint(1, 3)) for _ in range(rng.randint(0, 3))]
    for i in range(variables // 2, variables):
        gate, (a, b) = names[i], some(names[:i], 2)
        if rng.random() < 0.6:
            clauses += [[gate ^ 1, a], [gate ^ 1, b], [gate, a ^ 1, b ^ 1]][: rng.choice([2, 3, 3, 3])]
        else:
            clauses += [[gate ^ s ^ t ^ 1, a ^ s, b ^ t] for s in (0, 1) for t in (0, 1)]
    inputs = [v for i, v in enumerate(names) if rng.random() < (0.7 if i < variables // 2 else 0.15)]
    outputs = [v for v in names if v not in inputs]
    return Relation(dag, inputs, outputs, dag.and_(map(dag.or_, clauses)), rng.random() < 0.5)


def assert_functions(dag, inputs, root, functions, domain=None):
    """`functions` has all the outputs. The root may hold quantifiers."""
    gates = [*functions.values(), domain or 0]
    assert set(dag.support(gates)) <= set(inputs)
    tables = Tables(dag, [root, *gates])
    table = tables.of(root)
    possible = tables.quantify(True, functions, table)
    for output in tables.width.keys() & functions:
        chosen = tables.of(functions[output])
        table = chosen & tables.cofactor(table, output, 1) | ~chosen & tables.cofactor(table, output, 0)
    assert table == possible
    assert domain is None or tables.of(domain) == possible


def assert_answers(relation, verdict):
    dag, inputs, outputs, root, wants_domain = relation
    found = verdict.evidence.over(dag, inputs)
    assert verdict.value is True
    assert found.domain is not None or not wants_domain
    assert_functions(dag, inputs, root, dict(zip(outputs, found.outputs, strict=True)), found.domain)
