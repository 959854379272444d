"""Solves the independent parts of a formula on their own, and stops as soon as they decide it."""

from collections.abc import Callable

from circuit.claims import Claim, Replies, claims_of
from circuit.formula import TRUE, Formula
from circuit.quantifiers.parts import closed_parts, components, opened
from circuit.steps import Steps
from circuit.verdict import Verdict, Want

# Works on formulas until one is decided, or given up. Work on a key goes on when it is asked for again.
First = Callable[[dict[int, Formula], Want], Steps[tuple[int, Verdict]]]
WHOLE = -1
MOST_CLOSED = 32  # folding each in takes a pass over the formula; the engines for trees need none


def by_parts(formula: Formula, want: Want, first: First) -> Steps[Verdict]:
    if not formula.is_prenex:
        formula = yield from without_closed_parts(formula, first)
    if formula.root <= TRUE:
        return Verdict(formula.root == TRUE)
    player, parts = components(formula) if formula.is_prenex else (True, [])
    if not parts:
        return (yield from first({WHOLE: formula}, want))[1]
    unsolved = {WHOLE - 1 - index: part for index, part in enumerate(parts)}
    plays: dict[int, int] = {}
    claims: tuple[Claim | Replies, ...] = ()
    while unsolved:
        key, verdict = yield from first(unsolved, want)
        if verdict.value != player:
            return verdict
        plays |= {v: verdict.plays[v] for v in unsolved.pop(key).variables(player) if v in verdict.plays}
        claims += claims_of(verdict)
    return Verdict(player, plays, claims or None)


def without_closed_parts(formula: Formula, first: First) -> Steps[Formula]:
    """Each closed subformula is replaced by its value, inner ones first. That changes no move."""
    formula, nodes = closed_parts(formula, MOST_CLOSED)
    parts: dict[int, Formula] = {}
    while nodes:
        parts = {node: parts.get(node) or opened(formula.dag, node) for node in nodes}
        node, verdict = yield from first(parts, Want.VALUE)
        if verdict.value is None:
            break
        [root] = formula.dag.substitute([formula.root], {node: int(verdict.value)})
        formula, nodes = closed_parts(formula._replace(root=root), MOST_CLOSED)
    return formula
