"""What a run may use, and whom it tells how it is going."""

from collections.abc import Callable
from typing import NamedTuple

from engines.outcome import Progress, Status
from engines.workers.messages import Pool


class Resources(NamedTuple):
    jobs: int = 1
    memory: int = 0  # bytes for all processes together; 0 is no limit
    progress: Progress | None = None  # gets a line now and then
    warn: Progress | None = None  # hears of a member's failure when it happens
    status: Callable[[Status], None] | None = None  # is called twice a second
    pool: Pool | None = None  # instead of `jobs` processes here


ONE_CORE = Resources()
