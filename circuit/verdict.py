"""What solving a formula yields, and how that travels back through a transformation."""

from collections.abc import Callable, Mapping
from enum import IntEnum
from types import MappingProxyType
from typing import Any, NamedTuple

from circuit.formula import Formula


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
        return Verdict(None if self.value is None else not self.value, self.plays)

    def move(self, formula: Formula) -> dict[int, bool] | None:
        """The complete winning move of the outermost block, if its owner wins."""
        if not formula.prefix or formula.prefix[0].exists != self.value:
            return None
        return {v: self.plays.get(v) == 1 for v in formula.prefix[0].variables}


UNKNOWN = Verdict(None)


def unchanged(verdict: Verdict) -> Verdict:
    return verdict


class Reduction(NamedTuple):
    """A transformed formula, and the way from its decided verdict back to the input's."""

    formula: Formula
    back: Callable[[Verdict], Verdict] = unchanged

    def then(self, step: Callable[[Formula], "Reduction"]) -> "Reduction":
        later = step(self.formula)
        return Reduction(later.formula, lambda verdict: self.back(later.back(verdict)))
