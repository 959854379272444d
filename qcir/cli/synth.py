"""`qcir synth`."""

import argparse
import sys
from typing import Any

from circuit.errors import Unsupported
from qcir.cli.arguments import natural
from qcir.cli.encoding import Run, add_options, write_formula
from qcir.formats.circuits import write_circuit
from qcir.formats.endings import circuit_format
from qcir.formats.overwriting import check_outputs
from qcir.problems.exact import find_circuit
from qcir.problems.specification import Specification, names_file, read_arguments
from qcir.problems.synthesis import BASES, Chain, Synthesis, Trees


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "tables",
        nargs="+",
        metavar="TABLE",
        help="in hex, or as 0b1110-000; bit r is the output when the inputs spell r."
        " Or one file: .truth, AIGER, or a formula without quantifiers",
    )
    add("--aiger", "--circuit", metavar="OUT.aag|.aig|.v", help="also write the circuit")
    add("--basis", choices=BASES, default="all", help="all two-input gates (default), or aig for no XOR")
    add("--least-depth", action="store_true", help="the least depth first, and then the fewest gates")
    add("--gates", type=natural, metavar="N", help="with -o: ask whether N gates suffice")
    add("--depth", type=natural, metavar="N", help="with -o: ask whether depth N suffices")
    add_options(parser)


class Search(Run[Chain]):
    best: Chain | None = None

    def listen(self, note: tuple[str, Any]) -> None:
        if note[0] == "best":
            self.best = note[1]
        else:
            super().listen(note)


def run(args: argparse.Namespace) -> int:
    inputs = args.tables if names_file(args.tables) else []
    check_outputs(inputs, [args.output], [args.aiger, args.certificate, args.proof])
    if args.aiger:
        circuit_format(args.aiger)
    specification = read_arguments(args.tables, lambda note: print(note, file=sys.stderr))
    if args.output:
        return write_question(specification, args)
    if args.gates is not None:
        raise Unsupported("--gates chooses the formula that -o writes; without -o, all sizes are searched")
    if args.depth is not None:
        raise Unsupported("--depth chooses the formula that -o writes; to search, give --least-depth")
    search = Search(find_circuit, args, specification, args.basis, args.least_depth)
    chain = search.finding or search.best
    if chain is None:
        return search.conclude("gates unknown", gates=None, circuit=None)
    if args.aiger:
        write_circuit(chain.circuit(), args.aiger)
    lines, size = str(chain).split("\n"), len(chain.gates)
    if search.finding is None:
        lines += [f"best so far: {size} gates, depth {chain.depth}", "gates unknown"]
        best = {"gates": size, "depth": chain.depth}
        return search.conclude("\n".join(lines), gates=None, circuit=str(chain), best=best)
    lines += [*[f"depth {chain.depth}"] * args.least_depth, f"gates {size}"]
    return search.conclude("\n".join(lines), gates=size, circuit=str(chain), depth=chain.depth)


def write_question(specification: Specification, args: argparse.Namespace) -> int:
    if args.aiger:
        raise Unsupported("-o writes the formula instead of solving it, so there is no circuit for --aiger")
    if args.least_depth:
        raise Unsupported("-o writes one formula instead of searching: choose it by --depth N")
    if args.gates is None and args.depth is not None:
        return write_formula(Trees(specification, args.depth, args.basis).formula, args)
    size = max(specification.inputs - 1, 0) if args.gates is None else args.gates
    if args.gates is None:
        print(f"qcir: writing the formula for --gates {size}", file=sys.stderr)
    return write_formula(Synthesis(specification, size, args.basis, args.depth).formula, args)
