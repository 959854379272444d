"""Sorts and constants. A sort is a width, and Bool is 0."""

from __future__ import annotations

import re
from typing import NamedTuple

from circuit.errors import suggestion
from qcir.formats.errors import printable
from qcir.formats.smtlib.expressions import Expression, Mistake, Nested, numeral, spelt, symbol, unnested
from qcir.formats.widths import WIDEST, past_the_limit

BOOL = 0
CONSTANT = re.compile(r"#b[01]+|#x[0-9a-fA-F]+")
OTHER_SORTS = {
    "Array": "arrays",
    "Int": "integers",
    "Real": "real numbers",
    "Seq": "sequences",
    "Set": "sets",
    **dict.fromkeys(["String", "RegLan"], "strings"),
    **dict.fromkeys(
        ["FloatingPoint", "RoundingMode", "Float16", "Float32", "Float64", "Float128"],
        "floating-point numbers",
    ),
}


class OutsideLogic(Mistake):
    """Valid SMT-LIB that we cannot decide. `what` is a plural."""

    def __init__(self, what: str, within: Expression = None, index: int | None = None) -> None:
        super().__init__(f"{what} are not supported: only Bool and bit-vectors are", within, index)
        self.what = what


class Alias(NamedTuple):
    """What `define-sort` makes."""

    arity: int
    sort: int  # ~i stands for parameter i


def read_sort(
    within: list[Expression], index: int, aliases: dict[str, Alias], refused: dict[str, str]
) -> int:
    """`refused` has the names that were declared outside the logic."""

    def nested(place: tuple[list[Expression], int]) -> Nested[int]:
        within, index = place
        written = within[index]
        if isinstance(written, list) and len(written) < 2:
            raise Mistake(f"expected a sort, not {printable(spelt(written))}", within, index)
        indexed = isinstance(written, list) and written[0] == "_"
        name = symbol(written, indexed) if isinstance(written, list) else symbol(within, index)
        if name == "BitVec" and indexed and len(written) == 3:
            return checked_width(numeral(written, 2), written, 2)
        if name == "BitVec" and name not in aliases:
            raise Mistake("a bit-vector's sort is written (_ BitVec 8)", within, index)
        if name not in aliases and (what := refused.get(name) or OTHER_SORTS.get(name)):
            raise OutsideLogic(what, within, index)
        if indexed or name not in aliases:
            raise Mistake(f"unknown sort {printable(name)}{suggestion(name[:99], aliases)}", within, index)
        arguments = []
        for position in range(1, len(written) if isinstance(written, list) else 0):
            arguments.append((yield written, position))
        arity, sort = aliases[name]
        if len(arguments) != arity:
            raise Mistake(f"the sort {printable(name)} takes {arity} parameters", within, index)
        return arguments[~sort] if arity and sort < 0 else sort

    return unnested(nested, (within, index))


def checked_width(width: int, within: Expression, index: int | None = None) -> int:
    if width < 1:
        raise Mistake("a bit-vector has at least one bit", within, index)
    if width > WIDEST:
        refusal = OutsideLogic(f"words of more than {WIDEST} bits", within, index)
        refusal.cause = past_the_limit(width)
        raise refusal
    return width


def sort_text(sort: int) -> str:
    return "Bool" if sort == BOOL else f"(_ BitVec {sort})"


def value_text(value: int, sort: int) -> str:
    if sort == BOOL:
        return "true" if value else "false"
    return f"#b{value:0{sort}b}" if sort % 4 else f"#x{value:0{sort // 4}x}"
