"""What the ending of an output's name asks for."""

import os
from contextlib import AbstractContextManager, nullcontext
from importlib import import_module
from typing import BinaryIO

from circuit.errors import Unsupported

ENDINGS = {
    ".qdimacs": "qdimacs",
    ".cnf": "qdimacs",
    ".qcnf": "qdimacs",
    ".dimacs": "qdimacs",
    ".qcir": "qcir",
    ".qaiger": "qaiger",
    ".aag": "qaiger",
    ".aig": "qaiger",
    ".v": "verilog",
    ".sv": "verilog",
    ".smt2": "smt2",
    ".smt": "smt2",
    ".tptp": "tptp",
    ".p": "tptp",
    ".dot": "dot",
    ".gv": "dot",
}
CIRCUITS = {".aag": "aag", ".qaiger": "aag", ".aig": "aig", ".v": "verilog", ".sv": "verilog"}
OTHER_NETLISTS = (".blif", ".bench", ".btor", ".btor2", ".edif", ".eqn", ".pla", ".truth", ".vhd", ".vhdl")
COMPRESSORS = {".gz": "gzip", ".xz": "lzma", ".bz2": "bz2"}


def ending_of(path: str) -> str:
    """In lower case, and without that of a compressor."""
    stem, ending = os.path.splitext(path.lower())
    return os.path.splitext(stem)[1] if ending in COMPRESSORS else ending


def circuit_format(path: str) -> str:
    """aag, aig or verilog. A name that tells nothing gets aag, and that of another format is refused."""
    ending = ending_of(path)
    if ending not in CIRCUITS and ending in (*ENDINGS, *OTHER_NETLISTS, ".qcert"):
        raise Unsupported(f"{path}: a circuit is written as .aag, .aig or .v, not as {ending}")
    return CIRCUITS.get(ending, "aag")


def certificate_format(path: str) -> str:
    """qcert, or the form of AIGER that the file is made from."""
    return "qcert" if ending_of(path) == ".qcert" else "aag" if circuit_format(path) == "aag" else "aig"


def compressing(file: BinaryIO, path: str) -> AbstractContextManager[BinaryIO]:
    """A stream into the file, through the compressor that the path ends with, if any."""
    module = COMPRESSORS.get(os.path.splitext(path.lower())[1])
    return nullcontext(file) if module is None else import_module(module).open(file, "wb")
