"""The brute-force evaluator that everything is held against. It only reads the DAG."""

from itertools import product

from circuit.formula import AND, CONST, EXISTS, ITE, VAR, XOR
from circuit.verdict import Want


class Tables:
    """Truth tables over all variables of some literals, each an integer with one bit an assignment."""

    def __init__(self, dag, literals):
        self.dag = dag
        variables = dag.support(literals)
        assert len(variables) <= 24, "too large for brute force"
        self.width = {v: 1 << i for i, v in enumerate(variables)}
        rows = 1 << len(variables)
        self.all = (1 << rows) - 1
        self.columns = {}
        for variable, width in self.width.items():
            column, length = ((1 << width) - 1) << width, 2 * width
            while length < rows:
                column, length = column | column << length, 2 * length
            self.columns[variable] = column

    def cofactor(self, table, variable, value):
        if variable not in self.width:
            return table
        width, column = self.width[variable], self.columns[variable]
        half = (table & column) >> width if value else table & ~column
        return half | half << width

    def quantify(self, exists, variables, table):
        for variable in variables:
            low, high = (self.cofactor(table, variable, value) for value in (0, 1))
            table = low | high if exists else low & high
        return table

    def of(self, root, bindings=None):
        tables = {}
        for node in self.dag.cone([root]):
            kind, edges = self.dag.kind(node), self.dag.inputs(node)
            inputs = [tables[edge & ~1] ^ (self.all if edge & 1 else 0) for edge in edges]
            if kind == CONST:
                table = 0
            elif kind == VAR:
                table = (bindings or {}).get(node, self.columns[node])
            elif kind == AND:
                table = self.all
                for each in inputs:
                    table &= each
            elif kind == XOR:
                table = inputs[0] ^ inputs[1]
            elif kind == ITE:
                table = inputs[0] & inputs[1] | ~inputs[0] & inputs[2]
            else:
                assert kind == EXISTS
                table = self.quantify(True, edges[1:], inputs[0])
            tables[node] = table
        return tables[root & ~1] ^ (self.all if root & 1 else 0)


def truth(formula, fixed=None):
    """The formula's value, with some variables of its prefix fixed."""
    tables = Tables(formula.dag, [formula.root])
    table = tables.of(formula.root)
    for variable, value in (fixed or {}).items():
        table = tables.cofactor(table, variable, value)
    for exists, variables in reversed(formula.prefix):
        table = tables.quantify(exists, variables, table)
    assert table in (0, tables.all), "the formula is not closed"
    return table != 0


def winning_moves(formula):
    exists, variables = formula.prefix[0]
    moves = (dict(zip(variables, row, strict=True)) for row in product([False, True], repeat=len(variables)))
    return [move for move in moves if truth(formula, move) == exists]


def assert_strategy_wins(formula, verdict):
    dag, earlier, functions = formula.dag, set(), {}
    for exists, variables in formula.prefix:
        if exists != verdict.value:
            earlier.update(variables)
            continue
        for variable in variables:
            functions[variable] = verdict.plays.get(variable, 0)
            assert set(dag.support([functions[variable]])) <= earlier, "a function looks ahead"
    tables = Tables(dag, [formula.root, *functions.values()])
    played = tables.of(formula.root, {v: tables.of(function) for v, function in functions.items()})
    assert played == (tables.all if verdict.value else 0), "the strategy loses a play"


def assert_verdict(formula, verdict, want):
    """The verdict is right, and so is as much of its plays as was wanted."""
    assert verdict.value == truth(formula)
    if want >= Want.MOVE and (move := verdict.move(formula)) is not None:
        assert truth(formula, move) == verdict.value, "the move loses"
    if want == Want.STRATEGY:
        assert_strategy_wins(formula, verdict)


def assert_answers_under_assumptions(rng, solver, formula):
    """Asks an incremental engine one random question about its formula."""
    owner, outermost = formula.prefix[0]
    assumed = [v ^ rng.randrange(2) for v in outermost if rng.random() < 0.5]
    fixed = {literal & ~1: not literal & 1 for literal in assumed}
    solver.assume(assumed)
    verdict = solver.run()
    assert verdict.value == truth(formula, fixed)
    if verdict.value == owner:
        move = verdict.move(formula)
        assert fixed.items() <= move.items()
        assert truth(formula, move) == owner
    else:
        assert set(solver.failed) <= set(assumed)
        assert truth(formula, {literal & ~1: not literal & 1 for literal in solver.failed}) != owner
