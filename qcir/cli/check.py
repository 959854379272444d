"""`qcir check`: does a strategy or a proof hold for a formula?"""

import sys
from argparse import ArgumentParser, Namespace

from circuit.errors import Unsupported
from qcir.checking.dispatch import check
from qcir.checking.errors import Invalid
from qcir.cli.arguments import add_input, read_input
from qcir.formats.decoding import display_name, read_raw
from qcir.formats.errors import escaped


def add_arguments(parser: ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument(
        "certificate", metavar="CERTIFICATE", help="an AIGER strategy, or a QRP or sequent proof"
    )


def run(args: Namespace) -> int:
    if args.file == args.certificate == "-":
        raise Unsupported("only one of the two files can be standard input")
    formula = read_input(args).formula
    try:
        value = check(formula, read_raw(args.certificate))
    except Invalid as reason:
        print(escaped(f"{display_name(args.certificate)}: invalid: {reason}"), file=sys.stderr)
        return 1
    print(f"valid: the formula is {str(value).lower()}")
    return 0
