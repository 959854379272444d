"""What the coordinator and its workers say to each other, and the pool that carries it.

A worker gets an order, works on it for a slice of time, reports, and waits for the next. An order says all
that the worker is to do, so a new worker can take the place of a lost one.
"""

from collections.abc import Collection
from hashlib import blake2b
from typing import NamedTuple, Protocol

from circuit.formula import Formula
from circuit.strategy import PackedVerdict
from engines.outcome import Outcome, Share
from engines.portfolio.members import Member
from engines.portfolio.race import Race
from engines.portfolio.views import View
from engines.settings import Settings

Name = tuple[int, str]  # of a member on a part: the part's key, and the member's name
Lemmas = tuple[bytes, bytes]  # the fingerprint of a formula, and gates under which its outermost player loses


def fingerprint(formula: Formula) -> bytes:
    """Of a formula that has just been `isolated`. Where these are equal, so are the variables' numbers."""
    return blake2b(formula.dag.digest() + repr((formula.prefix, formula.root)).encode()).digest()


class Part:
    """A forked worker goes on with the race as it stands. Any other starts it anew."""

    def __init__(self, formula: Formula, settings: Settings, by_steps: bool) -> None:
        self.formula, self.settings, self.by_steps = formula, settings, by_steps
        self.race: Race | None = None

    def __reduce__(self) -> tuple[type["Part"], tuple[Formula, Settings, bool]]:
        return Part, (self.formula, self.settings, self.by_steps)


class SharedView(NamedTuple):
    key: int  # of the part
    view: View
    formula: Formula  # `isolated`
    fingerprint: bytes
    negates: bool  # whether its value is the opposite of the part's
    member: str  # whose view it is, if that was asked for; otherwise it is offered as the best


class Answer(NamedTuple):
    key: int
    outcome: Outcome  # without the verdict
    view: bytes  # the fingerprint of the view that the verdict is on, or b"" for the part itself
    parcel: PackedVerdict


class Problem(NamedTuple):
    """A member's view of a part, to be solved cube by cube."""

    name: Name
    member: Member
    formula: Formula
    settings: Settings
    fingerprint: bytes


class CubeTask(NamedTuple):
    fixed: dict[int, int] | None  # values to put into the formula. While these stay, so does the engine.
    assumed: list[int]  # literals of the outermost block of what is left


class Order(NamedTuple):
    seconds: float
    parts: dict[int, Part]  # that are new to the worker
    members: dict[int, list[Member]]  # all that it is to hold, on each part
    views: list[SharedView]  # to take as the best
    wanted: list[Name]  # members whose views it is to send at once
    answer: Answer | None  # to carry back at once, from a view that it has made
    problem: Problem | None  # if new to the worker
    cube: CubeTask | None
    on_cube: bool  # whether this slice goes to the cube or to the members
    lemmas: list[Lemmas]
    sharers: dict[bytes, int]  # for each fingerprint, how many other workers would use lemmas


class Room(NamedTuple):
    """In bytes. A pool sends this with each order."""

    spare: int  # for all workers together
    growth: int  # after which this one reports early
    margin: float


class Standing(NamedTuple):
    state: str
    weight: float
    fingerprint: bytes  # empty until the engine runs
    incremental: bool


class CubeReport(NamedTuple):
    parcel: PackedVerdict | None  # None while it is open; its verdict is unknown if the engine gave up
    failed: list[int]  # assumptions that suffice, if their player lost
    active: list[int]  # variables to split on, the best first
    statistics: tuple[tuple[str, int], ...] = ()


class Report(NamedTuple):
    seconds: float
    standings: dict[Name, Standing]
    shares: tuple[Share, ...]  # of this worker's whole life
    leader: tuple[float, str]  # the weight and progress of what had this slice
    failures: list[Share]
    errors: dict[int, Exception]  # what to raise for a part if no member is left
    fingerprints: set[bytes]  # of the formulas on which it would use lemmas
    lemmas: list[Lemmas]
    cube: CubeReport | None
    views: list[SharedView]
    answer: Answer | None


class Lost(NamedTuple):
    """Comes instead of a report when a worker has ended, with all that it held."""

    error: Exception | None  # None if its machine has left
    running: Name | None  # whose turn it was, or for memory whose was last; None for the cube


class Pool(Protocol):
    """Where orders are carried out: in processes here, or on a cluster."""

    def workers(self) -> Collection[str]:
        """Those that there are just now."""

    def shortest_slice(self) -> float:
        """In seconds: long enough that orders and reports cost little."""

    def memory(self) -> int:
        """The bytes in use, where the pool knows."""

    def submit(self, worker: str, order: Order) -> None:
        """To a worker that has none. Exactly one report or loss follows."""

    def next_report(self, seconds: float) -> tuple[str, Report | Lost] | None:
        """If one comes in time."""

    def dismiss(self, worker: str) -> None:
        """Ends a worker that has no order, for good and to free its memory."""

    def close(self) -> None:
        """Ends all work."""
