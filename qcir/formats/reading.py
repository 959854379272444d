"""Reads a formula in any format that we know."""

import re
from typing import TYPE_CHECKING

from circuit.errors import Unsupported
from qcir.formats.decoding import decompressed, display_name, plain_text, read_raw
from qcir.formats.errors import EMPTY, ParseError
from qcir.formats.qcir_reader import read_qcir
from qcir.formats.qdimacs import FIRST_STATEMENT, read_qdimacs
from qcir.formats.source import Exists, Refusal, Source, located

if TYPE_CHECKING:
    from qcir.formats.smtlib.script import Script

SMTLIB = re.compile(rb"(?:\s++|;.*+)*+\(")
AIGER = re.compile(rb"\s*a[ai]g[ \t]+\d")
DIMACS_LINE = re.compile(
    rb"\s*((?i:p\s++(?:cnf\+?|knf)\s++\d).*+\s*+|[pP]\s++\w[^=]*+|[ae]\s[-\d\s]*+|-?\d++\s[-\d\s]*+)"
)


def read_file(path: str, strict: bool = False, lenient: bool = False, exists: Exists = None) -> Source:
    return as_gates(read_problem(path, strict, lenient, exists))


def read_problem(path: str, strict: bool, lenient: bool, exists: Exists) -> "Source | Script":
    """Like `read_file`, but words stay words."""
    return parse(read_raw(path), display_name(path), strict, lenient, exists)


def read_bytes(
    data: bytes,
    name: str = "<string>",
    strict: bool = False,
    lenient: bool = False,
    exists: Exists = None,
) -> Source:
    return as_gates(parse(decompressed(data, name), name, strict, lenient, exists))


def as_gates(read: "Source | Script") -> Source:
    return read if isinstance(read, Source) else read.blasted()


def parse(data: bytes, name: str, strict: bool, lenient: bool, exists: Exists) -> "Source | Script":
    try:
        text = data if data.startswith(b"aig ") and AIGER.match(data) else plain_text(data, name)
        if not SMTLIB.match(text):
            return parse_known(text, name, strict, lenient, exists)
    except ParseError:
        from qcir.formats.foreign import name_foreign_format

        name_foreign_format(data, name)
        raise
    from qcir.formats.smtlib.script import read_script

    if exists is not None:
        raise Unsupported(f"--exists is for an AIGER circuit, and {name} has its own quantifiers")
    return read_script(text.decode(), name)


def parse_known(data: bytes, name: str, strict: bool, lenient: bool, exists: Exists) -> Source:
    if AIGER.match(data):
        from qcir.formats.qaiger import read_qaiger

        return read_qaiger(data, name, exists)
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
