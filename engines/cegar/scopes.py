"""The quantifier tree for the refinement loop: in NNF, each variable bound once, kinds alternating."""

from collections import Counter
from typing import NamedTuple

from circuit.dag import Dag
from circuit.formula import Formula
from circuit.quantifiers.rename import rectify
from circuit.quantifiers.traversals import merge_nests, merge_quantifiers, nearest_quantifiers, nnf


class Tree(NamedTuple):
    """The formula is `∃ variables. goal`, or its negation if the outermost player is universal."""

    exists: bool
    variables: list[int]
    goal: int
    levels: dict[int, int]  # for each variable, the depth of its scope
    players: dict[int, bool]  # for each quantifier node, its owner; arbitrary if it has both polarities
    fewest: int  # the variables of the player who has fewer


def alternating_tree(formula: Formula) -> Tree:
    """A quantifier joins the scope around it if it has the same owner and no other place."""
    dag, prefix, root = rectify(formula)
    exists, variables = prefix[0] if prefix else (True, [])
    root = merge_nests(dag, nnf(dag, root), list(prefix))
    goal = Formula(dag, prefix[1:], root).closed() ^ (not exists)
    below = nested(dag, goal)
    places = Counter(literal & ~1 for literals in below.values() for literal in literals)
    hosts: dict[int, int] = {}
    for node in below:
        hosts.update((q, hosts.get(node, node)) for q in below[node] if not q & 1 and places[q] == 1)
    variables = variables + [v for node, host in hosts.items() if not host for v in dag.inputs(node)[1:]]
    if hosts:
        goal = merge_quantifiers(dag, goal, hosts)
        below = nested(dag, goal)

    depths, players = {0: 0}, {0: exists}
    levels = dict.fromkeys(variables, 0)
    for node in below:
        levels.update(dict.fromkeys(dag.inputs(node)[1:], depths[node]))
        for literal in below[node]:
            depths[literal & ~1] = max(depths.get(literal & ~1, 0), depths[node] + 1)
            players[literal & ~1] = players[node] != bool(literal & 1)
    odd = sum(level & 1 for level in levels.values())
    return Tree(exists, variables, goal, levels, players, min(odd, len(levels) - odd))


def nested(dag: Dag, goal: int) -> dict[int, list[int]]:
    """For each quantifier node, and 0 for the goal, the nearest quantifier literals. Outer ones first."""
    top = nearest_quantifiers(dag, goal)
    below: dict[int, list[int]] = {}
    pending = list(top)
    while pending:
        if (node := pending.pop() & ~1) not in below:
            below[node] = nearest_quantifiers(dag, dag.inputs(node)[0])
            pending += below[node]
    return {0: top} | dict(sorted(below.items(), reverse=True))
