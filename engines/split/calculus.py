"""The four rules by which the search draws conclusions. docs/evidence.md states them.

Every subproblem ends in a sequent. Its assumptions are the assignments that mattered, which backjumping and
the cache go by; its plays are the strategy; and the rules write the proof as they are applied.
"""

from collections.abc import Container, Iterable
from typing import NamedTuple

from circuit.dag import Dag
from engines.split.proof import ProofWriter
from engines.split.scopes import Goal


class Sequent(NamedTuple):
    """Wherever the assumptions hold, the winner wins the goal by playing the chosen variables alone."""

    winner: bool
    assumptions: frozenset[int]
    chosen: frozenset[int]
    plays: dict[int, int]
    step: int  # in the proof


class Calculus:
    def __init__(self, dag: Dag, wanted: Container[int], proof: ProofWriter | None) -> None:
        """Plays are kept for the `wanted` variables."""
        self.dag, self.wanted, self.proof = dag, wanted, proof

    def derive(
        self, goal: Goal, winner: bool, literals: list[int], premises: list[Sequent], gates: Iterable[int]
    ) -> Sequent:
        """The goal is won by propagating the literals and the premises through the gates."""
        assumptions = frozenset(literals).union(*(premise.assumptions for premise in premises))
        chosen = frozenset[int]().union(*(premise.chosen for premise in premises))
        plays = {v: function for premise in premises for v, function in premise.plays.items()}
        step = (
            self.proof.derive(goal, winner, literals, [p.step for p in premises], gates) if self.proof else 0
        )
        return Sequent(winner, assumptions, chosen, plays, step)

    def choose(self, goal: Goal, premise: Sequent, literals: Iterable[int]) -> Sequent:
        """The winner plays those of these literals, all on its own variables, that were assumed."""
        used = [literal for literal in literals if literal in premise.assumptions]
        if not used:
            return premise
        plays = premise.plays | {x & ~1: ~x & 1 for x in used if x & ~1 in self.wanted}
        chosen = premise.chosen.union(literal & ~1 for literal in used)
        step = self.proof.choose(premise.step, goal.scope ^ (not premise.winner), used) if self.proof else 0
        return Sequent(premise.winner, premise.assumptions.difference(used), chosen, plays, step)

    def split(self, literal: int, first: Sequent, second: Sequent) -> Sequent:
        """The winner wins with the loser's literal, by `first`, and against it, by `second`."""
        assumptions = (first.assumptions | second.assumptions) - {literal, literal ^ 1}
        plays = first.plays | second.plays
        for variable in sorted(first.plays.keys() & second.plays.keys()):
            plays[variable] = self.dag.ite(literal, first.plays[variable], second.plays[variable])
        step = self.proof.split(first.step, second.step, literal) if self.proof else 0
        return Sequent(first.winner, assumptions, first.chosen | second.chosen, plays, step)

    def close(self, scope: int, premise: Sequent) -> Sequent:
        """Who wins a scope's matrix, assuming nothing about its variables, wins the quantified formula."""
        step = self.proof.close(premise.step, scope ^ (not premise.winner)) if self.proof else 0
        return Sequent(premise.winner, premise.assumptions, frozenset(), {}, step)
