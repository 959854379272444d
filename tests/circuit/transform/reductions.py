"""Holds a reduction and its way back against brute force, and makes formulas that have gates to find."""

from circuit.dag import Dag
from circuit.formula import FALSE, TRUE, Block, Formula, merged
from circuit.sat.encode import AUX_PLACES, ENCODINGS, clausal
from circuit.verdict import Verdict, Want
from tests.brute import Tables, assert_verdict, truth
from tests.formulas import random_circuit, random_prefix


def gates_of(tables, table):
    """A circuit for a truth table, over just the variables that it depends on."""
    known = {0: FALSE, tables.all: TRUE}

    def build(table, variables):
        if table not in known:
            low, high = (
                build(tables.cofactor(table, variables[0], value), variables[1:]) for value in (0, 1)
            )
            known[table] = tables.dag.ite(variables[0], high, low)
        return known[table]

    return build(table, list(tables.width))


def careless_verdict(rng, formula, want):
    """A right verdict that uses every freedom: random play where safe, and noise where none is wanted."""
    value, variables = truth(formula), formula.variables()
    tables = Tables(formula.dag, [formula.root, *variables])
    good = tables.of(formula.root ^ (not value))
    plays = {v: rng.choice([FALSE, TRUE, *variables]) for v in variables}
    owners = {v: block.exists for block in formula.prefix for v in block.variables}
    if want == Want.MOVE:
        wanted = [v for block in formula.prefix[:1] if block.exists == value for v in block.variables]
    else:
        wanted = formula.variables(value) if want == Want.STRATEGY else []
    for variable in wanted:
        place = variables.index(variable)
        winnable = good
        for later in reversed(variables[place + 1 :]):
            winnable = tables.quantify(owners[later] == value, [later], winnable)
        whim = tables.of(rng.choice([FALSE, *(v for v in variables[:place] if owners[v] != value)]))
        whim ^= rng.choice([0, tables.all])
        low, high = (tables.cofactor(winnable, variable, bit) for bit in (0, 1))
        play = high & (whim | ~low)
        good = play & tables.cofactor(good, variable, 1) | ~play & tables.cofactor(good, variable, 0)
        plays[variable] = gates_of(tables, play)
    return Verdict(value, plays)


def assert_reduces(rng, formula, reduction, want):
    reduced = reduction.formula
    assert reduced.prefix == merged(reduced.prefix)
    assert len(set(reduced.variables())) == len(reduced.variables())
    assert_verdict(formula, reduction.back(careless_verdict(rng, reduced, want)), want)


def encoded_circuit(rng):
    """A small circuit's clauses, at times with some lost, some added, or the variables in any order."""
    while True:
        formula = clausal(random_circuit(rng, 6, 7), rng.choice(ENCODINGS), rng.choice(AUX_PLACES)).formula
        if 0 < len(formula.variables()) <= 13:
            break
    dag, variables = formula.dag, formula.variables()
    clauses = dag.conjuncts(formula.root)
    if rng.random() < 0.4:
        clauses = [clause for clause in clauses if rng.random() < 0.9]
        clauses += [dag.or_(v ^ rng.randrange(2) for v in rng.choices(variables, k=4)) for _ in range(2)]
    prefix = [Block(exists, rng.sample(own, len(own))) for exists, own in formula.prefix]
    return Formula(dag, random_prefix(rng, variables) if rng.random() < 0.1 else prefix, dag.and_(clauses))


def layered_cnf(rng, variables=11):
    """Clauses whose truth is seldom plain at a glance: each has two existential literals or more."""
    dag = Dag()
    inputs = [dag.variable(str(i + 1)) for i in range(rng.randint(5, variables))]
    prefix = random_prefix(rng, inputs, rng.choice([2, 2, 3, 4, 5]))
    formula = Formula(dag, prefix, TRUE)
    if not prefix[-1].exists:
        formula = formula.negated()
    own, other = formula.variables(True), formula.variables(False)
    clauses = []
    for _ in range(rng.randint(len(own), 5 * len(own))):
        chosen = rng.sample(own, min(len(own), rng.choice([2, 2, 3]))) + rng.choices(
            other, k=rng.randrange(3)
        )
        clauses.append(dag.or_(v ^ rng.randrange(2) for v in chosen))
    return formula._replace(root=dag.and_(clauses))


def cnf_of(prefix, clauses):
    """From a prefix such as "a 1 2, e 3" and lists of DIMACS literals."""
    dag, blocks = Dag(), [block.split() for block in prefix.split(",")]
    variables = {int(name): dag.variable(name) for block in blocks for name in block[1:]}
    root = dag.and_([dag.or_(variables[abs(n)] ^ (n < 0) for n in clause) for clause in clauses])
    return Formula(
        dag, [Block(kind == "e", [variables[int(n)] for n in names]) for kind, *names in blocks], root
    )
