"""Arguments that several commands share."""

import argparse
import math
import re
import sys

from circuit.quantifiers.prenex import STRATEGIES
from circuit.sat.encode import AUX_PLACES, ENCODINGS
from qcir.formats.reading import read_file
from qcir.formats.source import Source

FORMULAS = "QCIR, QDIMACS, DIMACS, QAIGER or SMT-LIB"
NUMBER = r"(\d+\.?\d*|\.\d+)"
SECONDS = {"ms": 0.001, "s": 1, "sec": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
MEGABYTES = {"k": 2**-10, "m": 1, "g": 2**10, "t": 2**20}


def natural(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 100):
        raise argparse.ArgumentTypeError(f"expected a whole number, not {text!r}")
    return int(text)


def holes(text: str) -> int | str:
    return natural(text) if text.lstrip("-").isdigit() else text


def positive(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 0 < len(text) < 13 and int(text) > 0):
        raise argparse.ArgumentTypeError(f"expected a positive whole number, not {text!r}")
    return int(text)


def seconds(text: str) -> float:
    try:
        if float(text) >= 0:
            return float(text)
    except ValueError:
        part = rf"{NUMBER} ?(ms|sec|s|min|m|h|d)"
        if re.fullmatch(f"(?:{part})+", text.lower()):
            return sum(float(number) * SECONDS[unit] for number, unit in re.findall(part, text.lower()))
    raise argparse.ArgumentTypeError(f"expected seconds, or a time such as 15m or 1h30m, not {text!r}")


def megabytes(text: str) -> int:
    size = re.fullmatch(rf"{NUMBER}(?: ?([kmgt])(?:i?b)?)?", text.lower())
    if size and 0 < (amount := float(size[1]) * MEGABYTES[size[2] or "m"]) < 1e12:
        return math.ceil(amount)
    raise argparse.ArgumentTypeError(f"expected a positive number of MB, or a size such as 4G, not {text!r}")


def add_input(parser: argparse.ArgumentParser, optional: bool = False, formats: str = FORMULAS) -> None:
    parser.add_argument(
        "file",
        nargs="?" if optional else None,
        metavar="FILE",
        help=f"{formats}, perhaps compressed; - is standard input",
    )
    parser.add_argument("--strict", action="store_true", help="refuse whatever the standard forbids")
    parser.add_argument("--lenient", action="store_true", help="read QDIMACS that looks cut off")
    parser.add_argument(
        "--exists",
        type=holes,
        metavar="N|NAMES",
        help="the existential inputs of a plain AIG: the first N, or as in h,lut,'m*'",
    )


def add_limits(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--timeout", type=seconds, metavar="SECONDS", help="limit for the whole run; also 15m, 2h")
    add("--memory", type=megabytes, metavar="MB", help="limit for the whole run; also 4G")


def read_input(args: argparse.Namespace) -> Source:
    source = read_file(args.file, args.strict, args.lenient, args.exists)
    for warning in source.warnings:
        warn(warning)
    return source


def warn(text: str) -> None:
    print(text, file=sys.stderr)


def add_transformations(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--prenex", choices=STRATEGIES, help="e: exists, a: forall, u: up, d: down (default: eu-au)")
    add("--miniscope", action="store_true", help="first move each quantifier as far in as it goes")
    add("--encoding", choices=ENCODINGS, help="clauses for both directions of a gate, or only those needed")
    add("--aux", choices=AUX_PLACES, help="quantify a gate's variable innermost, or after its last input")
