"""`qcir bmc`."""

import argparse

from circuit.errors import Unsupported
from qcir.cli.arguments import natural, warn
from qcir.cli.encoding import add_options, write_formula
from qcir.cli.traces import add_trace_options, conclude, search
from qcir.formats.overwriting import check_outputs
from qcir.problems.bmc import METHODS
from qcir.problems.bounded import encode_bmc, find_counterexample
from qcir.problems.system import Question


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_trace_options(parser)
    add = parser.add_argument
    add("-k", "--bound", type=natural, metavar="K", help="the most steps of a trace (default: no end)")
    add("--method", choices=METHODS, help="solve one formula of this encoding, instead of step by step")
    add("--shortest", action="store_true", help="find a shortest trace, as --verify and --evidence do")
    add_options(parser)


def run(args: argparse.Namespace) -> int:
    check_outputs([args.model], [args.output], [args.certificate, args.proof, args.vcd])
    if args.output:
        if args.bound is None:
            raise Unsupported("-o writes the formula for one bound: give it with --bound")
        if args.vcd:
            raise Unsupported("-o writes the formula instead of solving it, so there is no trace for --vcd")
        question = Question(args.model, args.property, warn)
        return write_formula(encode_bmc(question, args.bound, args.method), args)
    shortest = args.shortest or args.verify or args.evidence is not None
    return conclude(search(find_counterexample, args, args.bound, args.method, shortest))
