"""`qcir-caqe`: takes the flags of CAQE and prints as it does, so that a link to it replaces CAQE."""

import argparse

from circuit.verdict import Want
from qcir.cli import solve
from qcir.cli.report import Report
from qcir.cli.standin import decide, stand_in
from qcir.cli.usage import Parser
from qcir.version import VERSION

SWITCHES = (
    "--miniscoping",
    "--dependency-schemes",
    "--strong-unsat-refinement",
    "--refinement-literal-subsumption",
    "--build-conflict-clauses",
    "--conflict-clause-expansion",
    "--abstraction-equivalence",
    "--collapse-empty-scopes",
)


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = Parser(None, "qcir, with the flags and the output of CAQE", "%(prog)s --qdo game.qdimacs")
    add = parser.add_argument
    add("file", nargs="?", default="-", metavar="FILE", help="default: standard input")
    add("--qdo", "--partial-assignments", action="store_true", help="print the `s cnf` line and the move")
    add("-v", action="count", help="show progress on standard error")
    add("-V", "--version", action="version", version=f"CAQE 4.0.1 (qcir {VERSION} stands in for it)")
    add = parser.add_argument_group("accepted, with no effect").add_argument
    add("--preprocessor", metavar="NAME")
    add("--config", metavar="FILE")
    add("--expansion-refinement", choices=["0", "1", "none", "light", "full"])
    for switch in SWITCHES:
        add(switch, choices=["0", "1"])
    return parser.parse(arguments)


def run(arguments: list[str]) -> int:
    args, report = parse(arguments), Report("qdimacs", solve.STARTED)
    answer = decide(args.file, {"-v": bool(args.v)}, Want.MOVE if args.qdo else Want.VALUE, report)
    value = answer.outcome.verdict.value
    if args.qdo:
        report.finish(answer, witness=True, enumerating=False)
        print()
    print("c Satisfiable" if value else "c Unsatisfiable")
    return solve.EXIT_CODES[value]


def main(arguments: list[str] | None = None) -> int:
    return stand_in(run, arguments)
