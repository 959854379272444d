"""Builds the BDD of a circuit with quantifiers, from the inside.

Under a quantifier, conjuncts are joined one at a time, and a variable goes once no further conjunct has it.
The generators yield the steps spent, as an engine's do.
"""

from collections import Counter
from collections.abc import Generator

from circuit.bdd.manager import Bdd, Sifter
from circuit.dag import Dag
from circuit.formula import AND, EXISTS, FALSE, TRUE, VAR, XOR

FUEL = 30_000  # recursive calls between pauses
CALLS_PER_STEP = 6
FIRST_COLLECTION = 500_000  # nodes
FIRST_REORDERING, LAST_REORDERING = 20_000, 500_000
SIFTED_NODES_PER_STEP = 40


class Overflow(Exception):
    """The BDDs have passed their limit."""


class Evaluator:
    def __init__(self, dag: Dag, order: list[int], limit: int, groups: dict[int, int] | None = None) -> None:
        """`order` lists the variables from the top. Past `limit` nodes, evaluation raises `Overflow`.

        With `groups`, which are a `Sifter`'s and -1 where left out, the order changes as the BDDs grow.
        """
        self.dag, self.order, self.limit, self.groups = dag, list(order), limit, groups
        self.reorder_at = FIRST_REORDERING
        self.reorderings = 0
        self.levels = {variable: level for level, variable in enumerate(order)}
        self.bdd = Bdd(len(order))
        self.edges = {FALSE: FALSE}  # for each node that is still needed
        self.held: list[int] = []
        self.collect_at = FIRST_COLLECTION

    def operands(self, node: int) -> list[int]:
        inputs = self.dag.inputs(node)
        return self.dag.conjuncts(inputs[0]) if self.dag.kind(node) == EXISTS else inputs

    def evaluate(self, root: int) -> Generator[int, None, int]:
        return (yield from self.evaluate_all([root]))[0]

    def evaluate_all(self, roots: list[int]) -> Generator[int, None, list[int]]:
        cone = self.dag.cone(roots)
        uses = Counter(root & ~1 for root in roots)
        for count, node in enumerate(reversed(cone), 1):
            for literal in self.operands(node) if node in uses else ():
                uses[literal & ~1] += 1
            if count % 1000 == 0:
                yield 2000
        for node in cone:
            if node and uses[node]:
                operands = self.operands(node)
                self.edges[node] = yield from self.gate(node, operands)
                self.held = []
                for literal in operands:
                    uses[literal & ~1] -= 1
                    if not uses[literal & ~1]:
                        del self.edges[literal & ~1]
        return [self.edges[root & ~1] ^ root & 1 for root in roots]

    def gate(self, node: int, operands: list[int]) -> Generator[int, None, int]:
        kind = self.dag.kind(node)
        edges = [self.edges[literal & ~1] ^ literal & 1 for literal in operands]
        if kind == VAR:
            return self.bdd.node(self.levels[node], FALSE, TRUE)
        if kind == EXISTS:
            return (yield from self.project(set(self.dag.inputs(node)[1:]), operands, edges))
        if kind == AND:
            edges.sort(key=self.bdd.top, reverse=True)
            self.held = edges
            while len(edges) > 1:  # in pairs, so that a wide gate does not drag one large BDD along
                for i in range(0, len(edges) - 1, 2):
                    edges[i] = yield from self.conjoin(edges[i], edges[i + 1])
                del edges[1::2]
            return edges[0]
        then = yield from self.conjoin(edges[0], edges[1] ^ (kind == XOR))
        self.held.append(then)
        otherwise = yield from self.conjoin(edges[0] ^ 1, edges[-1])
        return (yield from self.conjoin(then ^ 1, otherwise ^ 1)) ^ 1

    def project(
        self, variables: set[int], operands: list[int], edges: list[int]
    ) -> Generator[int, None, int]:
        order = sorted(range(len(edges)), key=lambda i: self.bdd.top(edges[i]), reverse=True)
        last: dict[int, int] = {}
        for i in order:
            support = self.dag.support([operands[i]])
            last.update((variable, i) for variable in support if variable in variables)
            yield len(support)
        leaving: dict[int, list[int]] = {}
        for variable, i in last.items():
            leaving.setdefault(i, []).append(variable)
        result = TRUE
        for i in order:
            if i in leaving:
                self.bdd.bind([self.levels[variable] for variable in leaving[i]])
            result = yield from self.conjoin(result, edges[i], i in leaving)
        return result

    def conjoin(self, a: int, b: int, quantify: bool = False) -> Generator[int, None, int]:
        bdd, fuel = self.bdd, FUEL
        if bdd.live > self.collect_at:
            bdd.keep([a, b, *self.held, *self.edges.values()])
            self.collect_at = max(self.collect_at, 3 * bdd.live)
        while True:
            if self.groups is not None and self.reorder_at < min(bdd.live, LAST_REORDERING):
                roots = [a, b, *self.held, *self.edges.values()]
                bdd.keep(roots)
                if bdd.live > self.reorder_at // 4:
                    yield from self.reorder(roots)
                self.reorder_at = max(self.reorder_at * 3 // 2, 8 * bdd.live)
            bdd.fuel = fuel
            result = bdd.conjoin(a, b, quantify)
            yield 5 + (fuel - bdd.fuel) // CALLS_PER_STEP
            if bdd.live > self.limit:
                raise Overflow
            if result >= 0:
                return result
            fuel += fuel // 16  # the cache forgets, so a fixed amount might never be enough

    def reorder(self, roots: list[int]) -> Generator[int, None, None]:
        """Sifts each variable once. Only the roots stay valid."""
        assert self.groups is not None
        self.bdd.keep(roots)
        sifter = Sifter(self.bdd, roots, [self.groups.get(variable, -1) for variable in self.order])
        yield from self.sift(sifter)
        self.order[:] = [self.order[level] for level in sifter.finish()]
        self.levels = {variable: level for level, variable in enumerate(self.order)}
        self.reorderings += 1

    def sift(self, sifter: Sifter) -> Generator[int, None, None]:
        for level in sifter.largest_first():
            yield 1 + sifter.sift(level) // SIFTED_NODES_PER_STEP

    def as_gate(self, edge: int) -> int:
        """The BDD in the DAG, with one multiplexer for each node."""
        bdd, gates = self.bdd, {FALSE: FALSE}
        nodes = {each & ~1 for each in bdd.paths(edge, len(self.order))} - {FALSE}
        for node in sorted(nodes, key=bdd.top, reverse=True):
            low, high = (gates[child & ~1] ^ child & 1 for child in bdd.children(node))
            gates[node] = self.dag.ite(self.order[bdd.top(node)], high, low)
        return gates[edge & ~1] ^ edge & 1
