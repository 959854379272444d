"""Turns the clauses that define existential variables back into gates, which a BDD takes far better."""

from collections import Counter, defaultdict

from circuit.dag import Dag
from circuit.formula import AND, VAR
from circuit.sat.solver import CircuitSat

GLANCE = 100  # conflicts


def without_definitions(dag: Dag, variables: list[int], goal: int) -> int:
    """A goal that some values of the variables satisfy exactly where some satisfy this one."""
    clauses = [clause_of(dag, conjunct) for conjunct in dag.conjuncts(goal)]
    if not all(dag.kind(literal) == VAR for clause in clauses for literal in clause):
        return goal
    place = {literal: i for i, v in enumerate(variables) for literal in (v, v ^ 1)}
    forcing = defaultdict(list)  # for a literal, what is left to falsify in each clause that ends with it
    rest, elsewhere = [], Counter[int]()
    for clause in clauses:
        *others, last = sorted(clause, key=lambda literal: place.get(literal, -1))
        elsewhere.update(others)
        if last in place:
            forcing[last].append(dag.or_(others) ^ 1)
        else:
            rest.append(dag.or_(clause))
    sat, gates = CircuitSat(dag), {}
    for v in variables:
        true, false = dag.or_(forcing[v]), dag.or_(forcing[v ^ 1])
        if not elsewhere[v] or sat.solve([true ^ 1, false ^ 1], GLANCE) is False:
            gates[v] = true
        elif not elsewhere[v ^ 1]:
            gates[v] = false ^ 1
        if v in gates:
            rest.append(dag.and2(true, false) ^ 1)
        else:
            rest += [dag.or2(x, reason ^ 1) for x in (v, v ^ 1) for reason in forcing[x]]
    return dag.substitute([dag.and_(rest)], dag.compose(gates))[0]


def clause_of(dag: Dag, conjunct: int) -> list[int]:
    return [literal ^ 1 for literal in dag.inputs(conjunct)] if dag.kind(conjunct) == AND else [conjunct]
