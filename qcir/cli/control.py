"""`qcir control`. It answers as SYNTCOMP asks."""

import argparse
import sys

from circuit.errors import Unsupported
from circuit.verdict import Want
from qcir.cli.encoding import Run, add_model, add_system_options, writing_it_ourselves
from qcir.formats.endings import circuit_format, compressing
from qcir.formats.output import perhaps_replacing
from qcir.formats.overwriting import check_outputs
from qcir.problems.proving import solve_game

ENGINES = "backward learning constants bounded"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model(parser, "GAME")
    parser.add_argument(
        "-o", "--output", metavar="OUT.aag|.aig|.v", help="write the game with the winner's strategy built in"
    )
    add_system_options(parser, "the same as -o", ENGINES)


def run(args: argparse.Namespace) -> int:
    if args.output and args.certificate:
        raise Unsupported("-o and --certificate write the same file: give one of them")
    path = args.output or args.certificate
    check_outputs([args.model], evidence=[path])
    if path:
        circuit_format(path)
    with perhaps_replacing(path) as file:
        game = Run(
            solve_game, writing_it_ourselves(args), args.model, want=Want.STRATEGY if path else Want.VALUE
        )
        if (solution := game.finding) is None:
            return game.conclude("UNKNOWN", realizable=None)
        if solution.realizable:
            code = game.conclude("REALIZABLE", 10, realizable=True)
        else:
            code = game.conclude("UNREALIZABLE", 20, realizable=False)
        if path and solution.strategy:
            from qcir.formats.closed_loop import closed_loop_bytes

            sys.stdout.flush()
            with compressing(file(), path) as stream:
                stream.write(closed_loop_bytes(solution.strategy, solution.played, path))
            if not solution.realizable:
                print(
                    f"qcir: there is no controller: {path} holds the environment's strategy", file=sys.stderr
                )
    return code
