"""`qcir check`: does a strategy or a proof hold for a formula, or evidence for a model?"""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from circuit.errors import Unsupported
from circuit.formula import Formula
from qcir.checking.dispatch import OPENING, check, is_strategy, opened
from qcir.checking.errors import Invalid
from qcir.cli.arguments import add_input, positive, read_input, warn
from qcir.formats.answers import Output, as_output
from qcir.formats.decoding import display_name, read_raw
from qcir.formats.errors import escaped
from qcir.formats.naming import spelt
from qcir.formats.output import is_stream, replacing
from qcir.formats.overwriting import check_outputs
from qcir.formats.qdimacs import names_in
from qcir.formats.reading import read_bytes
from qcir.formats.recognition import is_about_a_model, result_mark
from qcir.machine import available_cores
from qcir.verifying import Workers

EXPORTS = {".cnf": "cnf", ".dimacs": "cnf", ".aag": "aag", ".aig": "aig"}


def add_arguments(parser: ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument(
        "certificate",
        metavar="CERTIFICATE",
        help="an AIGER strategy, a .qcert certificate or a proof; a trace, witness circuit or controller; "
        "what skolem or eliminate wrote; or a solver's output with V lines",
    )
    parser.add_argument(
        "--export",
        metavar="OUT.cnf|OUT.aig",
        help="solve nothing, and write a file that is unsatisfiable exactly if the certificate is valid",
    )
    parser.add_argument(
        "--as",
        dest="kind",
        choices=["skolem", "eliminate"],
        help="take the circuit as a result of that command, though another tool has written it",
    )
    parser.add_argument("--jobs", type=positive, metavar="N", help="the most cores in use (default: all)")
    parser.add_argument("-v", "--verbose", action="store_true", help="show progress, as on a terminal")


def run(args: Namespace) -> int:
    if args.file == args.certificate == "-":
        raise Unsupported("only one of the two files can be standard input")
    form = args.export and export_form(args.export)
    check_outputs([args.file, args.certificate], [args.export])
    data = read_raw(args.certificate)
    try:
        if kind := args.kind or ((mark := result_mark(data)) and mark[0]):
            return check_synthesis(args, kind, data)
        if not OPENING.search(data) and (output := as_output(data)):
            return check_move(args, output)
        if args.exists is None and is_about_a_model(args.file, data):
            return check_model(args, data)
        source = read_input(args)
        if form:
            return write_export(source.formula, data, args.export, form)
        with progress_line(args.verbose) as progress:
            workers = Workers(args.jobs or available_cores(), 0, progress)
            value = check(source.formula, data, source.written, workers.find_play)
    except Invalid as reason:
        print(escaped(f"{display_name(args.certificate)}: invalid: {reason}"), file=sys.stderr)
        return 1
    print(f"valid: the formula is {str(value).lower()}")
    return 0


def check_synthesis(args: Namespace, kind: str, data: bytes) -> int:
    from engines.settings import Settings
    from qcir.formats.functions import specification_of
    from qcir.job import Job
    from qcir.problems.elimination import CLAIMS, check_result

    if args.export:
        raise Unsupported("--export is for the certificates of formulas")
    with progress_line(args.verbose) as progress:

        def listen(note: tuple[str, str]) -> None:
            if progress and note[0] == "progress":
                progress(note[1])

        job = Job("auto", Settings(), args.jobs or available_cores(), verbose=bool(progress))
        check_result(listen, kind, specification_of(kind, read_input(args)), data, job)
    print(f"valid: {CLAIMS[kind]}")
    return 0


def check_move(args: Namespace, output: Output) -> int:
    from qcir.api.outputs import judged

    if args.export:
        raise Unsupported("--export is for the certificates of formulas")
    data = read_raw(args.file)
    source = read_bytes(data, display_name(args.file), args.strict, args.lenient, args.exists)
    for warning in source.warnings:
        warn(warning)
    with progress_line(args.verbose) as progress:
        found = judged(source.formula, output, source, args.jobs, progress).renamed(names_in(source, data))
    print(escaped(" ".join(["move:", *spelt(found.move)])), flush=True)
    value = found.value()
    if found.left_out:
        warn(
            f"qcir: the output leaves out {found.left_out} of the block's variables; they have been filled in"
        )
    print(f"valid: the formula is {str(value).lower()}")
    return 0


def check_model(args: Namespace, data: bytes) -> int:
    from qcir.checking.sequential import check_sequential
    from qcir.problems.reading import read_model

    if args.export:
        raise Unsupported("--export is for the certificates of formulas")
    print(f"valid: {check_sequential(read_model(args.file)._aiger(), data).sentence}")
    return 0


@contextmanager
def progress_line(verbose: bool) -> Iterator[Callable[[str], None] | None]:
    """On a terminal, one line that is rewritten and then cleared."""
    if verbose or not sys.stderr.isatty():
        yield (lambda text: print(f"qcir: {text}", file=sys.stderr)) if verbose else None
        return
    try:
        yield lambda text: print(f"\r{text}\x1b[K", end="", file=sys.stderr, flush=True)
    finally:
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def export_form(path: str) -> str:
    ending = os.path.splitext(path.lower())[1]
    if ending not in EXPORTS and not is_stream(path):
        raise Unsupported(f"--export writes .cnf, .aig or .aag, and the name {path} tells none of them")
    return EXPORTS.get(ending, "cnf")


def write_export(formula: Formula, data: bytes, path: str, form: str) -> int:
    from qcir.checking.export import export

    if not is_strategy(data):
        raise Unsupported("only a strategy can be exported: a proof is checked step by step, with no solver")
    kind, steps = opened(data)
    value, chunks = export(formula, steps if kind == "steps" else data, form)
    with replacing(path) as stream:
        stream.writelines(chunks)
    print(
        f"qcir: if the exported file is unsatisfiable, the formula is {str(value).lower()}", file=sys.stderr
    )
    return 0
