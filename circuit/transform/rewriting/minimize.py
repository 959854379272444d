"""Makes circuits smaller within a budget of steps. The measure is the number of two-input AND gates.

The passes that gain the most for their cost come first, so that any budget is well spent.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

from circuit.bdd.interleaving import interleaved_order
from circuit.dag import Dag
from circuit.formula import FALSE, TRUE, Formula
from circuit.sat.sweep import Sweeper
from circuit.steps import Steps
from circuit.transform.rewriting.kernel import (
    Collapse,
    Extraction,
    Freedom,
    Graph,
    Pass,
    Refactoring,
    Resubstitution,
    Rewriting,
    lowered,
)
from circuit.verdict import Reduction, Verdict

SLICE = 2000  # steps
MATRIX_BUDGET = 200_000  # steps, times the effort
MOST_BDD_INPUTS = 300
SMALLER_RELATION = 2  # times
LEAST_GAIN = 0.01  # of the gates, for another round
ROUND: tuple[Callable[[Graph], Pass], ...] = (
    Resubstitution,
    Refactoring,
    Extraction,
    partial(Rewriting, sideways=True),
    partial(Refactoring, sideways=True),
    partial(Resubstitution, sideways=True),
    Extraction,
    Rewriting,
)


class Sweep(Pass):
    def __init__(self, graph: Graph, budget: float) -> None:
        self.source = graph
        self.sweeper = Sweeper(*graph.parts(), int(budget))

    @property
    def steps(self) -> int:
        return self.sweeper.steps

    def run(self, steps: int) -> bool:
        return self.sweeper.run(steps)

    def result(self) -> Graph:
        while self.sweeper.run(SLICE):
            pass
        return self.source.with_roots([self.sweeper.result(root) for root in self.source.parts()[1]])


class Minimizer:
    """`graph` is the smallest so far, and `left` what remains of the budget."""

    def __init__(self, graph: Graph, budget: float) -> None:
        self.graph, self.left = graph, budget

    def outcome_of(self, work: Pass, share: float = 1) -> Steps[Graph]:
        limit, reported = share * self.left, 0
        while work.run(int(min(SLICE, limit - reported))) and work.steps < limit:
            yield work.steps - reported
            reported = work.steps
        result = work.result()
        yield work.steps - reported
        self.left -= work.steps
        return result

    def apply(self, start: Callable[[Graph], Pass], share: float = 1) -> Steps[None]:
        if self.left > 0 and self.graph.size:
            result = yield from self.outcome_of(start(self.graph), share)
            if result.size <= self.graph.size:
                self.graph = result

    def polish(self, rounds: float = float("inf")) -> Steps[None]:
        before = float("inf")
        while self.graph.size < (1 - LEAST_GAIN) * before and rounds > 0:
            before, rounds = self.graph.size, rounds - 1
            for start in ROUND:
                yield from self.apply(start)

    def collapse(self, share: float, order: Sequence[int] = ()) -> Steps[None]:
        """The BDDs' circuit gets a round of its own before it is compared."""
        if self.left <= 0 or self.graph.inputs > MOST_BDD_INPUTS or not self.graph.size:
            return
        result = yield from self.outcome_of(Collapse(self.graph, order), share)
        if result is self.graph or result.size > 2 * self.graph.size:
            return
        rival = Minimizer(result, self.left)
        if result.size > self.graph.size:
            yield from rival.polish(1)
            self.left = rival.left
            yield from self.polish(1)
        if rival.graph.size < self.graph.size:
            self.graph = rival.graph

    def simplify(self, order: Sequence[int] = ()) -> Steps[None]:
        """Keeps each root's function. A root gets no input but those of itself and the roots before it.

        `order` is one of the inputs' nodes that is likely to suit a BDD.
        """
        yield from self.apply(Extraction)
        if order:
            yield from self.collapse(3 / 4, order)
        yield from self.apply(Rewriting)
        yield from self.apply(partial(Sweep, budget=self.left / 2), 1 / 2)
        if not order:
            yield from self.collapse(1 / 2)
        yield from self.polish()

    def use_freedom(self, relation: Graph, visible: Sequence[int]) -> Steps[None]:
        before = float("inf")
        while self.graph.size < (1 - LEAST_GAIN) * before:
            before = self.graph.size
            yield from self.apply(partial(Freedom, relation=relation, visible=visible), 3 / 4)
            if self.graph.size < before:
                yield from self.simplify()


def gate_count(dag: Dag, roots: Iterable[int]) -> int:
    """The two-input AND gates that AIGER takes for the roots."""
    _, _, ands, xors, _, _, edges = dag.census(roots)
    return edges - ands + xors


def minimize(dag: Dag, roots: Iterable[int], budget: float, care: int = TRUE) -> Steps[list[int]]:
    """Literals of no more gates that equal the quantifier-free roots wherever `care` holds."""
    roots = list(roots)
    outputs = [dag.variable() for _ in roots] if care != TRUE else []
    agree = dag.and_(dag.xor(output, root) ^ 1 for output, root in zip(outputs, roots, strict=False))
    return (yield from smaller(dag, roots, budget, dag.or2(care ^ 1, agree), outputs))


def minimize_functions(
    dag: Dag, functions: Mapping[int, int], relation: int, budget: float
) -> Steps[dict[int, int]]:
    """Functions for the same variables, under which the relation holds wherever it does under these.

    No function reads one of those variables. A relation with quantifiers leaves no freedom.
    """
    roots = yield from smaller(dag, list(functions.values()), budget, relation, list(functions))
    return dict(zip(functions, roots, strict=True))


def minimize_strategy(formula: Formula, verdict: Verdict, budget: float) -> Steps[Verdict]:
    """Another winning strategy for the prenex formula."""
    assert verdict.value is not None
    winners = formula.variables(verdict.value)
    roots = [verdict.plays.get(variable, FALSE) for variable in winners]
    goal = formula.root ^ (not verdict.value)
    roots = yield from smaller(formula.dag, roots, budget, goal, winners, formula.variables())
    return verdict._replace(plays=dict(zip(winners, roots, strict=True)))


def minimize_matrix(formula: Formula, statistics: Counter[str], effort: float = 1) -> Steps[Reduction]:
    """The same function in fewer gates. The very same formula if there are none to save, or quantifiers."""
    dag, root = formula.dag, formula.root
    if not dag.quantified(root):
        [root] = yield from minimize(dag, [root], effort * MATRIX_BUDGET)
    if root == formula.root:
        return Reduction(formula)
    statistics["saved gates"] += gate_count(dag, [formula.root]) - gate_count(dag, [root])
    return Reduction(formula._replace(root=root))


def smaller(
    dag: Dag, roots: list[int], budget: float, relation: int, outputs: list[int], prefix: Sequence[int] = ()
) -> Steps[list[int]]:
    """Each root is the function for one of the relation's outputs, if any, and sees what precedes that."""
    before = gate_count(dag, roots)
    if not before or budget <= 0:
        return roots
    inputs = dag.support(roots)
    work = Minimizer(lowered(dag, roots, inputs), budget - before / 10)
    is_free = bool(outputs) and not dag.quantified(relation)
    # A relation that is much smaller than its functions shows better which inputs belong together.
    is_telling = is_free and SMALLER_RELATION * dag.size([relation]) < min(before, budget)
    yield from work.simplify(order_by(dag, relation, inputs) if is_telling else ())
    if is_free and work.left > dag.size([relation]):
        roots_so_far = work.graph.raised(scratch := Dag(), copies := [scratch.variable() for _ in inputs])
        used = {*inputs, *dag.support([relation])}.difference(outputs)
        copy_of = dict(zip(inputs, copies, strict=True))
        inputs, visible = in_order(used, outputs, prefix)
        work.graph = lowered(scratch, roots_so_far, [copy_of.get(v) or scratch.variable() for v in inputs])
        yield from work.use_freedom(lowered(dag, [relation], inputs + outputs), visible)
    result = work.graph.raised(dag, inputs)
    return result if gate_count(dag, result) < before else roots


def order_by(dag: Dag, relation: int, inputs: list[int]) -> list[int]:
    """The inputs' nodes in a graph, with the words that the relation combines interleaved."""
    nodes = {variable: node for node, variable in enumerate(inputs, 1)}
    return [nodes[v] for v in dict.fromkeys([*interleaved_order(dag, relation), *inputs]) if v in nodes]


def in_order(used: set[int], outputs: list[int], prefix: Sequence[int]) -> tuple[list[int], list[int]]:
    """The inputs, and how many of them precede each output. Without a prefix all do."""
    inputs: list[int] = []
    visible = {}
    for variable in prefix or [*sorted(used), *outputs]:
        if variable in used:
            inputs.append(variable)
        else:
            visible[variable] = len(inputs)
    return inputs, [visible[output] for output in outputs]
