"""A strategy that rests on steps with no way back: symmetry breaking, and expansion.

The way back of such a step only claims that the winner wins its input, and keeps the step and the later
verdict as the ground. Each variable then plays itself, which stands for what it plays in the claim. Earlier
ways back treat those plays like any others, and hand the claims on as the verdict's `evidence`. That suits
those that hold play by play, and bring in no variable.
"""

from typing import NamedTuple

from circuit.dag import Dag
from circuit.formula import FALSE, Block, Formula
from circuit.verdict import Verdict

Generator = dict[int, int]  # variable -> literal, for those that move
Product = list[int]  # of earlier elements, counted from 1, the first applied first; negative for an inverse


class Symmetries(NamedTuple):
    """The loser's moves in one block are no larger than their images under some elements of a group."""

    order: list[int]  # the variables that are compared
    length: int  # the most pairs in one comparison
    elements: list[Generator | Product]
    broken: list[int]  # which elements


class Expansion(NamedTuple):
    variable: int
    copies: dict[int, int]  # of the later variables, for the case that it is true


class Claim(NamedTuple):
    """It brings its own DAG, in which the variables have the same literals as where it is relied on."""

    formula: Formula  # with no idle variable
    steps: list[Symmetries] | list[Expansion]
    left: Formula  # what the steps leave
    verdict: Verdict  # on that


class Replies(NamedTuple):
    """A claim that needs no strategy: the winner has one block, and one of these replies always wins."""

    formula: Formula
    moves: list[dict[int, int]]  # functions of the earlier block

    def adopted(self, dag: Dag, variables: dict[int, int]) -> "Replies":
        """In another DAG, which has those variables for ours."""
        source, prefix, root = self.formula
        root, *plays = dag.adopt(
            source, [root, *(x for move in self.moves for x in move.values())], variables
        )
        blocks, rest = [Block(exists, [variables[v] for v in block]) for exists, block in prefix], iter(plays)
        moves = [{variables[v]: next(rest) for v in move} for move in self.moves]
        return Replies(Formula(dag, blocks, root), moves)


def resting_on(claim: Claim | Replies, winner: bool | None) -> Verdict:
    return Verdict(winner, {v: v for v in claim.formula.variables(winner)}, (claim,))


def claims_of(verdict: Verdict) -> tuple[Claim | Replies, ...]:
    return verdict.evidence or ()


def opening(dag: Dag, verdict: Verdict) -> dict[int, int]:
    """Constants for the winner's variables. Those of the outermost block are a winning move."""
    known: dict[int, int] = {}
    for claim in claims_of(verdict):
        inner = opening(claim.left.dag, claim.verdict) if isinstance(claim, Claim) else {}
        known |= {v: inner.get(v, FALSE) for v in claim.formula.variables(verdict.value)}
    values = {v: known.get(v, FALSE) for v in dag.support(verdict.plays.values())}
    return dict(zip(verdict.plays, dag.substitute(verdict.plays.values(), values), strict=True))
