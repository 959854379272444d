"""`qcir-smt`: SMT-LIB's dialogue, with the flags of z3, so that a link to it replaces an SMT solver."""

import argparse
import codecs
import os
import sys
from collections.abc import Iterator

from circuit.verdict import Want
from engines.registry import ENGINES
from qcir.cli import solve
from qcir.cli.arguments import megabytes, natural, positive, seconds
from qcir.cli.dialogue import Dialogue
from qcir.cli.standin import job_with, stand_in
from qcir.cli.usage import Parser
from qcir.formats.decoding import (
    CHUNK,
    COMPRESSORS,
    decompressed,
    display_name,
    plain_text,
    read_raw,
    wide_encoding,
)
from qcir.version import VERSION

# z3 writes -T:5 for -T 5, and sets its parameters as name=value.
Z3_FLAGS = {"-in": "-", "-smt2": "--smt2", "-model": "--model", "-version": "--version", "-nw": "--quiet"}
Z3_FLAGS |= {"-st": "--statistics", "-v:0": "--quiet", "smtlib2_compliant=true": "--print-success"}
Z3_VALUES = {"-T:": "-T", "-t:": "-t", "-memory:": "--memory", "timeout=": "-t", "smt.random_seed=": "--seed"}


def translated(words: list[str]) -> Iterator[str]:
    for before, word in zip(["", *words], words, strict=False):
        prefix = next((prefix for prefix in Z3_VALUES if word.startswith(prefix)), None)
        if word in Z3_FLAGS:
            yield Z3_FLAGS[word]
        elif prefix:
            yield from (Z3_VALUES[prefix], word.removeprefix(prefix))
        elif word.startswith("-v:"):
            yield "-v"
        elif "=" not in word or "/" in word or word[0] == "-" or before == "--set" or os.path.exists(word):
            yield word


def parse(arguments: list[str]) -> argparse.Namespace:
    about = "qcir as an SMT solver for Bool and bit-vectors; it takes z3's -smt2, -in, -T:5 and -t:500"
    parser = Parser(None, about, "%(prog)s query.smt2")
    add = parser.add_argument
    add("file", nargs="?", default="-", metavar="FILE", help="default: a dialogue on standard input")
    add("--engine", choices=["auto", *ENGINES], default="auto", help="default: auto, a portfolio of all")
    add("--jobs", type=positive, metavar="N", help="the most cores in use at once (default: all)")
    add("--timeout", "-T", type=seconds, metavar="SECONDS", help="for the whole run; also 15m, 2h")
    add("--tlimit-per", "-t", type=natural, default=0, metavar="MS", help="for each check-sat, as :timeout")
    add("--memory", type=megabytes, metavar="MB", help="for each check-sat; also 4G")
    add("--seed", type=natural, default=0, metavar="N")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="an engine's option")
    add("--verify", action="store_true", help="answer only if a strategy passes the checker")
    add("--print-success", action="store_true", help="as if :print-success were set")
    add("--model", action="store_true", help="print the model after each sat")
    add("--statistics", action="store_true", help="print the last check's statistics at the end")
    add("-v", "--verbose", action="store_true", help="show progress on standard error")
    add("--version", action="version", version=f"qcir {VERSION}")
    add = parser.add_argument_group("accepted, with no effect").add_argument
    add("--lang", metavar="NAME")
    for flags in ("--smt2", "--incremental -i", "--interactive", "--produce-models -m", "--quiet -q"):
        add(*flags.split(), action="store_true")
    return parser.parse(list(translated(arguments)))


def pieces(path: str) -> Iterator[str]:
    """Plain text on standard input is passed on as it arrives."""
    if path != "-":
        yield plain_text(read_raw(path), path).decode()
        return
    data, name = os.read(0, CHUNK), display_name(path)
    if wide_encoding(data) or data.startswith(tuple(COMPRESSORS)):
        yield plain_text(decompressed(data + sys.stdin.buffer.read(), name), name).decode()
        return
    decoder = codecs.getincrementaldecoder("utf-8-sig")("replace")
    while data:
        yield decoder.decode(data).replace("\r\n", "\n").replace("\r", "\n")
        data = os.read(0, CHUNK)


def run(arguments: list[str]) -> int:
    args = parse(arguments)
    options = [f"--engine={args.engine}", *(f"--set={option}" for option in args.set)]
    options += [f"--{name}={getattr(args, name)}" for name in ("jobs", "memory") if getattr(args, name)]
    job, _ = job_with([*options, *["--verify"] * args.verify], Want.MOVE)
    preset = {
        ":print-success": args.print_success,
        ":random-seed": args.seed,
        ":timeout": args.tlimit_per,
        ":verbosity": int(args.verbose),
        ":dump-models": args.model,
    }
    deadline = None if args.timeout is None else solve.STARTED + args.timeout
    dialogue = Dialogue(args.file, job, preset, deadline)
    dialogue.run(pieces(args.file))
    if args.statistics:
        dialogue.respond(dialogue.statistics())
    return int(dialogue.has_erred)


def main(arguments: list[str] | None = None) -> int:
    return stand_in(run, arguments)
