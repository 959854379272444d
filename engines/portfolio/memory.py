"""How much memory is left, and when a member has to give some back."""

import resource
import sys

from engines.processes import lacks_memory
from engines.watchdog import mapped_bytes, resident_bytes

SMALLEST_GROWTH = 1 << 20
RESTARTED = "was restarted: out of memory"
DROPPED = "failed: out of memory"


def failed_by(error: Exception) -> str:
    """A member's state."""
    return DROPPED if lacks_memory(error) else f"failed: {error!r}"


class Budget:
    """Of this process. A limit of 0 bytes is none, but `ulimit -v` holds too."""

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.margin = 0.0  # of its size, that a member may take in one step: arrays are copied as they double
        self.growth = sys.maxsize  # the most that one turn may take, where other processes grow too
        self.address_space = max(0, resource.getrlimit(resource.RLIMIT_AS)[0])

    def spare(self) -> int:
        spare = self.limit - resident_bytes() if self.limit else sys.maxsize
        if self.address_space:  # which also counts the half of a doubled array that is not in use yet
            spare = min(spare, (self.address_space - mapped_bytes()) // 3)
        return spare

    def is_ample(self) -> bool:
        """Whether no single step is likely to pass the limit."""
        if self.address_space and 4 * mapped_bytes() > self.address_space:
            return False
        return not self.limit or 4 * resident_bytes() < self.limit

    def is_short(self, largest: int) -> bool:
        return self.spare() < self.margin * largest

    def ceiling(self, largest: int) -> int:
        """The resident size at which to look again."""
        room = int((self.spare() - self.margin * largest) / (1 + self.margin))
        return resident_bytes() + max(SMALLEST_GROWTH, min(room, self.growth))
