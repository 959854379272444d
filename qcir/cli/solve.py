"""`qcir solve`, and its options and limits for the other commands that solve."""

import argparse
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from time import monotonic
from typing import Any, NoReturn

from circuit.errors import Unsupported
from circuit.verdict import Want
from engines.pipeline import option_table, validate
from engines.registry import ENGINES
from engines.settings import Settings
from qcir import job as work
from qcir.cli.arguments import add_input, add_limits, add_transformations, positive
from qcir.cli.main import INTERRUPTED
from qcir.cli.report import Report
from qcir.formats.endings import certificate_format
from qcir.formats.errors import EMPTY, ParseError
from qcir.formats.output import ENDING_SIGNALS, drafted, replacing
from qcir.formats.overwriting import check_outputs
from qcir.machine import default_jobs
from qcir.running import Stopped, supervise

STARTED = monotonic()
EXIT_CODES = {True: 10, False: 20, None: 0}
WHICH_FILE = "which FILE? Give a path, or pipe a formula to standard input"


def add_options(parser: argparse.ArgumentParser) -> None:
    """What `job_from` and `attempt` read."""
    add = parser.add_argument
    add("--engine", choices=["auto", *ENGINES], default="auto", help="default: auto, a portfolio of all")
    add("--jobs", type=positive, metavar="N", help="the most cores in use at once (default: all, for auto)")
    add_limits(parser)
    add(
        "--certificate", metavar="OUT", help="write the strategy as .aag, .aig or .v, or with steps as .qcert"
    )
    add("--proof", metavar="OUT", help="write a proof, by qcdcl or, if named, by split or expansion")
    add("--verify", action="store_true", help="give the answer only if its evidence passes the checker")
    add("--no-preprocess", action="store_true", help="give the engine the formula as read")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="an engine's option")
    add("--seed", type=int, default=0, metavar="N")
    add("--scheduler", metavar="ADDRESS", help="split the work over a Dask cluster")
    add("-v", "--verbose", action="store_true", help="show progress on standard error")
    add_transformations(parser)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser, optional=True)
    parser.set_defaults(surplus="a command comes first, and `qcir bench FILE...` solves several files")
    add = parser.add_argument
    add("--witness", "--qdo", "--partial-assignment", action="store_true", help="print the outermost move")
    add("--enumerate", nargs="?", const="all", metavar="N", help="print all outermost winning moves, or N")
    add("--style", choices=["qdimacs", "quabs"], default="qdimacs", help="whose output to imitate")
    add("--json", action="store_true", help="print the answer and statistics as one JSON object")
    add("--list-options", action="store_true", help="list what --set takes")
    add_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.list_options:
        print(*option_table(), sep="\n")
        return 0
    limit = enumeration_limit(args)
    path = "-" if args.file is None else args.file
    check_outputs([path], evidence=[args.certificate, args.proof])
    if args.file is None and os.isatty(0):
        raise Unsupported(WHICH_FILE)
    if path != "-" and os.path.isdir(path):
        raise IsADirectoryError(0, "this is a folder; `qcir bench` solves all files in one", path)
    job = job_from(args, Want.MOVE if args.witness else Want.VALUE)._replace(enumerate=limit)
    report = Report("json" if args.json else args.style, STARTED)
    answer, interrupted = work.Answer(), False
    try:
        answer = attempt(work.solve_file, (path, args.strict, args.lenient, args.exists), job, args, report)
    except KeyboardInterrupt:
        interrupted = True
    except ParseError as error:
        if args.file is None and error.cause == EMPTY:
            raise Unsupported(WHICH_FILE) from None
        raise
    report.finish(answer, args.witness, limit is not None)
    return INTERRUPTED if interrupted else EXIT_CODES[report.value]


def enumeration_limit(args: argparse.Namespace) -> int | None:
    if args.enumerate is None:
        return None
    if args.certificate or args.proof or args.verify or args.scheduler:
        raise Unsupported("--enumerate does not go with --certificate, --proof, --verify or --scheduler")
    is_count = args.enumerate == "all" or (args.enumerate.isdigit() and not os.path.exists(args.enumerate))
    if args.file is None and not is_count:  # `--enumerate FILE`
        args.file, args.enumerate = args.enumerate, "all"
    try:
        return sys.maxsize if args.enumerate == "all" else positive(args.enumerate)
    except argparse.ArgumentTypeError as error:
        raise Unsupported(f"--enumerate: {error}") from None


def job_from(args: argparse.Namespace, want: Want) -> work.Job:
    engine = "qcdcl" if args.proof and args.engine == "auto" else args.engine
    if args.proof and (engine not in ("qcdcl", "split", "expansion") or args.scheduler):
        raise Unsupported("only qcdcl, split and expansion write proofs, on one machine; try --certificate")
    if args.certificate or (args.verify and not args.proof):
        want = Want.STRATEGY
    if (args.proof or want == Want.STRATEGY) and args.prenex not in (None, "eu-au"):
        raise Unsupported("certificates and proofs refer to the prenex form eu-au")
    if not all("=" in option for option in args.set):
        raise Unsupported("--set takes NAME=VALUE; `qcir solve --list-options` lists the names")
    settings = Settings(
        want=want,
        seed=args.seed % 2**31,
        options=tuple(option.partition("=")[::2] for option in args.set),
        preprocess=not args.no_preprocess and not args.proof,
        miniscope=args.miniscope and not args.proof,
        prenex=args.prenex or "auto",
        encoding=args.encoding,
        aux=args.aux,
    )
    settings = validate(engine, settings)
    form = args.certificate and certificate_format(args.certificate)
    jobs, memory = args.jobs or default_jobs(engine), (args.memory or 0) << 20
    return work.Job(engine, settings, jobs, memory, form, args.verify, args.scheduler, None, args.verbose)


def attempt(
    function: Callable[..., work.Answer],
    arguments: tuple[Any, ...],
    job: work.Job,
    args: argparse.Namespace,
    report: Report,
) -> work.Answer:
    """Files are opened before the work and written by this process, so a stopped run leaves none behind."""
    deadline = None if args.timeout is None else STARTED + args.timeout
    try:
        with stopping_on_signals(report), ExitStack() as outputs:
            if args.proof:
                job = job._replace(
                    settings=job.settings._replace(proof=outputs.enter_context(drafted(args.proof)))
                )
            certificate = args.certificate and outputs.enter_context(replacing(args.certificate))
            outputs.callback(report.line.erase)
            tick = report.line.draw if report.line.enabled else None
            answer = supervise(function, (*arguments, job), deadline, job.memory, report.listen, tick)
            report.shares = answer.outcome.shares
            if answer.outcome.verdict.value is None:
                raise Stopped("gave up")
            if certificate and answer.certificate:
                from qcir.formats.circuits import transcribe

                transcribe(answer.certificate, certificate, args.certificate)
            return answer
    except Stopped as stop:
        report.stop(str(stop), args.timeout, args.memory)
        return work.Answer()
    except KeyboardInterrupt:
        report.signal = signal.SIGINT
        report.stop("signal")
        raise


@contextmanager
def stopping_on_signals(report: Report) -> Iterator[None]:
    def stop(received: int, _: object) -> NoReturn:
        report.signal = received
        for number in handlers:
            signal.signal(number, signal.SIG_IGN)
        raise Stopped("signal")

    handlers = {n: signal.getsignal(n) for n in ENDING_SIGNALS if signal.getsignal(n) != signal.SIG_IGN}
    for number in handlers:
        signal.signal(number, stop)
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
