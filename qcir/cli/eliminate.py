"""`qcir eliminate`: a formula without quantifiers, over the free variables or the outermost block."""

import argparse

from qcir.cli import skolem
from qcir.formats.functions import ELIMINATE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    skolem.add_arguments(parser, ".qcir|.aag|.aig|.v")


def run(args: argparse.Namespace) -> int:
    return skolem.run(args, ELIMINATE)
