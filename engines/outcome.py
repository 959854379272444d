"""A verdict, with the account of how it was reached."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from circuit.verdict import UNKNOWN, Verdict

Progress = Callable[[str], None]
UNFINISHED = "unfinished"


class Share(NamedTuple):
    """Where some of the time went."""

    member: str
    seconds: float
    state: str  # "answered", "unfinished", "gave up", or why it failed or was restarted


def summed(shares: Iterable[Share]) -> tuple[Share, ...]:
    """One share for each member and state."""
    seconds: dict[tuple[str, str], float] = {}
    for share in shares:
        seconds[share.member, share.state] = seconds.get((share.member, share.state), 0) + share.seconds
    return tuple(Share(member, total, state) for (member, state), total in seconds.items())


def furthest(counts: Iterable[Mapping[str, int]]) -> dict[str, int]:
    """The greatest number under each name."""
    return dict(sorted(pair for each in counts for pair in each.items()))


class Outcome(NamedTuple):
    verdict: Verdict = UNKNOWN
    member: str = ""  # who answered
    statistics: tuple[tuple[str, int], ...] = ()  # that member's counters
    shares: tuple[Share, ...] = ()


class Status(NamedTuple):
    """How a run stands while it has no answer."""

    shares: tuple[Share, ...] = ()
    memory: int = 0  # bytes
    leader: str = ""  # the member that gets the most time, and its progress
    cubes: int = 0  # that are decided
    covered: float = 0.0  # the part of the search space that these make up
    workers: tuple[str, ...] = ()  # what each works on
    reached: tuple[tuple[str, int], ...] = ()  # the furthest of all members' `reached`

    def __str__(self) -> str:
        cubes = f"{self.cubes} cubes done ({self.covered:.0%})" if self.cubes else ""
        reached = (f"{name} {count}" for name, count in self.reached)
        return ", ".join(filter(None, [f"{self.memory >> 20} MB", cubes, *reached, self.leader]))
