"""Reads a formula in any format that we know."""

import re

from circuit.errors import Unsupported
from qcir.formats.decoding import decompressed, display_name, plain_text, read_raw
from qcir.formats.errors import EMPTY, ParseError
from qcir.formats.qcir_reader import read_qcir
from qcir.formats.qdimacs import FIRST_STATEMENT, read_qdimacs
from qcir.formats.source import Refusal, Source, located

AIGER = re.compile(rb"\s*a[ai]g[ \t]+\d")
DIMACS_LINE = re.compile(
    rb"\s*((?i:p\s++cnf\s++\d).*+\s*+|[pP]\s++\w[^=]*+|[ae]\s[-\d\s]*+|-?\d++\s[-\d\s]*+)"
)


def read_file(path: str, strict: bool = False, lenient: bool = False, exists: int | None = None) -> Source:
    """`exists` is for a plain AIG: how many of its inputs are existential."""
    return parse(read_raw(path), display_name(path), strict, lenient, exists)


def read_bytes(
    data: bytes,
    name: str = "<string>",
    strict: bool = False,
    lenient: bool = False,
    exists: int | None = None,
) -> Source:
    return parse(decompressed(data, name), name, strict, lenient, exists)


def parse(data: bytes, name: str, strict: bool, lenient: bool, exists: int | None) -> Source:
    try:
        return parse_known(data, name, strict, lenient, exists)
    except ParseError:
        from qcir.formats.foreign import name_foreign_format

        name_foreign_format(data, name)
        raise


def parse_known(data: bytes, name: str, strict: bool, lenient: bool, exists: int | None) -> Source:
    if not data.startswith(b"aig ") or not AIGER.match(data):
        data = plain_text(data, name)
    if AIGER.match(data):
        from qcir.formats.qaiger import read_qaiger

        formula = read_qaiger(data, name, exists)
        gates = sum(formula.dag.census([formula.root])[2:-1])
        return Source(formula, "qaiger", len(formula.variables()), gates)
    if not data or data.isspace():
        raise ParseError(name, 1, 1, EMPTY)
    first = FIRST_STATEMENT.search(data)
    try:
        if first and DIMACS_LINE.fullmatch(data, *first.span()):
            source = read_qdimacs(data, lenient)
        else:
            source = read_qcir(data)
        if strict and source.departures:
            cause, line, token, _ = source.departures[0]
            raise Refusal(f"{cause}, which --strict refuses", line, token)
    except Refusal as refusal:
        raise located(data, name, *refusal.args) from None
    if exists is not None:
        raise Unsupported(f"--exists is for an AIGER circuit, and {name} has its own prefix")
    return source._replace(warnings=tuple(f"{name}:{warning}" for warning in source.warnings))
