"""Replaces a variable whose conjuncts leave its owner no choice.

Take the conjuncts of its scope that hold it and otherwise only settled variables. If they cannot be satisfied
with both of its values, given the other conjuncts on those variables, then it is true just where they allow
that. This is Padoa's test on a neighbourhood, with a cofactor as the interpolant (compare Slivovsky's
semantic gate extraction). The scope implies each such definition, so all can be put in at once.

A variable is settled once it is defined. Where none can be, the next in the prefix is taken as an input.
"""

from collections import Counter
from itertools import islice

from circuit.dag import Dag
from circuit.formula import FALSE, TRUE, Formula
from circuit.sat.solver import CircuitSat
from circuit.steps import Steps, within
from circuit.transform.gates.choices import with_choices
from circuit.transform.gates.kernel import Survey
from circuit.transform.gates.recover import levels_of
from circuit.verdict import Reduction, Want

CONFLICTS = 2000
STEPS_PER_CONFLICT = 10
MOST_CONJUNCTS = 4000  # of one variable
LONGEST_SCAN = 10_000  # occurrences, for its context
LEAST_CONTEXT = 1000  # edges that a conjunct of the context may have more than the variable's own together
MOST_GROWTH = 32  # edges; a cofactor of a large gate is no better than the variable


class Scope:
    """A conjunction, and the search for definitions in it."""

    def __init__(self, dag: Dag, literal: int) -> None:
        self.dag, self.conjuncts = dag, dag.conjuncts(literal)
        self.support: dict[int, list[int]] = {}
        self.size: dict[int, int] = {}
        self.unsettled: dict[int, set[int]] = {}  # by conjunct
        self.occurrences: dict[int, list[int]] = {}  # of the unsettled variables
        self.bearing: dict[int, list[int]] = {}  # by variable: the conjuncts of which it is settled last
        self.settled: dict[int, list[int]] = {}  # by variable: its conjuncts that have only settled variables
        self.touched: dict[int, None] = {}  # variables that were not tried since a conjunct came to bear
        self.functions: dict[int, int] = {}
        self.satisfied: set[int] = set()  # conjuncts that the functions make true

    def search(self, definable: list[int], levels: dict[int, int]) -> Steps[None]:
        for conjunct in self.conjuncts:
            self.support[conjunct] = self.dag.support([conjunct])
            self.unsettled[conjunct] = set(self.support[conjunct])
            for variable in self.support[conjunct]:
                self.occurrences.setdefault(variable, []).append(conjunct)
            self.look_at(conjunct)
            self.size[conjunct] = self.dag.size([conjunct])
            yield 3 + self.size[conjunct] // 4
        waiting: dict[int, list[int]] = {}
        for variable in definable:
            waiting.setdefault(levels[variable], []).append(variable)
        given = sorted(self.occurrences.keys() - definable, key=lambda v: (-levels[v], -v))
        for level, variables in sorted(waiting.items()):
            while given and levels[given[-1]] <= level:
                yield self.settle(given.pop())
            self.touched, own = dict.fromkeys(variables), set(variables)
            for variable in variables:
                while self.touched:
                    batch, self.touched = self.touched, {}
                    for candidate in batch:
                        if candidate in own and (yield from self.define(candidate)):
                            yield self.settle(candidate)
                yield self.settle(variable)

    def settle(self, variable: int) -> int:
        conjuncts = self.occurrences.pop(variable, [])
        for conjunct in conjuncts:
            self.unsettled[conjunct].remove(variable)
            self.look_at(conjunct)
        return 1 + len(conjuncts) // 2

    def look_at(self, conjunct: int) -> None:
        if len(self.unsettled[conjunct]) == 1:
            [variable] = self.unsettled[conjunct]
            self.bearing.setdefault(variable, []).append(conjunct)
            self.touched[variable] = None
        elif not self.unsettled[conjunct]:
            for variable in self.support[conjunct]:
                self.settled.setdefault(variable, []).append(conjunct)

    def context(self, variable: int, largest: int) -> Steps[list[int]]:
        """Settled conjuncts that are mostly about the variables that this one's own conjuncts hold."""
        inputs = {v for conjunct in self.bearing[variable] for v in self.support[conjunct]} - {variable}
        near = islice(
            (conjunct for v in sorted(inputs) for conjunct in self.settled.get(v, ())), LONGEST_SCAN
        )
        shared = Counter(near)
        yield len(inputs) // 4 + shared.total() // 8
        return [
            conjunct
            for conjunct, count in shared.items()
            if 2 * count > len(self.support[conjunct]) and self.size[conjunct] <= largest
        ]

    def define(self, variable: int) -> Steps[bool]:
        dag, own = self.dag, self.bearing.get(variable, [])
        if variable not in self.occurrences or not 1 <= len(own) <= MOST_CONJUNCTS:
            return False
        self.touched.pop(variable, None)
        sides = [dag.substitute(own, {variable: value}) for value in (FALSE, TRUE)]
        yield 10 + (size := dag.size(own)) // 8
        if any(set(side) == {TRUE} for side in sides):
            return False
        solver, context = CircuitSat(dag), (yield from self.context(variable, size + LEAST_CONTEXT))
        for conjunct in context:
            solver.require(conjunct)
        both = solver.solve([part for side in sides for part in side if part != TRUE], CONFLICTS)
        yield 100 + 2 * size + dag.size(context) + (CONFLICTS * STEPS_PER_CONFLICT if both is None else 0)
        if both is not False:
            return False
        core = set(solver.core())
        value = min((FALSE, TRUE), key=lambda value: dag.size(core.intersection(sides[value])))
        function = dag.and_(core.intersection(sides[value])) ^ value ^ 1
        parts = zip(own, sides[value], sides[value ^ 1], strict=True)
        satisfied = [conjunct for conjunct, part, other in parts if part in core and other == TRUE]
        if dag.size([function, *set(own).difference(satisfied)]) > size + MOST_GROWTH:
            return False
        self.functions[variable] = function
        self.satisfied.update(satisfied)
        return True


def extract_definitions(
    formula: Formula, want: Want, statistics: Counter[str], budget: float
) -> Steps[Reduction]:
    """For either player. The outermost block is left to the engines' SAT solvers."""
    dag, levels, survey = formula.dag, levels_of(formula), Survey(formula)
    scopes: dict[int, Scope] = {}

    def search() -> Steps[None]:
        yield survey.size // 8 + len(levels) // 4
        for literal, _, variables in survey.scopes():
            definable = [variable for variable in variables if levels[variable]]
            if definable and not survey.is_covered(literal):
                scope = scopes[literal] = Scope(dag, literal)
                yield from scope.search(definable, levels)
                if scope.functions:
                    survey.cover(literal)

    yield from within(budget, search())
    replacements: dict[int, int] = {}
    choices: dict[int, int] = {}
    for literal, scope in scopes.items():
        if scope.functions:
            functions = dag.compose(scope.functions)
            rest = dag.substitute([c for c in scope.conjuncts if c not in scope.satisfied], functions)
            replacements[literal & ~1] = dag.and_(rest) ^ (literal & 1)
            choices |= functions
    if not choices:
        return Reduction(formula)
    statistics["extracted definitions"] += len(choices)
    return with_choices(formula, want, dag.substitute([formula.root], replacements)[0], choices)
