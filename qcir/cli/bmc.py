"""`qcir bmc`. It answers in AIGER's witness format, where 2 says that nothing is known beyond the bound."""

import argparse

from qcir.cli.arguments import natural, warn
from qcir.cli.encoding import Run, add_options, write_formula
from qcir.formats.overwriting import check_outputs
from qcir.problems.bmc import METHODS, encode_bmc
from qcir.problems.system import read_system
from qcir.problems.tasks import find_counterexample


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help="ASCII or binary AIGER, perhaps compressed; - is standard input")
    add("-k", "--bound", type=natural, required=True, metavar="K", help="the most steps to a bad state")
    add("--method", choices=METHODS, default="unroll", help="the encoding (default: unroll)")
    add("--shortest", action="store_true", help="find a shortest trace, as --verify and --evidence do")
    add_options(parser)


def run(args: argparse.Namespace) -> int:
    check_outputs([args.model], [args.output], [args.certificate, args.proof])
    if args.output:
        return write_formula(encode_bmc(read_system(args.model, warn), args.bound, args.method).formula, args)
    shortest = args.shortest or args.verify or args.evidence is not None
    search = Run(find_counterexample, args, args.model, args.bound, args.method, shortest)
    found = search.finding
    if found is None:
        return search.conclude(f"c no answer: {search.stopped}", value=None, step=None, witness=None)
    if isinstance(found, int):
        properties = "".join(f"b{number}" for number in range(found))
        text = f"c no bad state within {args.bound} steps\n2\n{properties}\n."
        return search.conclude(text, 20, value=False, step=None, witness=None)
    witness = found.witness()
    return search.conclude(witness.rstrip("\n"), 10, value=True, step=len(found.inputs) - 1, witness=witness)
