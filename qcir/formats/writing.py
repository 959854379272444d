"""Writes a formula in any format that we know, after the transformations that were asked for."""

from collections.abc import Callable, Iterator
from importlib import import_module
from typing import NamedTuple

from circuit.errors import Unsupported
from circuit.formula import Formula
from circuit.quantifiers.miniscope import miniscope
from circuit.quantifiers.prenex import prenex
from circuit.sat.encode import encode
from circuit.verdict import Want
from qcir.formats.endings import ENDINGS, compressing, ending_of
from qcir.formats.output import is_stream, replacing
from qcir.formats.qcir_writer import qcir_departure, write_cleansed, write_qcir
from qcir.formats.qdimacs import qdimacs_departure, write_qdimacs

FORMATS = ("qdimacs", "qcir", "qaiger", "verilog", "smt2", "tptp", "dot")
DEPARTS = "warning: --strict would refuse the output: "
Warn = Callable[[str], None] | None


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
    ending = ending_of(path)
    if ending not in ENDINGS:
        if on_streams and is_stream(path):
            return on_streams
        raise Unsupported(f"the name {path} does not tell the format: give one of {', '.join(FORMATS)}")
    return ENDINGS[ending]


def render(
    formula: Formula, to: str, how: Conversion = PLAIN, binary: bool = False, warn: Warn = None
) -> Iterator[bytes]:
    """`binary` chooses between the two forms of QAIGER. `warn` hears if `--strict` would refuse the text."""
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
        cnf = encode(formula, how.encoding, how.aux)
        if warn and (cause := qdimacs_departure(cnf)):
            warn(DEPARTS + cause)
        yield from write_qdimacs(cnf, formula.dag.names)
    elif to == "qcir":
        if warn and not how.cleansed and (cause := qcir_departure(formula)):
            warn(DEPARTS + cause)
        yield from write_cleansed(formula) if how.cleansed else write_qcir(formula)
    elif to == "qaiger":
        from qcir.formats.qaiger import write_qaiger

        yield write_qaiger(formula, binary)
    else:
        yield getattr(import_module(f"qcir.formats.{to}"), f"write_{to}")(formula)


def preprocessed(formula: Formula, as_clauses: bool) -> Formula:
    from circuit.transform.export import preprocess_for_export

    return preprocess_for_export(formula, as_clauses)


def write_file(formula: Formula, path: str, to: str | None = None, how: Conversion = PLAIN) -> None:
    """The format comes from `to` or the ending. A further ending .gz, .xz or .bz2 compresses."""
    chunks = render(formula, to or format_of(path), how, ending_of(path) == ".aig")
    with replacing(path) as file, compressing(file, path) as stream:
        stream.writelines(chunks)
