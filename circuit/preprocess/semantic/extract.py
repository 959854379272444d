"""Replaces an existential variable whose conjuncts leave it no choice.

Take the conjuncts that hold it and otherwise only earlier variables. If they cannot be satisfied with both of
its values, given the other conjuncts over those variables, then it is true just where they allow that. This
is Padoa's test on a neighbourhood, with a cofactor as the interpolant (compare Slivovsky's semantic gate
extraction). The matrix implies each such definition, so all can be put in at once.
"""

from collections import Counter

from circuit.formula import FALSE, TRUE, Formula
from circuit.preprocess.gates.choices import with_choices
from circuit.sat import CircuitSat
from circuit.steps import Steps, within
from circuit.verdict import Reduction, Want

CONFLICTS = 200
MOST_CONJUNCTS = 1000  # of one variable
LARGEST_CONTEXT = 2000  # conjuncts looked at


class Conjuncts:
    """The root's conjuncts, each filed under its last variable in some order."""

    def __init__(self, formula: Formula, order: list[int]) -> None:
        self.dag, self.rank = formula.dag, {variable: at for at, variable in enumerate(order)}
        self.support: dict[int, list[int]] = {}
        self.ending: dict[int, list[int]] = {variable: [] for variable in order}

    def add(self, conjunct: int) -> int:
        support = self.support[conjunct] = self.dag.support([conjunct])
        self.ending[max(support, key=self.rank.__getitem__)].append(conjunct)
        return 2 + self.dag.size([conjunct]) // 16

    def context(self, variable: int) -> list[int]:
        """Conjuncts over nothing but the variables that this one's own conjuncts hold besides it."""
        inputs = {v for conjunct in self.ending[variable] for v in self.support[conjunct]} - {variable}
        near = [c for v in sorted(inputs) for c in self.ending[v][:LARGEST_CONTEXT]][:LARGEST_CONTEXT]
        return [conjunct for conjunct in near if inputs.issuperset(self.support[conjunct])]

    def definition(self, variable: int) -> Steps[tuple[int, list[int]] | None]:
        """The variable's function, and the conjuncts that it makes true."""
        dag, own = self.dag, self.ending[variable]
        if not 1 <= len(own) <= MOST_CONJUNCTS:
            return None
        sides = [dag.substitute(own, {variable: value}) for value in (FALSE, TRUE)]
        yield 5 + (size := dag.size(own)) // 8
        if any(set(side) == {TRUE} for side in sides) and len(own) > 1:
            return None
        solver, context = CircuitSat(dag), self.context(variable)
        for conjunct in context:
            solver.require(conjunct)
        both = solver.solve([part for side in sides for part in side if part != TRUE], CONFLICTS)
        yield 60 + size + dag.size(context) + (5 * CONFLICTS if both is None else 0)
        if both is not False:
            return None
        core = set(solver.core())
        value = min((FALSE, TRUE), key=lambda value: dag.size(core.intersection(sides[value])))
        pairs = zip(own, sides[value], sides[value ^ 1], strict=True)
        satisfied = [conjunct for conjunct, part, other in pairs if part in core and other == TRUE]
        return dag.and_(core.intersection(sides[value])) ^ value ^ 1, satisfied


def extract_definitions(
    formula: Formula, want: Want, statistics: Counter[str], backward: bool, budget: float
) -> Steps[Reduction]:
    """Within a block, a variable is defined by those listed before it, or else by those after it."""
    dag, roots = formula.dag, formula.dag.conjuncts(formula.root)
    blocks = [block.variables[:: -1 if backward else 1] for block in formula.prefix]
    candidates = [
        v for block, own in zip(formula.prefix[1:], blocks[1:], strict=True) if block.exists for v in own
    ]
    conjuncts = Conjuncts(formula, [variable for block in blocks for variable in block])
    functions: dict[int, int] = {}
    satisfied: set[int] = set()

    def search() -> Steps[None]:
        for conjunct in roots:
            yield conjuncts.add(conjunct)
        for variable in candidates:
            if found := (yield from conjuncts.definition(variable)):
                functions[variable] = found[0]
                satisfied.update(found[1])

    if candidates and formula.root > TRUE:
        yield from within(budget, search())
    if not functions:
        return Reduction(formula)
    statistics["extracted definitions"] += len(functions)
    choices = dag.compose(functions)
    root = dag.and_(dag.substitute([conjunct for conjunct in roots if conjunct not in satisfied], choices))
    return with_choices(formula, want, root, choices)
