"""`qcir synth`."""

import argparse
import sys

from circuit.errors import Unsupported
from qcir.cli.arguments import natural
from qcir.cli.encoding import Run, add_options, write_formula
from qcir.formats.aiger import read_aiger
from qcir.formats.circuits import write_circuit
from qcir.formats.overwriting import check_outputs
from qcir.problems.synthesis import Synthesis, read_tables
from qcir.problems.tasks import find_circuit


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("tables", nargs="+", metavar="TABLE", help="in hex; bit r is the output when the inputs spell r")
    add("--aiger", metavar="OUT.aag|OUT.aig", help="also write the circuit")
    add("--gates", type=natural, metavar="N", help="with -o: ask whether N gates suffice")
    add_options(parser)


def run(args: argparse.Namespace) -> int:
    check_outputs(outputs=[args.output], evidence=[args.aiger, args.certificate, args.proof])
    specification = read_tables(args.tables)
    if args.output:
        if args.aiger:
            raise Unsupported(
                "-o writes the formula instead of solving it, so there is no circuit for --aiger"
            )
        size = specification.inputs - 1 if args.gates is None else args.gates
        if args.gates is None:
            print(f"qcir: writing the formula for --gates {size}", file=sys.stderr)
        return write_formula(Synthesis(specification, size).formula, args)
    if args.gates is not None:
        raise Unsupported("--gates chooses the formula that -o writes; without -o, all sizes are searched")
    search = Run(find_circuit, args, specification)
    if (chain := search.finding) is None:
        return search.conclude("gates unknown", gates=None, circuit=None)
    code = search.conclude(f"{chain}\ngates {len(chain.gates)}", gates=len(chain.gates), circuit=str(chain))
    if args.aiger:
        write_circuit(read_aiger(chain.aiger(True), "circuit"), args.aiger)
    return code
