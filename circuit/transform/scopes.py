"""Eliminates small scopes: a quantifier whose BDD is small becomes a quantifier-free circuit.

Inner scopes go first, so a nest collapses as far as its BDDs stay small, and the rest is left for a search.
The root keeps its function, so a move needs no way back. For a strategy, the eliminated variables follow a
path to true in the BDD of their scope's body.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

from circuit.bdd.manager import MOST_VARIABLES
from circuit.bdd.symbolic import Evaluator, Overflow
from circuit.dag import Dag
from circuit.formula import AND, EXISTS, FALSE, TRUE, VAR, XOR, Formula
from circuit.quantifiers.prenex import named_scopes
from circuit.quantifiers.traversals import has_edges
from circuit.steps import Steps
from circuit.verdict import Reduction, Verdict

# Each of these is multiplied by the effort.
SCOPE_STEPS = 60_000  # for one scope
WASTED_STEPS = 100_000  # for all scopes that stay
LARGEST_BODY = 6000  # edges
SMALL_RESULT = 300  # BDD nodes, beside one for each edge of the body

MOST_NODES = 4_000_000
FIRST_REORDERING = 4000  # nodes
STEPS_PER_NODE = 3  # for a node that Python visits


def eliminate_scopes(formula: Formula, statistics: Counter[str], effort: float = 1) -> Steps[Reduction]:
    """The very same formula if no scope is small."""
    if formula.is_prenex:
        return Reduction(formula)
    images = yield from eliminate(formula, Eliminator(formula.dag, effort), statistics)
    root = images[formula.root & ~1] ^ formula.root & 1
    return Reduction(formula if root == formula.root else formula._replace(root=root))


class Witnesses(NamedTuple):
    """The way back for a strategy, from what is left of a tree to the tree's prenex form."""

    flat: Formula
    functions: dict[int, int]  # each of earlier variables, of both players

    def __call__(self, verdict: Verdict) -> Verdict:
        plays = {**verdict.plays, **self.functions}
        own = {v: plays.get(v, FALSE) for v in self.flat.variables(verdict.value)}
        return verdict._replace(plays=self.flat.dag.compose(own))


def eliminate_scopes_of_source(
    flat: Formula, tree: Formula, statistics: Counter[str], effort: float = 1
) -> Steps[Reduction]:
    """For a strategy. `flat` is `flattened` from the tree, and is kept if no scope is small.

    It is also kept if a quantifier of both polarities stays, since a tree has no strategy for that.
    Otherwise the variable that names such a quantifier says the truth, and both players try the same witness.
    """
    dag, eliminator = tree.dag, Eliminator(tree.dag, effort, witnesses={})
    images = yield from eliminate(tree, eliminator, statistics)
    root, named = images.get(tree.root & ~1, tree.root & ~1) ^ tree.root & 1, named_scopes(tree, flat)
    if root == tree.root or any(dag.quantified(images[node]) for node in named):
        return Reduction(flat)
    functions, meanings = dict(eliminator.witnesses or {}), {}
    for node, (claim, challenges) in named.items():
        functions[claim] = images[node]
        for variable, challenge in challenges.items():
            functions[challenge] = functions.get(variable, FALSE)
            meanings[variable] = dag.ite(claim, variable, challenge)
    functions = dict(zip(functions, dag.substitute(functions.values(), meanings), strict=True))
    return Reduction(tree._replace(root=root), Witnesses(flat, functions))


def eliminate(formula: Formula, eliminator: "Eliminator", statistics: Counter[str]) -> Steps[dict[int, int]]:
    """What becomes of each node that holds a quantifier."""
    dag, images = formula.dag, dict[int, int]()
    for node in filter(dag.quantified, dag.cone([formula.root])):
        inputs = [images.get(edge & ~1, edge & ~1) ^ edge & 1 for edge in dag.inputs(node)]
        yield STEPS_PER_NODE
        if dag.kind(node) == AND:
            images[node] = dag.and_(inputs)
        elif dag.kind(node) != EXISTS:
            images[node] = dag.xor(*inputs) if dag.kind(node) == XOR else dag.ite(*inputs)
        else:
            images[node] = dag.quantify(True, inputs[1:], inputs[0])
            if dag.quantified(images[node]) and not dag.quantified(inputs[0]):
                images[node] = yield from eliminator.eliminated(images[node])
                statistics["eliminated scopes"] += not dag.quantified(images[node])
    return images


class Eliminator:
    """All scopes share one variable order, so that an inner result is as small in the scope around it."""

    def __init__(self, dag: Dag, effort: float, witnesses: dict[int, int] | None = None) -> None:
        """If there are `witnesses`, each eliminated variable gets its function there."""
        self.dag, self.effort, self.witnesses = dag, effort, witnesses
        self.spent = self.wasted = 0  # steps: for the scope at hand, and for all that stay
        self.ranks: dict[int, tuple[int, int]] = {}  # of a variable: its group, and its place in that

    def eliminated(self, scope: int) -> Steps[int]:
        """The scope, whose body has no quantifier, as a circuit; or else as it is."""
        dag, effort = self.dag, self.effort
        if self.wasted > WASTED_STEPS * effort or has_edges(dag, [scope], int(LARGEST_BODY * effort)):
            return scope
        cone = dag.cone([scope])
        self.spent = STEPS_PER_NODE * len(cone)
        yield self.spent
        order = self.order(cone)
        if len(order) <= MOST_VARIABLES:
            evaluator = Evaluator(dag, order, MOST_NODES, groups={})
            evaluator.reorder_at = FIRST_REORDERING
            edge = yield from self.evaluated(evaluator, scope, SCOPE_STEPS * effort)
            if edge is not None and evaluator.bdd.live <= SMALL_RESULT * effort + dag.size([scope]):
                yield STEPS_PER_NODE * evaluator.bdd.live
                ranks = dict(zip(evaluator.order, [self.ranks[v] for v in order], strict=True))
                circuit = evaluator.as_gate(edge)
                if self.witnesses is None or (yield from self.witnessed(evaluator, scope, self.witnesses)):
                    self.ranks |= ranks
                    return circuit
        self.wasted += self.spent
        return scope

    def evaluated(self, evaluator: Evaluator, root: int, budget: float) -> Steps[int | None]:
        """The BDD, with no other node left; None if that takes the scope past the budget."""
        work = evaluator.evaluate(root)
        try:
            while self.spent < budget:
                self.spent += (steps := next(work))
                yield steps
        except Overflow:
            pass
        except StopIteration as end:
            edge: int = end.value
            evaluator.bdd.keep([edge])
            evaluator.edges = {FALSE: FALSE}
            return edge
        return None

    def witnessed(self, evaluator: Evaluator, scope: int, witnesses: dict[int, int]) -> Steps[bool]:
        body, *variables = self.dag.inputs(scope)
        edge = yield from self.evaluated(evaluator, body, self.spent + SCOPE_STEPS * self.effort)
        if edge is not None:
            yield 3 * STEPS_PER_NODE * evaluator.bdd.live
            witnesses |= path_to_true(evaluator, edge, variables)
        return edge is not None

    def order(self, cone: list[int]) -> list[int]:
        """A new variable follows a known one that it meets in the nearest gate, as the bits of words do."""
        dag, ranks = self.dag, self.ranks
        groups: dict[int, int] = {}
        for node in cone:
            if node in ranks:
                groups[node] = ranks[node][0]
            elif known := [groups[edge & ~1] for edge in dag.inputs(node) if edge & ~1 in groups]:
                groups[node] = max(known)
        for node in reversed(cone):
            if node in groups and dag.kind(node) != EXISTS:
                for edge in dag.inputs(node):
                    groups.setdefault(edge & ~1, groups[node])
        variables = [node for node in cone if dag.kind(node) == VAR]
        for variable in variables:
            ranks.setdefault(variable, (groups.get(variable, len(ranks)), len(ranks)))
        return sorted(variables, key=ranks.__getitem__)


def path_to_true(evaluator: Evaluator, root: int, variables: list[int]) -> dict[int, int]:
    """For these variables, functions of the others that satisfy the BDD wherever that can be done."""
    bdd, dag = evaluator.bdd, evaluator.dag
    edges = sorted(
        bdd.paths(root, len(evaluator.order)).keys() - {FALSE, TRUE}, key=lambda e: (bdd.top(e), e)
    )
    nodes = [(evaluator.order[bdd.top(edge)], edge, *bdd.children(edge)) for edge in edges]
    raised: dict[int, list[int]] = {variable: [] for variable in variables}
    satisfiable, goes_high = {FALSE: FALSE, TRUE: TRUE}, {}
    for variable, edge, low, high in reversed(nodes):
        goes_high[edge] = satisfiable[high] if variable in raised else variable
        satisfiable[edge] = dag.ite(goes_high[edge], satisfiable[high], satisfiable[low])
    arrivals = defaultdict(list, {root: [TRUE]})
    for variable, edge, low, high in nodes:
        here = dag.or_(arrivals.pop(edge))
        arrivals[low].append(dag.and2(here, goes_high[edge] ^ 1))
        arrivals[high].append(dag.and2(here, goes_high[edge]))
        if variable in raised:
            raised[variable].append(arrivals[high][-1])
    return {variable: dag.or_(terms) for variable, terms in raised.items()}
