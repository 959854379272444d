"""Says what a file is that we do not read, and what to do with it. Asked only once reading has failed."""

import re

from qcir.formats.decoding import unix_lines, wide_encoding
from qcir.formats.errors import ParseError

UNPACK = "unpack it, and give one file, or the folder to `qcir bench`"
RECOMPRESS = "decompress it, or use gzip, xz or bzip2"
CHECK = "not a formula: run `qcir check FORMULA PROOF`"
BY_ABC = "ABC makes AIGER of it: `read FILE; strash; write_aiger -s OUT.aig`"
MAGIC = {
    rb"PK(?:\x03\x04|\x05\x06|\x07\x08)": f"a zip archive: {UNPACK}",
    rb"(?s:.{257})ustar": f"a tar archive: {UNPACK}",
    rb"7z\xbc\xaf\x27\x1c": f"a 7z archive: {UNPACK}",
    rb"\x28\xb5\x2f\xfd": f"compressed by zstd: {RECOMPRESS}",
    rb"\x04\x22\x4d\x18": f"compressed by lz4: {RECOMPRESS}",
    rb"\x5d\0\0": f"compressed by lzma: {RECOMPRESS}",
    rb"aig2 ": "ABC's compact variant of AIGER: write it again without -c",
    rb"version https://git-lfs": "a Git LFS pointer: `git lfs pull` fetches the file itself",
}
# Each pattern is the start of a line.
LINES = {
    rb"p[ \t]+b?qrp\b": f"a QRP proof, {CHECK}",
    rb"qcir-sequent\b": f"a sequent proof, {CHECK}",
    rb"qcir-qcert\b": f"a certificate, {CHECK}",
    rb"c qcir-ferp\b": f"an expansion proof, {CHECK}",
    rb"p[ \t]+wcnf\b|h(?:[ \t]+-?\d+)+[ \t\r]*$": "WCNF, a MaxSAT problem: use a MaxSAT solver, such as RC2",
    rb"\(\s*(?:set-(?:logic|info|option)|declare-(?:fun|const|sort)|define-fun|assert|check-sat)\b": (
        "SMT-LIB, which `qcir solve` and `qcir-smt` read, from a text file that starts with a command"
    ),
    rb"\.(?:model|inputs|outputs|names|latch)[ \t]": f"BLIF. {BY_ABC}",
    rb"\d+[ \t]+sort[ \t]+(?:bitvec|array)\b": "BTOR2, a model: `qcir prove` and `qcir bmc` read it",
    rb"INPUT\(": f"an ISCAS netlist. {BY_ABC}",
    rb"module[ \t]+\S+\s*[(;]": "Verilog: Yosys makes AIGER of it, with `write_aiger`",
    rb"(?:fof|tff|cnf)\([^,]+,\s*(?:axiom|conjecture)": "TPTP, which qcir only writes: use a prover",
    rb"(?i:<!doctype html|<html)": "a web page: download the raw file instead",
}
DIMACS_HEADER = rb"p[ \t]+cnf\b"
AFTER_HEADER = {
    rb"d(?:[ \t]+\d+)+[ \t\r]*$": "DQDIMACS, with explicit dependencies: use a DQBF solver, such as Pedant",
    rb"r[ \t]+[01]?\.\d": "SDIMACS, with random quantifiers: use a stochastic SAT solver",
}
WITHOUT_HEADER = {
    rb"[du](?:[ \t]+-?\d+)+[ \t\r]*$": "a DRAT or QRAT proof: check it with drat-trim or QRAT-trim",
}
SEARCHED = 16 << 20  # bytes


def name_foreign_format(data: bytes, name: str) -> None:
    """Raises `ParseError` if the decompressed data is in a format that we know of."""
    for pattern, what in MAGIC.items():
        if re.match(pattern, data):
            raise ParseError(name, 1, 1, f"this is {what}")
    data = data[:SEARCHED]
    if encoding := wide_encoding(data):
        data = data.decode(encoding, "replace").encode()
    data = b"\n" + unix_lines(data.removeprefix(b"\xef\xbb\xbf"))

    def line_with(pattern: bytes) -> int:
        found = re.search(rb"\n[ \t]*+(?:%b)" % pattern, data, re.MULTILINE)
        return data.count(b"\n", 0, found.start() + 1) if found else 0

    for pattern, what in (LINES | (AFTER_HEADER if line_with(DIMACS_HEADER) else WITHOUT_HEADER)).items():
        if line := line_with(pattern):
            raise ParseError(name, line, 1, f"this is {what}")
