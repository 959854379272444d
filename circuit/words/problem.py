"""The question whether a formula on words can be satisfied."""

from typing import NamedTuple

from circuit.words.terms import Terms


class WordProblem(NamedTuple):
    """Are there values of the free variables that make the root, a term of one bit, true?

    `free` holds every variable that is free in the root, and may hold others. The evidence of a true verdict
    maps each of them to its unsigned value, if a move was wanted.
    """

    terms: Terms
    free: tuple[int, ...]
    root: int

    @property
    def size(self) -> int:
        """About how many edges its gates have, if a multiplier counts as an adder."""
        nodes = self.terms.nodes
        return sum(
            nodes[each].width for term in self.terms.cone([self.root]) for each in nodes[term].operands
        )

    def traits(self) -> frozenset[str]:
        """It is mostly bits if truth values make up more of its variables' bits than words do."""
        widths = [self.terms.width(variable) for variable in self.terms.support([self.root])]
        found = {
            "quantified": self.root in self.terms.quantified,
            "mostly-bits": 2 * widths.count(1) > sum(widths),
        }
        return frozenset({"words", *(trait for trait, holds in found.items() if holds)})
