"""Learning: the latest sequents of each goal. One applies again wherever its assumptions hold."""

from collections import deque
from collections.abc import Iterable
from itertools import chain

from engines.split.calculus import Sequent
from engines.split.scopes import Goal

PER_GOAL = 32
OVERHEAD = 20  # of an entry, counted in literals


def weight(sequent: Sequent) -> int:
    return OVERHEAD + len(sequent.assumptions) + len(sequent.chosen)


class Cache:
    """Holds about `capacity` literals, and forgets the older half when it is full."""

    def __init__(self, capacity: int) -> None:
        self.capacity, self.size = capacity, 0
        self.goals: dict[tuple[int, bool, tuple[int, ...]], Goal] = {}
        self.sequents: dict[Goal, deque[Sequent]] = {}
        self.older: dict[Goal, deque[Sequent]] = {}

    def grow(self, literals: int) -> None:
        self.size += literals
        if 2 * self.size > self.capacity:
            self.older, self.sequents = self.sequents, {}
            self.goals = {key: goal for key, goal in self.goals.items() if goal in self.older}
            self.size = literals

    def goal(self, scope: int, player: bool, conjuncts: Iterable[int]) -> Goal:
        """The same object for the same goal, while it is remembered."""
        key = scope, player, tuple(sorted(conjuncts))
        if key not in self.goals:
            self.grow(OVERHEAD + len(key[2]))
            self.goals[key] = Goal(*key)
        return self.goals[key]

    def store(self, goal: Goal, sequent: Sequent) -> None:
        if not self.capacity:
            return
        self.grow(weight(sequent))
        known = self.sequents.setdefault(goal, deque())
        if not known or known[0] is not sequent:
            known.appendleft(sequent)
        if len(known) > PER_GOAL:
            self.size -= weight(known.pop())

    def lookup(self, goal: Goal, assigned: set[int], variables: list[int]) -> Sequent | None:
        """It may choose only among the goal's variables: others are assigned, or belong to another part."""
        for sequent in chain(self.sequents.get(goal, ()), self.older.get(goal, ())):
            if sequent.assumptions <= assigned and sequent.chosen.issubset(variables):
                return sequent
        return None
