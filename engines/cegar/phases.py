"""Moves the outermost solver's search elsewhere when it only enumerates.

With saved phases, each candidate lies next to the last. While no conflict arises that can go on for ever in a
region without a winning move, so the phases are then set to all true, and the next time to all false.
"""

from circuit.sat.solver import Sat

FIRST_INTERVAL, GROWTH = 20, 4  # refinements
FEW_CONFLICTS = 1  # for each refinement


class Phases:
    def __init__(self) -> None:
        self.resets = self.refinements = self.conflicts = 0

    def after_refinement(self, sat: Sat) -> bool:
        """Whether it has reset them."""
        self.refinements += 1
        if self.refinements < FIRST_INTERVAL + GROWTH * self.resets:
            return False
        is_idle = sat.conflicts - self.conflicts < FEW_CONFLICTS * self.refinements
        self.refinements, self.conflicts = 0, sat.conflicts
        if is_idle:
            self.resets += 1
            sign = 1 if self.resets % 2 else -1
            sat.prefer([sign * variable for variable in range(1, sat.variable_count + 1)])
        return is_idle
