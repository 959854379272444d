"""What the searches for a play that beats a strategy have in common."""

from collections.abc import Callable, Generator
from typing import NamedTuple, TypeVar

from circuit.formula import Block, Formula, merged

T = TypeVar("T")
Play = dict[int, int]  # a variable that is left out is false
# It yields what it is doing, several times a second, and ends with a play, or with None if there is none.
Search = Generator[str, None, Play | None]


class Strategy(NamedTuple):
    formula: Formula  # prenex
    winner: bool
    functions: dict[int, int]  # in the formula's DAG, each of the loser's earlier variables

    def without_idle_variables(self) -> "Strategy":
        """The same question, on a prefix with only the variables that the matrix or its functions use."""
        dag, _, root = self.formula
        functions = {v: self.functions[v] for v in dag.support([root]) if v in self.functions}
        used = set(dag.support([root, *functions.values()]))
        blocks = (Block(exists, [v for v in block if v in used]) for exists, block in self.formula.prefix)
        return Strategy(Formula(dag, merged(blocks), root), self.winner, functions)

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
