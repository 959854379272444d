"""Writes a formula in any format that we know, after the transformations that were asked for."""

import os
from collections.abc import Iterator
from importlib import import_module
from typing import NamedTuple

from circuit.errors import Unsupported
from circuit.formula import Formula
from circuit.quantifiers.miniscope import miniscope
from circuit.quantifiers.prenex import prenex
from circuit.sat.encode import encode
from circuit.verdict import Want
from qcir.formats.output import is_stream, replacing
from qcir.formats.qcir_writer import write_cleansed, write_qcir
from qcir.formats.qdimacs import write_qdimacs

FORMATS = ("qdimacs", "qcir", "qaiger", "smt2", "tptp", "dot")
ENDINGS = {f".{name}": name for name in FORMATS} | {
    ".cnf": "qdimacs",
    ".qcnf": "qdimacs",
    ".dimacs": "qdimacs",
    ".aag": "qaiger",
    ".smt": "smt2",
    ".p": "tptp",
    ".gv": "dot",
}
COMPRESSORS = {".gz": "gzip", ".xz": "lzma", ".bz2": "bz2"}


class Conversion(NamedTuple):
    prenex: str | None = None  # None keeps quantifiers in place where the format allows
    miniscope: bool = False
    encoding: str = "tseitin"
    aux: str = "inner"
    dual: bool = False
    preprocess: bool = False
    cleansed: bool = False


PLAIN = Conversion()


def format_of(path: str, on_streams: str | None = None) -> str:
    """By the ending. A stream whose name tells nothing gets `on_streams`."""
    stem, ending = os.path.splitext(path.lower())
    if ending in COMPRESSORS:
        ending = os.path.splitext(stem)[1]
    if ending not in ENDINGS:
        if on_streams and is_stream(path):
            return on_streams
        raise Unsupported(f"the name {path} does not tell the format: give one of {', '.join(FORMATS)}")
    return ENDINGS[ending]


def render(formula: Formula, to: str, how: Conversion = PLAIN) -> Iterator[bytes]:
    if to not in FORMATS:
        raise Unsupported(f"unknown format {to!r}: give one of {', '.join(FORMATS)}")
    if how.cleansed and to != "qcir":
        raise Unsupported("only QCIR has a cleansed form")
    if how.miniscope:
        # A solver's move on the QDIMACS file should be a move on the input, so its outermost block stays.
        formula = miniscope(formula, Want.MOVE if to == "qdimacs" or how.prenex else Want.VALUE).formula
    if how.prenex or how.preprocess or to == "qdimacs":
        formula = prenex(formula, how.prenex or "eu-au").formula
    if how.dual:
        formula = formula.negated()
    if how.preprocess:
        formula = preprocessed(formula, to == "qdimacs")
    if to == "qdimacs":
        yield from write_qdimacs(encode(formula, how.encoding, how.aux), formula.dag.names)
    elif to == "qcir":
        yield from write_cleansed(formula) if how.cleansed else write_qcir(formula)
    else:
        yield getattr(import_module(f"qcir.formats.{to}"), f"write_{to}")(formula)


def preprocessed(formula: Formula, as_clauses: bool) -> Formula:
    from circuit.transform.export import preprocess_for_export

    return preprocess_for_export(formula, as_clauses)


def write_file(formula: Formula, path: str, to: str | None = None, how: Conversion = PLAIN) -> None:
    """The format comes from `to` or the ending. A further ending .gz, .xz or .bz2 compresses."""
    chunks = render(formula, to or format_of(path), how)
    compressor = COMPRESSORS.get(os.path.splitext(path.lower())[1])
    with replacing(path) as stream:
        if compressor is None:
            stream.writelines(chunks)
        else:
            with import_module(compressor).open(stream, "wb") as compressed:
                compressed.writelines(chunks)
