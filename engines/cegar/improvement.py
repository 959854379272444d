"""Decides when an innermost scope's replies are improved by local search: for as long as that pays."""

from collections import Counter
from collections.abc import Callable

from circuit.sat.solver import Sat
from engines.cegar.kernel import Improver

FIRST_WAIT = 16  # replies; it doubles after each search that does not pay
WORTHWHILE = 2.0  # bits, which is a reason four times as likely
MEMORY = 0.9  # of the mean gain
SCATTER_EVERY = 4  # replies


class Improvement:
    def __init__(self, new_improver: Callable[[], Improver], flips: int) -> None:
        self.new_improver, self.flips = new_improver, flips
        self.improver: Improver | None = None  # most scopes never reply that often
        self.wait = self.interval = FIRST_WAIT
        self.gain = 0.0

    @property
    def pays(self) -> bool:
        return self.gain >= WORTHWHILE

    def after_move(self, sat: Sat, counts: Counter[str]) -> None:
        self.wait -= 1
        if self.wait > 0:
            return
        self.improver = self.improver or self.new_improver()
        gain = self.improver.improve(self.flips)
        self.gain = MEMORY * self.gain + (1 - MEMORY) * gain if self.pays else gain
        if not self.pays:
            self.wait = self.interval = 2 * self.interval
            return
        self.improver.play()
        counts["improved replies"] += 1
        if counts["improved replies"] % SCATTER_EVERY == 0:
            # With saved phases, each search would begin beside the last, and miss better replies elsewhere.
            sat.prefer(self.improver.random_literals(sat.variable_count))
