"""What reading a file yields, and the notes that readers take on the way."""

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from circuit.formula import Block, Formula, merged
from qcir.formats.errors import ParseError

if TYPE_CHECKING:
    from circuit.words.terms import Terms

# Which inputs of a plain circuit are holes: the first so many, or names, words and patterns.
Exists = int | Sequence[str] | None


class Departure(NamedTuple):
    """Something that the standard forbids and we accept: its first place, and how often it occurs."""

    cause: str
    line: int
    token: str = ""
    times: int = 1


class Written(NamedTuple):
    """What a QDIMACS file says beyond the formula's meaning. Proofs refer to it."""

    clauses: Sequence[int]  # each as a literal of the DAG, also those that the formula folds away
    header_only: Sequence[int]  # the variables that nothing but the header's count declares
    is_clausal: bool = True  # false if some of those are XOR or cardinality constraints

    def without_header_only(self, formula: Formula) -> Formula:
        if not self.header_only:
            return formula
        idle = set(self.header_only)
        blocks = (Block(exists, [v for v in block if v not in idle]) for exists, block in formula.prefix)
        return formula._replace(prefix=merged(blocks))


class Words(NamedTuple):
    """The terms that a formula's gates were made of."""

    terms: "Terms"
    bits: Mapping[int, Sequence[int]]  # of each term


class Value(NamedTuple):
    """That of an SMT-LIB constant in a witness."""

    number: int  # or a bool
    text: str  # with the constant's name


class Source(NamedTuple):
    formula: Formula
    format: str
    variables: int  # the two counts of the answer line
    gates: int  # for QDIMACS, clauses; for SMT-LIB, operations
    warnings: tuple[str, ...] = ()
    departures: tuple[Departure, ...] = ()
    written: Written | None = None
    words: Words | None = None
    free: tuple[str, ...] = ()  # variables of the outermost block that the file does not quantify
    has_holes: bool = False  # whether it is a plain circuit, whose prefix is the holes and then the inputs
    declared: tuple[str, ...] = ()  # in the file's order, where quantifier gates, which sort theirs, lose it
    shown: tuple[str, ...] | None = None  # the variables over which the file wants its moves counted


class Refusal(Exception):
    """Bad input, raised as (cause, line, place). The place is a column, or a token to find in the line."""


def located(data: bytes, name: str, cause: str, line: int, place: int | str) -> ParseError:
    start = 0
    for _ in range(line - 1):
        start = data.find(b"\n", start) + 1 or len(data)
    end = data.find(b"\n", start)
    text = data[start : min(len(data) if end < 0 else end, start + (1 << 27))].decode(errors="replace")
    if isinstance(place, str):
        found = re.search(rf"(?<![^\s(),;=-]){re.escape(place)}(?![^\s(),;=#])", text) if place else None
        place = found.start() + 1 if found else 1
    return ParseError(name, line, place, cause, text)
