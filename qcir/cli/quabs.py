"""`qcir-quabs`: takes the flags of QuAbS and prints as it does, so that a link to it replaces QuAbS."""

import argparse
import sys

from circuit.verdict import Want
from qcir.cli import solve
from qcir.cli.arguments import positive
from qcir.cli.report import Report
from qcir.cli.standin import decide, stand_in
from qcir.cli.usage import Parser
from qcir.version import VERSION

NO_EFFECT = "accepted, and has no effect"


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = Parser(
        None, "qcir, with the flags and the output of QuAbS", "%(prog)s --partial-assignment game.qcir"
    )
    parser.allow_abbrev = True  # its flags are fixed
    add = parser.add_argument
    add("file", nargs="?", default="-", metavar="FILE", help="default: standard input")
    add("-c", action="store_true", help="print the winning strategy as ASCII AIGER, in place of the answer")
    add("-v", action="store_true", help="show progress on standard error")
    add("--preprocessing", choices=["0", "1"], default="1")
    add("--miniscoping", choices=["0", "1"], default="0")
    add("--statistics", action="store_true", help="show counters on standard error")
    add("--partial-assignment", action="store_true", help="print the outermost block's winning move")
    add("--assignment-minimization", nargs="?", metavar="0|1", help=NO_EFFECT)
    add("--use-partial-deref", nargs="?", metavar="0|1", help=NO_EFFECT)
    add("--num-variables", type=positive, metavar="N", help=NO_EFFECT)
    add("--version", action="version", version=f"qcir {VERSION}")
    args = parser.parse(arguments)
    for value in (args.assignment_minimization, args.use_partial_deref):
        if value not in (None, "0", "1"):  # the switch was given without one
            args.file = value
    return args


def run(arguments: list[str]) -> int:
    args, report = parse(arguments), Report("quabs", solve.STARTED)
    options = {
        "-v": args.v,
        "--no-preprocess": args.preprocessing == "0",
        "--miniscope": args.miniscoping == "1",
    }
    answer = decide(args.file, options, Want.MOVE if args.partial_assignment else Want.VALUE, report, args.c)
    value = answer.outcome.verdict.value
    if args.statistics:
        sys.stderr.writelines(f"{name}: {count}\n" for name, count in answer.outcome.statistics)
    if answer.certificate is None:
        report.finish(answer, args.partial_assignment, enumerating=False)
    else:
        if args.partial_assignment and answer.witness is not None:
            report.take_move(bool(value), answer.witness)
        sys.stdout.buffer.write(with_result(answer.certificate, bool(value)))
    return solve.EXIT_CODES[value]


def with_result(certificate: bytes, value: bool) -> bytes:
    """QuAbS adds a last, constant output named `result`, and gives SAT or UNSAT as the comment."""
    header, *lines = certificate[: certificate.index(b"\nc\n")].split(b"\n")
    largest, inputs, _, outputs, gates = map(int, header.split()[1:6])
    lines.insert(inputs + outputs, b"%d" % value)
    header = b"aag %d %d 0 %d %d" % (largest, inputs, outputs + 1, gates)
    return b"\n".join([header, *lines, b"o%d result" % outputs, b"c", b"SAT" if value else b"UNSAT", b""])


def main(arguments: list[str] | None = None) -> int:
    return stand_in(run, arguments)
