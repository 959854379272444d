"""`qcir-depqbf`: takes the flags of DepQBF and prints as it does, so that a link to it replaces DepQBF."""

import argparse
import re
import signal
import sys
from typing import BinaryIO

from circuit.verdict import Want
from qcir.cli import solve
from qcir.cli.arguments import natural
from qcir.cli.report import Report
from qcir.cli.standin import NoAnswer, decide, stand_in
from qcir.cli.usage import Parser
from qcir.job import Answer
from qcir.version import VERSION

TUNING = re.compile(
    r"--(no-[a-z-]+|dep-man|dec-heur|traditional-qcdcl|incremental-use|bump-vars-once|nenofex-option"
    r"|max-(dec|btracks)|soft-max-space"
    r"|(qbce|qbcp|trivial|dyn|elim-univ|var-act|[io]restart|lclauses|lcubes)[-_][\w-]+)(=.*)?"
)
OTHER_OUTPUT = (
    "--pretty-print",
    "--deps-only",
    "--print-deps",
    "--dump-dep-graph",
    "--qdag-print-deps-by-search",
    "--trace=bqrp",
)
RESULTS = {True: "SAT", False: "UNSAT", None: "UNKNOWN"}


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = Parser(
        None,
        "qcir, with the flags and the output of DepQBF. Flags that tune DepQBF have no effect.",
        "%(prog)s --qdo --no-dynamic-nenofex game.qdimacs 60",
    )
    add = parser.add_argument
    add("file", nargs="?", default="-", metavar="FILE", help="default: standard input")
    add("seconds", nargs="?", metavar="SECONDS", help="end by SIGALRM after that long")
    add("--qdo", action="store_true", help="print the `s cnf` line and the outermost move")
    add("--trace", action="store_true", help="print a proof in the QRP format")
    add("--long-dist-res", action="store_true", help="let that proof use long-distance resolution")
    add("--max-secs", type=natural, metavar="N", help="answer UNKNOWN after that long")
    add("--max-space", type=natural, metavar="MB", help="abort beyond that much memory")
    add("--seed", type=natural, metavar="N")
    add("-v", action="count", help="show progress on standard error")
    add("--version", action="store_true", help="name the release of DepQBF that is imitated")
    words: list[str] = []
    alarm = 0
    for word in arguments:
        if word in OTHER_OUTPUT:
            parser.error(f"{word} asks for output that only DepQBF itself can give")
        if re.fullmatch("[0-9]{1,9}", word) and words[-1:] not in (
            ["--max-secs"],
            ["--max-space"],
            ["--seed"],
        ):
            alarm = int(word) or parser.error("SECONDS must not be 0")
        elif not TUNING.fullmatch(word):
            words.append("--trace" if word == "--trace=qrp" else word)
    args = parser.parse(words)
    if args.seconds is not None:
        parser.error(f"unexpected argument {args.seconds!r}: give one FILE, and SECONDS as a whole number")
    args.seconds = alarm
    return args


def run(arguments: list[str]) -> int:
    args, report = parse(arguments), Report("qdimacs", solve.STARTED)
    if args.version:  # ersatz reads the second word of standard error
        print(f"DepQBF 6.03\nqcir {VERSION} stands in for it.", file=sys.stderr)
        return 0
    limit = min(filter(None, (args.seconds, args.max_secs)), default=None)
    options = {"-v": bool(args.v), "--timeout": limit, "--memory": args.max_space, "--seed": args.seed}

    def solved() -> Answer:
        answer = decide(args.file, options, Want.MOVE if args.qdo else Want.VALUE, report)
        if report.stopped and limit == args.seconds:
            raise NoAnswer(signal.SIGALRM)
        return answer

    if args.trace:
        import tempfile

        with tempfile.TemporaryDirectory(prefix="qcir-") as folder:
            options |= {"--proof": f"{folder}/proof", "--encoding": "tseitin", "--aux": "inner"}
            options["--set"] = not args.long_dist_res and "qcdcl.resolution=q"
            answer = solved()
            if not report.stopped:
                with open(f"{folder}/proof", "rb") as proof:
                    print_trace(proof, args.qdo)
    else:
        answer = solved()
    value = answer.outcome.verdict.value
    if args.qdo:
        report.finish(answer, witness=True, enumerating=False)
    elif not args.trace or value is None:
        print(RESULTS[value])
    return solve.EXIT_CODES[value]


def print_trace(proof: BinaryIO, open_result: bool) -> None:
    """As QRPcheck and QRPcert read it. Only a dual proof needs our comment, and theirs start with #."""
    out = sys.stdout.buffer
    comment = proof.readline()
    if dual := b"--dual" in comment:
        out.write(b"#" + comment[1:])
    for line in proof:
        out.write(b"r " if open_result and not dual and line.startswith(b"r") else line)


def main(arguments: list[str] | None = None) -> int:
    return stand_in(run, arguments)
