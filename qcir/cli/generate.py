"""`qcir generate`."""

import argparse

from qcir.cli.arguments import add_transformations, positive
from qcir.cli.encoding import add_format, write_formula
from qcir.problems.families import FAMILIES, generate


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("family", type=str.lower, choices=FAMILIES, metavar="FAMILY", help=", ".join(FAMILIES))
    add("size", type=positive, metavar="N")
    add("--seed", type=int, default=0, metavar="N", help="for the random families")
    add("-o", "--output", default="-", metavar="FILE", help="default: standard output")
    add_format(parser)
    add_transformations(parser)


def run(args: argparse.Namespace) -> int:
    return write_formula(generate(args.family, args.size, args.seed), args)
