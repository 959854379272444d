"""What solving a formula yields, and how that travels back through a transformation."""

from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Protocol, TypeVar

from circuit.formula import Formula

if TYPE_CHECKING:
    import typing_extensions

    P = typing_extensions.TypeVar("P", default=Formula)
else:
    P = TypeVar("P")


class Want(IntEnum):
    """How much of a verdict the caller needs. A transformation with no way back for it is left out."""

    VALUE = 0
    MOVE = 1
    STRATEGY = 2  # only for prenex formulas


class Verdict(NamedTuple):
    """`value` is None while unknown. Otherwise it names the winner too: True is the existential player.

    `plays` maps the winner's variables to literals in the formula's DAG; one left out is played false.
    Under `Want.MOVE` it has the constants of the outermost block, if the winner owns that block.
    Under `Want.STRATEGY` it has, for each variable, a function of the loser's earlier variables alone.
    Whatever else it holds means nothing.

    A problem that is no formula has its answer in `evidence`: a trace, an invariant, values of words. That
    is pickled as it is, so any gates in it are in a DAG of its own.
    """

    value: bool | None
    plays: Mapping[int, int] = MappingProxyType({})
    evidence: Any = None

    def __reduce__(self) -> tuple[type["Verdict"], tuple[bool | None, dict[int, int], Any]]:
        return Verdict, (self.value, dict(self.plays), self.evidence)

    def negated(self) -> "Verdict":
        """The verdict on `Formula.negated`."""
        return self._replace(value=None if self.value is None else not self.value)

    def move(self, formula: Formula) -> dict[int, bool] | None:
        """The complete winning move of the outermost block, if its owner wins."""
        if not formula.prefix or formula.prefix[0].exists != self.value:
            return None
        return {v: self.plays.get(v) == 1 for v in formula.prefix[0].variables}


UNKNOWN = Verdict(None)


class WayBack(Protocol):
    """It is data, so that it can go to another process: a record that can be called, never a closure."""

    def __call__(self, verdict: Verdict, /) -> Verdict: ...


class Chain(NamedTuple):
    """Ways back, in the order in which they are taken."""

    ways: tuple[WayBack, ...] = ()

    def __call__(self, verdict: Verdict) -> Verdict:
        for way in self.ways:
            verdict = way(verdict)
        return verdict


unchanged = Chain()


def in_reverse(ways: Sequence[WayBack]) -> Chain:
    """The way back from the last of some transformations that follow one another."""
    return Chain(tuple(w for way in ways[::-1] for w in (way.ways if isinstance(way, Chain) else [way])))


class Reduction(NamedTuple, Generic[P]):
    """A transformed problem, and the way from its decided verdict back to the input's."""

    problem: P
    back: WayBack = unchanged

    @property
    def formula(self) -> P:
        return self.problem

    def then(self, step: Callable[[P], "Reduction[P]"]) -> "Reduction[P]":
        later = step(self.problem)
        return Reduction(later.problem, in_reverse([self.back, later.back]))
