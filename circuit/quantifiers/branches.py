"""Gives a prenex formula its quantifier tree back, where its encoder has flattened one.

This is miniscoping that never copies a variable, so a strategy on the tree is one for the prefix as it is.
Only large subformulas get a quantifier of their own, since each costs an engine a SAT solver.
"""

from collections import defaultdict
from collections.abc import Generator

from circuit.formula import AND, EXISTS, Formula
from circuit.quantifiers.miniscope import Pusher, Request
from circuit.quantifiers.traversals import has_edges, partition
from circuit.quantifiers.tree import quantifier_tree
from circuit.verdict import Reduction

SMALLEST_SCOPE = 60  # edges
PASSES = 60  # over the formula, at most
FEWEST_BRANCHES = 2  # beside the trunk


def restore_tree(formula: Formula) -> Generator[int, None, Reduction]:
    """The very same formula unless the tree has branches. Yields the steps spent."""
    if not formula.is_prenex or len(formula.prefix) < 2:
        return Reduction(formula)
    dag, root = formula.dag, formula.root
    pusher = BranchPusher(dag, budget=PASSES * dag.size([root]) + 100_000)
    for exists, variables in reversed(formula.prefix[1:]):
        root = (yield from pusher.push_in_steps((frozenset(variables), root ^ (not exists)))) ^ (not exists)
    tree = Formula(dag, formula.prefix[:1], root)
    return Reduction(tree if outline(tree)[1] else formula)


def outline(formula: Formula) -> tuple[int, bool]:
    """About how many blocks a prefix takes, and whether the tree has branches that a prefix would lose.

    Parts of a last block below others do not count: one solver for them all does as well.
    """
    scopes = quantifier_tree(formula)
    heads: list[int] = []  # for each scope, the outermost one of its kind that it is part of
    depths: list[int] = []
    inner: set[int] = set()
    for index, (exists, _, parents, _) in enumerate(scopes):
        parent = max(parents, key=depths.__getitem__, default=None)
        if parent is not None and exists is not None and scopes[parent].exists == exists:
            heads.append(heads[parent])
            depths.append(depths[parent])
            continue
        heads.append(index)
        depths.append(0 if parent is None else depths[parent] + 1)
        inner.add(index if parent is None or not depths[parent] else heads[parent])
    branches = len(inner) - len({depths[index] for index in inner})
    both_ways = any(scope.exists is None for scope in scopes)
    return max(depths, default=0) + 1 + both_ways, both_ways or branches >= FEWEST_BRANCHES


class BranchPusher(Pusher):
    def rules(self, variables: frozenset[int], body: int) -> Generator[Request, None, int]:
        dag = self.dag
        if dag.kind(body) == EXISTS and not body & 1:
            inner, *more = dag.inputs(body)
            return (yield from self.ask(variables.union(more), inner))
        if self.budget <= 0 or dag.kind(body) != AND:
            return dag.quantify(True, variables, body)
        sign = body & 1
        literals = [literal ^ sign for literal in dag.conjuncts(body ^ sign)]
        self.budget -= dag.size([body]) + 10
        components, owners = partition(dag, literals, variables)
        private: defaultdict[int, list[int]] = defaultdict(list)
        for variable, (index, is_shared) in owners.items():
            if not is_shared:
                private[index].append(variable)
        for index in list(private):
            if self.is_large([literals[index]]):
                literals[index] = yield from self.ask(frozenset(private[index]), literals[index])
                for variable in private[index]:
                    del owners[variable]

        bound: defaultdict[int, list[int]] = defaultdict(list)
        for variable, (index, _) in owners.items():
            bound[components[index]].append(variable)
        groups: defaultdict[int, list[int]] = defaultdict(list)
        for component, literal in zip(components, literals, strict=True):
            groups[component if component in bound else -1].append(literal ^ sign)
        parts = groups.pop(-1, [])
        small = [c for c in groups if not self.is_large(groups[c])]
        for component in small[1:]:
            groups[small[0]] += groups.pop(component)
            bound[small[0]] += bound[component]
        parts += [dag.quantify(True, bound[c], dag.and_(group) ^ sign) ^ sign for c, group in groups.items()]
        return dag.and_(parts) ^ sign

    def is_large(self, literals: list[int]) -> bool:
        return has_edges(self.dag, literals, SMALLEST_SCOPE)
