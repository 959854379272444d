"""`qcir diameter`."""

import argparse
import sys

from circuit.errors import Unsupported
from qcir.cli.arguments import positive, warn
from qcir.cli.encoding import Run, add_model, add_options, write_formula
from qcir.formats.overwriting import check_outputs
from qcir.problems.bounded import encode_diameter, find_diameter
from qcir.problems.system import without_game


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_model(parser)
    add("-k", "--bound", type=positive, metavar="K", help="with -o: ask whether the diameter is at least K")
    add_options(parser)


def run(args: argparse.Namespace) -> int:
    check_outputs([args.model], [args.output], [args.certificate, args.proof])
    if args.output:
        if args.bound is None:
            print("qcir: writing the formula for --bound 1", file=sys.stderr)
        return write_formula(encode_diameter(without_game(args.model, warn)[0], args.bound or 1), args)
    if args.bound is not None:
        raise Unsupported("--bound chooses the formula that -o writes; without -o, all bounds are searched")
    search = Run(find_diameter, args, args.model)
    steps = search.finding
    return search.conclude(f"diameter {'unknown' if steps is None else steps}", diameter=steps)
