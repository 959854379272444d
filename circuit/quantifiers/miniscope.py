"""Miniscoping: each quantifier moves as far in as it can.

These are rules (c) to (g) of Egly and Lonsing's "Basic Deduction Concepts for Quantified Boolean Formulas",
and the split of a block by the connected components of its body. Rules (a) and (b) hold as nodes are built.
A universal quantifier is a complemented existential one, so each rule is written once.
"""

from collections import defaultdict
from collections.abc import Generator

from circuit.dag import Dag
from circuit.formula import AND, EXISTS, TRUE, VAR, Formula
from circuit.quantifiers.traversals import partition
from circuit.verdict import Reduction, Want

Request = tuple[frozenset[int], int]  # ∃ variables . body
EDGES_BETWEEN_PAUSES = 50_000


def miniscope(formula: Formula, want: Want = Want.VALUE) -> Reduction:
    """For a move, the outermost block stays in the prefix. For a strategy nothing moves.

    Copies of a variable can need different functions, and no one function need serve for all of them.
    """
    if want == Want.STRATEGY:
        return Reduction(formula)
    kept = formula.prefix[: want == Want.MOVE]
    pusher = Pusher(formula.dag, budget=40 * formula.dag.size([formula.root]) + 200_000)
    root = pusher.inside(formula.root)
    for exists, variables in reversed(formula.prefix[len(kept) :]):
        root = pusher.push((frozenset(variables), root ^ (not exists))) ^ (not exists)
    return Reduction(Formula(formula.dag, kept, root))


class Pusher:
    """Past the budget of visited nodes, quantifiers stay where they are."""

    def __init__(self, dag: Dag, budget: int) -> None:
        self.dag = dag
        self.budget = budget
        self.known: dict[Request, int] = {}

    def inside(self, root: int) -> int:
        """The root with each of its quantifier nodes pushed in, inner ones first."""
        dag = self.dag
        images: dict[int, int] = {}
        for node in filter(dag.quantified, dag.cone([root]) if dag.quantified(root) else []):
            inputs = [images.get(edge & ~1, edge & ~1) ^ edge & 1 for edge in dag.inputs(node)]
            if dag.kind(node) == EXISTS:
                images[node] = self.push((frozenset(inputs[1:]), inputs[0]))
            elif dag.kind(node) == AND:
                images[node] = dag.and_(inputs)
            else:
                images[node] = dag.xor(*inputs) if len(inputs) == 2 else dag.ite(*inputs)
        return images.get(root & ~1, root & ~1) ^ root & 1

    def push(self, request: Request) -> int:
        for _ in self.push_in_steps(request):
            pass
        return self.known[request]

    def push_in_steps(self, request: Request) -> Generator[int, None, int]:
        """Runs `rules` on an explicit stack."""
        stack, reported = [(request, self.rules(*request))], self.budget
        while stack:
            if reported - self.budget > EDGES_BETWEEN_PAUSES:
                yield (reported - self.budget) // 20
                reported = self.budget
            try:
                needed = next(stack[-1][1])
            except StopIteration as end:
                self.known[stack.pop()[0]] = end.value
            else:
                if needed not in self.known:
                    stack.append((needed, self.rules(*needed)))
        return self.known[request]

    def ask(self, variables: frozenset[int], body: int) -> Generator[Request, None, int]:
        if not variables:
            return body
        yield variables, body
        return self.known[variables, body]

    def rules(self, variables: frozenset[int], body: int) -> Generator[Request, None, int]:
        dag = self.dag
        if dag.kind(body) == VAR:
            return TRUE if body & ~1 in variables else body
        if self.budget <= 0:
            return dag.quantify(True, variables, body)
        self.budget -= dag.size([body]) + 10
        variables = variables.intersection(dag.support([body]))  # (c)
        if not variables:
            return body
        if dag.kind(body) == EXISTS and not body & 1:
            inner, *more = dag.inputs(body)
            return (yield from self.ask(variables.union(more), inner))
        if dag.kind(body) != AND:
            return dag.quantify(True, variables, body)
        if body & 1:  # (d) and (f)
            parts = []
            for literal in dag.conjuncts(body ^ 1):
                parts.append((yield from self.ask(variables, literal ^ 1)))
            return dag.or_(parts)
        return (yield from self.into_conjuncts(variables, dag.conjuncts(body)))

    def into_conjuncts(self, variables: frozenset[int], literals: list[int]) -> Generator[Request, None, int]:
        """(e) and (g): a variable moves into its only conjunct, or else around its component."""
        components, owners = partition(self.dag, literals, variables)
        private: defaultdict[int, list[int]] = defaultdict(list)
        shared: defaultdict[int, list[int]] = defaultdict(list)
        for variable, (index, is_shared) in owners.items():
            (shared[components[index]] if is_shared else private[index]).append(variable)
        members: defaultdict[int, list[int]] = defaultdict(list)
        for index, literal in enumerate(literals):
            members[components[index]].append((yield from self.ask(frozenset(private[index]), literal)))
        dag = self.dag
        return dag.and_([dag.quantify(True, shared[c], dag.and_(group)) for c, group in members.items()])
