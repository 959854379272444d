"""What the scheduler and its workers say to each other, and the pool that carries it.

A worker gets an order, works on it for a slice of time, reports, and waits for the next. An order says all
that the worker is to do, so a new worker can take the place of a lost one.
"""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple, Protocol

from circuit.formula import Formula
from circuit.strategy import PackedVerdict
from engines.outcome import Share
from engines.portfolio.plan import Member
from engines.portfolio.race import Answer, Part, Race
from engines.portfolio.views import Merit
from engines.settings import Settings

Name = tuple[int, str]  # of a member on a part: the part's key, and the member's name
ON_CUBE: Name = (0, "")  # in its place, for the work on a cube
Lemmas = tuple[bytes, bytes]  # the fingerprint of a formula, and gates under which its outermost player loses


class NewPart(NamedTuple):
    """A worker in the same process or a fork of it goes on with the race. Any other starts anew."""

    part: Part
    race: Race | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return NewPart, (self.part,)


class SharedView(NamedTuple):
    pickled: bytes  # a `MadeView`, with its way back
    fingerprint: bytes
    merit: Merit


class PartOrder(NamedTuple):
    members: list[Member]  # all that the worker is to hold
    new: NewPart | None = None
    best: SharedView | None = None  # if new to the worker
    wanted: Sequence[str] = ()  # members whose views it is to send at once


class CubeProblem(NamedTuple):
    """A member's view of a part, to be solved cube by cube."""

    key: int
    member: Member
    formula: Formula
    settings: Settings
    fingerprint: bytes


class CubeTask(NamedTuple):
    fixed: dict[int, int] | None  # values to put into the formula. While these stay, so does the engine.
    assumed: list[int]  # literals of the outermost block of what is left


class CubeOrder(NamedTuple):
    task: CubeTask
    share: float  # of the worker's time
    new: CubeProblem | None


class LemmaNews(NamedTuple):
    """Goes both ways."""

    lemmas: list[Lemmas]
    users: dict[bytes, int]  # for each fingerprint, how many on the sender's side would use lemmas


class Order(NamedTuple):
    seconds: float
    parts: dict[int, PartOrder]
    cube: CubeOrder | None = None
    news: LemmaNews | None = None  # None for a worker that is alone, and so shares nothing


class Room(NamedTuple):
    """In bytes. A pool sends this with each order."""

    spare: int  # for all workers together
    growth: int  # after which this one reports early
    caution: float = 1  # multiplies the margin that members must leave


class Standing(NamedTuple):
    state: str
    weight: float
    fingerprint: bytes  # of its formula, once an engine runs on it
    incremental: bool


class PartReport(NamedTuple):
    standings: dict[str, Standing]
    error: Exception | None  # what to raise if no member is left
    offer: SharedView | None  # for the best view
    wanted: dict[str, SharedView]
    answer: Answer | None


class CubeReport(NamedTuple):
    verdict: PackedVerdict | None  # None while the cube is open; unknown if the engine gave up
    failed: list[int]  # assumptions that suffice, if their player lost
    active: list[int]  # variables to split on, the best first
    statistics: tuple[tuple[str, int], ...] = ()
    weight: float = 0  # of the member, as its engine's promise has it


class Account(NamedTuple):
    """What the user may want to hear of a worker."""

    shares: tuple[Share, ...] = ()  # of its whole life
    leader: tuple[float, str] = (0, "")  # the weight and the progress of its heaviest work
    reached: Sequence[tuple[str, int]] = ()
    failures: Sequence[Share] = ()  # since its last report


class Report(NamedTuple):
    seconds: float
    parts: dict[int, PartReport]
    cube: CubeReport | None
    news: LemmaNews | None
    account: Account


class Lost(NamedTuple):
    """Comes instead of a report when a worker has ended, with all that it held."""

    error: Exception | None = None  # None if its machine has left
    running: Name | None = None  # whose turn it was, or for memory whose was last


class Pool(Protocol):
    """Where orders are carried out: in this process, in others on this machine, or on a cluster."""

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
