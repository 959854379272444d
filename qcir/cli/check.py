"""`qcir check`: does a strategy or a proof hold for a formula?"""

import os
import sys
from argparse import ArgumentParser, Namespace

from circuit.errors import Unsupported
from circuit.formula import Formula
from qcir.checking.dispatch import check
from qcir.checking.errors import Invalid
from qcir.cli.arguments import add_input, read_input
from qcir.formats.decoding import display_name, read_raw
from qcir.formats.errors import escaped
from qcir.formats.output import is_stream, replacing
from qcir.formats.overwriting import check_outputs

EXPORTS = {".cnf": "cnf", ".dimacs": "cnf", ".aag": "aag", ".aig": "aig"}


def add_arguments(parser: ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument(
        "certificate", metavar="CERTIFICATE", help="an AIGER strategy, or a QRP or sequent proof"
    )
    parser.add_argument(
        "--export",
        metavar="OUT.cnf|OUT.aig",
        help="solve nothing, and write a file that is unsatisfiable exactly if the strategy wins",
    )


def run(args: Namespace) -> int:
    if args.file == args.certificate == "-":
        raise Unsupported("only one of the two files can be standard input")
    form = args.export and export_form(args.export)
    check_outputs([args.file, args.certificate], [args.export])
    source, data = read_input(args), read_raw(args.certificate)
    try:
        if form:
            return write_export(source.formula, data, args.export, form)
        value = check(source.formula, data, source.written)
    except Invalid as reason:
        print(escaped(f"{display_name(args.certificate)}: invalid: {reason}"), file=sys.stderr)
        return 1
    print(f"valid: the formula is {str(value).lower()}")
    return 0


def export_form(path: str) -> str:
    ending = os.path.splitext(path.lower())[1]
    if ending not in EXPORTS and not is_stream(path):
        raise Unsupported(f"--export writes .cnf, .aig or .aag, and the name {path} tells none of them")
    return EXPORTS.get(ending, "cnf")


def write_export(formula: Formula, data: bytes, path: str, form: str) -> int:
    from qcir.checking.export import export

    value, chunks = export(formula, data, form)
    with replacing(path) as stream:
        stream.writelines(chunks)
    print(
        f"qcir: if the exported file is unsatisfiable, the formula is {str(value).lower()}", file=sys.stderr
    )
    return 0
