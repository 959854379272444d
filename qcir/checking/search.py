"""What the searches for a play that beats a strategy have in common."""

from collections.abc import Callable, Generator
from typing import NamedTuple, TypeVar

from circuit.formula import Formula

T = TypeVar("T")
Play = dict[int, int]  # a variable that is left out is false
# It yields what it is doing, several times a second, and ends with a play, or with None if there is none.
Search = Generator[str, None, Play | None]


class Strategy(NamedTuple):
    formula: Formula  # prenex
    winner: bool
    functions: dict[int, int]  # in the formula's DAG, each of the loser's earlier variables

    def loss(self) -> int:
        """The gate, over the loser's variables, that is true for the plays that beat the strategy."""
        return self.formula.dag.substitute([self.formula.root], self.functions)[0] ^ self.winner


Finder = Callable[[Strategy], Play | None]


class Share(NamedTuple):
    """A search looks at one part of the plays. Its parts from 0 to `among` - 1 hold them all."""

    number: int = 0
    among: int = 1


def saying(doing: str, steps: Generator[int, None, T]) -> Generator[str, None, T]:
    while True:
        try:
            next(steps)
        except StopIteration as end:
            result: T = end.value
            return result
        yield doing
