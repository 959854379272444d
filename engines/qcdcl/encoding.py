"""The clauses of both players over one set of numbers (Goultiaeva, Seidl and Biere 2013).

The existential player's are the CNF. The universal player's are the CNF of the negation, that is, the negated
cubes of the DNF. They share the formula's variables, and each has its own for the gates.
"""

from __future__ import annotations

from array import array
from typing import NamedTuple

from circuit.formula import Formula
from circuit.sat.encode import Pcnf, encode, input_numbers
from engines.qcdcl.kernel import shifted

EXISTENTIAL, UNIVERSAL = 0, 1


class Encoding(NamedTuple):
    formula: Formula
    style: tuple[str, str]  # the arguments of `encode`
    cnfs: list[Pcnf]  # of each player, numbered as in QDIMACS; a plain PCNF has no second one
    clauses: list[array[int]]  # the same, with the gates of the second moved behind those of the first
    origin: array[int]  # each number's variable or gate in the DAG
    depth: array[int]  # each number's block: even if existential, odd if universal
    number: dict[int, int]  # of each variable of the prefix
    inputs: int
    outermost: int

    @property
    def is_dual(self) -> bool:
        return len(self.cnfs) == 2

    def numbered(self, literal: int) -> int:
        return -self.number[literal ^ 1] if literal & 1 else self.number[literal]

    def literal(self, number: int) -> int:
        return self.origin[abs(number)] ^ (number < 0)

    def gates(self, player: int) -> range:
        end = len(self.cnfs[EXISTENTIAL].origin)
        return range(self.inputs + 1, end) if player == EXISTENTIAL else range(end, len(self.origin))


def encode_players(formula: Formula, dual: bool, style: tuple[str, str]) -> Encoding:
    cnfs = [encode(formula, *style)]
    clauses, origin, inputs = [cnfs[0].clauses], cnfs[0].origin, cnfs[0].inputs
    offsets = [0, len(origin) - 1 - inputs]
    if dual:
        cnfs.append(encode(formula.negated(), *style))
        clauses.append(shifted(cnfs[1].clauses, inputs, offsets[1]))
        origin = origin + cnfs[1].origin[inputs + 1 :]

    outermost = 2 if not formula.prefix or formula.prefix[0].exists else 1
    depth = array("i", [outermost]) * len(origin)
    for player, cnf in enumerate(cnfs):
        first = outermost if formula.prefix else 2 + player
        for block, (_, numbers) in enumerate(cnf.prefix, first):
            for number in numbers:
                depth[number if number <= inputs else number + offsets[player]] = block
    numbers = [number for block in input_numbers(formula) for number in block]
    number_of = dict(zip(formula.variables(), numbers, strict=True))
    return Encoding(formula, style, cnfs, clauses, origin, depth, number_of, inputs, outermost)
