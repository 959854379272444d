"""`qcir explain`: which conjuncts of the output are false together, and why a move loses."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from circuit.errors import Unsupported
from engines.processes import Send
from engines.registry import ENGINES
from qcir.api.explanation import Explanation, explanations
from qcir.api.solving import solve
from qcir.cli import solve as command
from qcir.cli.arguments import add_input, megabytes, positive, seconds
from qcir.cli.main import INTERRUPTED
from qcir.cli.report import Report
from qcir.cli.solve import EXIT_CODES, stopping_on_signals
from qcir.formats.answers import items_of, values_of
from qcir.formats.conjuncts import conjuncts_of
from qcir.formats.decoding import display_name, read_raw
from qcir.formats.errors import escaped
from qcir.formats.naming import spelt, with_numbers
from qcir.formats.qdimacs import with_names
from qcir.formats.reading import read_bytes
from qcir.running import Stopped, supervise
from qcir.terms.formula import Formula
from qcir.terms.store import Store

JSON_VERSION = 1


def add_arguments(parser: ArgumentParser) -> None:
    add_input(parser)
    add = parser.add_argument
    add("--move", action="append", metavar="'a=5 x -y'", help="the move that should win; may be repeated")
    add("--depth", type=positive, default=1, metavar="N", help="open N levels of AND gates (default: 1)")
    add("--engine", choices=["auto", *ENGINES], default="auto", help="default: auto, a portfolio of all")
    add("--jobs", type=positive, metavar="N", help="the most cores in use at once (default: all)")
    add("--timeout", type=seconds, metavar="SECONDS", help="limit for the whole run; also 15m, 2h")
    add("--memory", type=megabytes, metavar="MB", help="limit for the whole run; also 4G")
    add("--seed", type=int, default=0, metavar="N")
    add("--verify", action="store_true", help="take each answer only if its evidence passes the checker")
    add("--json", action="store_true", help="print the same as one JSON object")
    add("-v", "--verbose", action="store_true", help="show progress on standard error")


def run(args: Namespace) -> int:
    report, found, code = Report("qdimacs", command.STARTED), [Explanation()], None

    def listen(note: tuple[str, Explanation]) -> None:
        if note[0] == "found":
            found[0] = note[1]
            report.line.text = f"{len(found[0].core)} conjuncts are left" if found[0].core else ""
        else:
            report.listen(note)

    deadline = None if args.timeout is None else command.STARTED + args.timeout
    tick = report.line.draw if report.line.enabled else None
    try:
        with stopping_on_signals(report):
            supervise(
                explained, (args, read_raw(args.file)), deadline, (args.memory or 0) << 20, listen, tick
            )
    except (Stopped, KeyboardInterrupt) as stop:
        found[0] = replace(found[0], stopped=str(stop) or "signal")
        code = None if isinstance(stop, Stopped) else INTERRUPTED
    finally:
        report.line.erase()
    if args.json:
        print_json(found[0])
    else:
        print(*map(escaped, found[0].lines(lambda move: " ".join(spelt(move)))), sep="\n")
    return code or EXIT_CODES[found[0].value]


def explained(send: Send, args: Namespace, data: bytes) -> None:
    """Sends each explanation, so that a limit leaves the last."""
    source = read_bytes(data, display_name(args.file), args.strict, args.lenient, args.exists)
    for warning in source.warnings:
        send(("warning", warning))
    dag, blocks, literals = conjuncts_of(with_names(source, data), data, args.depth)
    store = Store()
    ours = {variable: store.variable(name) for variable, name in dag.names.items()}
    roots = store.dag.adopt(dag, literals.values(), ours)
    parts = {label: Formula(store, root) for label, root in zip(literals, roots, strict=True)}
    prefix = [("exists" if kind else "forall", [dag.names[v] for v in block]) for kind, block in blocks]
    solver = partial(solve, engine=args.engine, jobs=args.jobs, verify=args.verify, seed=args.seed)
    progress = (lambda text: send(("progress", text))) if args.verbose else None
    try:
        move = None if args.move is None else values_of(items_of(args.move, store.by_name), store.by_name)
        steps = explanations(parts, prefix, move, solver, None, progress)
        send(("found", next(steps)))
    except ValueError as error:
        raise Unsupported(f"--move: {error}" if args.move else str(error)) from None
    for step in steps:
        send(("found", step))


def print_json(found: Explanation) -> None:
    import json

    def numbers(move: Mapping[str, bool] | None) -> dict[str, int] | None:
        return None if move is None else with_numbers(move)

    sys.set_int_max_str_digits(0)  # a word may be wide
    report = {
        "version": JSON_VERSION,
        **vars(found),
        "reply": numbers(found.reply),
        "play": numbers(found.play),
    }
    report["counterexamples"] = {label: numbers(move) for label, move in found.counterexamples.items()}
    print(json.dumps(report))
