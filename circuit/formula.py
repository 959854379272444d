"""A closed formula: a prefix, and a root in a DAG that may hold further quantifiers."""

from collections.abc import Iterable
from typing import NamedTuple

from circuit.dag import Dag

FALSE, TRUE = 0, 1
CONST, VAR, AND, XOR, ITE, EXISTS = range(6)  # what `Dag.kind` returns, as in dag.pxd


class Block(NamedTuple):
    exists: bool
    variables: list[int]


def merged(blocks: Iterable[Block]) -> list[Block]:
    """The same prefix with no empty block, and alternating."""
    prefix: list[Block] = []
    for exists, variables in blocks:
        if prefix and prefix[-1].exists == exists:
            prefix[-1].variables.extend(variables)
        elif variables:
            prefix.append(Block(exists, list(variables)))
    return prefix


class Formula(NamedTuple):
    """The prefix is `merged`, binds no variable twice, and binds every variable that is free in the root.

    It may bind variables that do not occur. Quantifiers in the root may bind any variable again.
    """

    dag: Dag
    prefix: list[Block]
    root: int

    @property
    def is_prenex(self) -> bool:
        return not self.dag.quantified(self.root)

    @property
    def size(self) -> int:
        """In edges."""
        return self.dag.size([self.root])

    def variables(self, exists: bool | None = None) -> list[int]:
        """The prefix's variables in order: one player's, or all."""
        return [v for block in self.prefix if exists in (None, block.exists) for v in block.variables]

    def negated(self) -> "Formula":
        prefix = [Block(not exists, variables) for exists, variables in self.prefix]
        return Formula(self.dag, prefix, self.root ^ 1)

    def with_root(self, root: int) -> "Formula":
        """Another root, under those variables of this prefix that occur in it."""
        used = set(self.dag.support([root]))
        blocks = (Block(exists, [v for v in variables if v in used]) for exists, variables in self.prefix)
        return Formula(self.dag, merged(blocks), root)

    def closed(self) -> int:
        """The whole formula as one literal, with the prefix as quantifier nodes."""
        literal = self.root
        for exists, variables in reversed(self.prefix):
            literal = self.dag.quantify(exists, variables, literal)
        return literal
