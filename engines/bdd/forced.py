"""Skolem functions read off the circuit: a variable is true only where the goal would fail without that.

The state of a game or a plan follows from the moves, one step after the other, so this guess is often right.
It is far smaller than functions from a BDD, which repeat each rule of the game for each place.

The goal is put in dual-rail form: each literal of such a variable becomes a new variable, its rail, and
the goal is monotone in the rails. A variable whose rails are both true is still open.
"""

from collections import defaultdict
from contextlib import suppress

from circuit.bdd.symbolic import Evaluator, Overflow
from circuit.dag import Dag
from circuit.formula import AND, FALSE, ITE, TRUE, XOR
from circuit.steps import Steps

MOST_NODES = 2_000_000


def forced_functions(
    dag: Dag, goal: int, variables: list[int], order: list[int]
) -> Steps[dict[int, int] | None]:
    """Functions of the other variables that make the goal true wherever it can be, if a guess gives any."""
    rails = {literal: dag.variable() for v in variables for literal in (v, v ^ 1)}
    relaxed = with_rails(dag, goal, rails)
    users = defaultdict(list)
    for node in dag.cone([relaxed]):
        for literal in dag.inputs(node):
            users[literal & ~1].append(node)
    for default in (FALSE, TRUE):
        known, functions = dict.fromkeys(rails.values(), TRUE), {}
        for v in filter(rails.__contains__, order):
            rail = rails[v ^ default]
            [forced] = dag.substitute([needs(dag, relaxed, rail, users)], known | {rail: FALSE})
            functions[v] = forced ^ default
            known |= {rails[v]: v, rails[v ^ 1]: v ^ 1}
            yield len(known) + dag.size([forced])
        followed = dag.and_([goal, *(dag.xor(v, function) ^ 1 for v, function in functions.items())])
        missed = dag.and2(dag.quantify(True, variables, goal), dag.quantify(True, variables, followed) ^ 1)
        with suppress(Overflow):
            if (yield from Evaluator(dag, order, MOST_NODES).evaluate(missed)) == FALSE:
                return dag.compose(functions)
    return None


def needs(dag: Dag, root: int, rail: int, users: dict[int, list[int]]) -> int:
    """A gate that is true where making the rail false would make the root false.

    Conjuncts that do not depend on the rail are taken to hold.
    """
    signs, above = {root & ~1: root & 1}, [rail]
    failing = {rail: TRUE}
    for node in above:
        above += (user for user in users[node] if user not in failing)
        failing.update(dict.fromkeys(users[node], TRUE))
    above.sort()
    for node in reversed(above):
        signs.update((literal & ~1, literal & 1 ^ signs.get(node, 0)) for literal in dag.inputs(node))
    for node in above:
        inputs = dag.inputs(node)
        resting = [failing[literal & ~1] for literal in inputs if literal & ~1 in failing]
        if inputs and not signs[node]:
            failing[node] = dag.or_(resting)
        elif len(resting) == 1:
            failing[node] = dag.and_(failing.get(literal & ~1, literal) for literal in inputs)
        elif inputs:
            failing[node] = node
    return failing.get(root & ~1, FALSE)


def with_rails(dag: Dag, root: int, rails: dict[int, int]) -> int:
    """The root in dual-rail form, with these variables in place of those literals."""
    images = dict(rails)
    for node in dag.cone([root]):
        kind, inputs = dag.kind(node), dag.inputs(node)
        if not any(literal in images for literal in inputs):
            continue
        for sign in (0, 1):
            if kind == AND:
                parts = [images.get(literal ^ sign, literal ^ sign) for literal in inputs]
                images[node ^ sign] = dag.or_(parts) if sign else dag.and_(parts)
            else:
                assert kind in (XOR, ITE)
                then, otherwise = inputs[1] ^ sign ^ (kind == XOR), inputs[-1] ^ sign
                a, b, c, d = (images.get(x, x) for x in (inputs[0], then, inputs[0] ^ 1, otherwise))
                images[node ^ sign] = dag.or2(dag.and2(a, b), dag.and2(c, d))
    return images.get(root, root)
