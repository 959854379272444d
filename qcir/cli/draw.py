"""`qcir draw`."""

import argparse

from circuit.quantifiers.miniscope import miniscope
from circuit.quantifiers.prenex import STRATEGIES, prenex
from qcir.cli.arguments import add_input, positive, read_input
from qcir.drawing.picture import write_picture
from qcir.formats.diagram import LIMIT, VIEWS
from qcir.formats.overwriting import check_outputs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    add = parser.add_argument
    add("-o", "--output", default="-", metavar="OUT.svg|OUT.dot", help="default: SVG on standard output")
    add("--view", choices=VIEWS, default="circuit", help="the gates, or only the quantifier tree")
    add("--limit", type=positive, default=LIMIT, metavar="N", help="summarise beyond N nodes (default: 50)")
    add("--miniscope", action="store_true", help="first move each quantifier as far in as it goes")
    add("--prenex", choices=STRATEGIES, help="first pull all quantifiers out")


def run(args: argparse.Namespace) -> int:
    check_outputs([args.file], [args.output])
    source = read_input(args)
    formula = source.formula
    if args.miniscope:
        formula = miniscope(formula).formula
    if args.prenex:
        formula = prenex(formula, args.prenex).formula
    write_picture(formula, args.output, args.view, args.limit, source.declared)
    return 0
