"""`qcir bench`: runs configurations and other solvers on many files, and reports on them."""

import math
import os
import shlex
import shutil
import sys
from argparse import ArgumentError, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Generator
from contextlib import closing
from functools import partial

from circuit.errors import Unsupported
from circuit.verdict import Want
from qcir.bench.instances import find_instances
from qcir.bench.measure import Limits
from qcir.bench.results import holds_results, load_results, open_results
from qcir.bench.resuming import latest, recorded
from qcir.bench.runs import Configuration, Record, Run
from qcir.bench.scores import VIRTUAL_BEST, Campaign
from qcir.cli import solve
from qcir.cli.arguments import megabytes, positive, seconds
from qcir.formats.overwriting import check_outputs
from qcir.machine import available_cores


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "paths",
        metavar="PATH",
        nargs="*",
        help="formulas and folders of them; or results files, to report on",
    )
    add(
        "--config",
        metavar="NAME=OPTIONS",
        dest="configurations",
        action="append",
        type=partial(configuration, ours=True),
        help="run `qcir solve` with these options; may be repeated",
    )
    add(
        "--solver",
        metavar="NAME=COMMAND",
        dest="configurations",
        action="append",
        type=partial(configuration, ours=False),
        help="run a solver that exits 10 or 20; may be repeated. The file is appended, "
        "or converted and put in the place of {qcir} or {qdimacs}",
    )
    add("--timeout", metavar="SECONDS", type=limit, default=60.0, help="for each run (default: 60)")
    add("--memory", metavar="MB", type=megabytes, help="for each run, with all its child processes")
    add("--jobs", metavar="N", type=positive, help="the most cores in use at any moment (default: all)")
    add(
        "--cores",
        metavar="N",
        type=positive,
        help="cores for each run (default: 1, or what a --config asks for)",
    )
    add(
        "-o",
        "--output",
        metavar="RESULTS.jsonl",
        help="add a line for each run, and skip those already there",
    )
    add("--report", metavar="DIR", help="write CSV files and an HTML page with plots")
    add("--scheduler", metavar="ADDRESS", help="spread the runs over the workers of this Dask scheduler")


def limit(text: str) -> float:
    if not 0 < seconds(text) < math.inf:
        raise ArgumentTypeError(f"expected a positive number of seconds, not {text!r}")
    return seconds(text)


def configuration(text: str, ours: bool) -> Configuration:
    name, equals, rest = text.partition("=")
    try:
        words = tuple(shlex.split(rest))
    except ValueError as error:
        raise ArgumentTypeError(f"{text!r}: {error}") from None
    if not (name and equals and (words or ours)) or name.startswith("-"):
        raise ArgumentTypeError(f"{text!r} is not NAME={'OPTIONS' if ours else 'COMMAND'}")
    return Configuration(name, words, ours)


def run(args: Namespace) -> int:
    from qcir.bench.report import FILES, write_report
    from qcir.bench.terminal import print_summary

    pages = [os.path.join(args.report, name) for name in FILES] if args.report else []
    if not args.paths and args.output and holds_results(args.output):
        args.paths, args.output = [args.output], None
    if not args.paths:
        raise Unsupported("which PATH? Give formulas, folders, or a results file to report on")
    campaign = stored(args, pages) if any(map(holds_results, args.paths)) else conducted(args, pages)
    print_summary(campaign, sys.stderr if args.output in ("-", "/dev/stdout") else sys.stdout)
    if args.report is not None:
        write_report(campaign, args.report)
    return 1 if campaign.disputed else 0


def stored(args: Namespace, pages: list[str]) -> Campaign:
    if args.configurations or args.output or not all(map(holds_results, args.paths)):
        raise Unsupported("a results file as PATH is only reported on; to add runs to it, name it with -o")
    check_outputs(args.paths, pages)
    records = latest(record for path in args.paths for record in load_results(path))
    if not records:
        raise Unsupported("there is no finished run in " + ", ".join(map(repr, args.paths)))
    prepare_report(args.report)
    timeouts = {record.timeout or record.wall for record in records}
    campaign = Campaign(records, max(timeouts))
    if len(timeouts) > 1:
        print(f"qcir: the timeouts differ, and PAR-2 takes the longest, {max(timeouts):g} s", file=sys.stderr)
    if missing := len(campaign.rows) * len(campaign.configs) - len(records):
        print(f"qcir: runs that are not recorded ({missing}) count as unsolved", file=sys.stderr)
    return campaign


def conducted(args: Namespace, pages: list[str]) -> Campaign:
    from qcir.bench.terminal import with_progress

    configurations = args.configurations or [Configuration("qcir", (), ours=True)]
    check_configurations(configurations, local=args.scheduler is None)
    asked = [solve_options(each).jobs or 1 for each in configurations if each.ours]
    cores = args.cores or max(asked, default=1)
    limits = Limits(args.timeout, args.memory, min(cores, args.jobs or cores))
    instances = find_instances(args.paths)
    check_outputs([instance.path for instance in instances], [args.output, *pages])
    runs = [Run(instance, each, limits) for instance in instances for each in configurations]
    prepare_report(args.report)

    with open_results(args.output) as results:
        done = recorded(runs, results.records)
        if done:
            print(f"qcir: {len(done)} of {len(runs)} runs are recorded already", file=sys.stderr)
        if missing := [each for each in runs if each.key not in done]:
            with (
                closing(records_of(missing, args)) as records,
                closing(with_progress(records, len(done), len(runs))) as shown,
            ):
                for record in shown:
                    results.add(record)
                    done[record.key] = record
    return Campaign([done[each.key] for each in runs], args.timeout)


def prepare_report(folder: str | None) -> None:
    from qcir.bench.report import NO_PLOTS, can_plot

    if folder is not None:
        os.makedirs(folder, exist_ok=True)
        if not can_plot():
            print(f"qcir: {NO_PLOTS}", file=sys.stderr)


def check_configurations(configurations: list[Configuration], local: bool) -> None:
    names = {VIRTUAL_BEST}
    for name, words, ours in configurations:
        if name in names:
            raise Unsupported(f"the name {name!r} is taken: each configuration needs its own")
        names.add(name)
        if local and not ours and shutil.which(words[0]) is None:
            raise Unsupported(f"--solver {name}: there is no program {words[0]!r}")


def solve_options(ours: Configuration) -> Namespace:
    """Refuses a mistake before the first run."""
    parser = ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    solve.add_arguments(parser)
    try:
        options, unknown = parser.parse_known_args(["FILE", *ours.words])
        solve.job_from(options, Want.VALUE)
    except (ArgumentError, Unsupported) as error:
        raise Unsupported(f"--config {ours.name}: {error}") from None
    if unknown:
        raise Unsupported(f"--config {ours.name}: `qcir solve` does not take {shlex.join(unknown)}")
    return options


def records_of(runs: list[Run], args: Namespace) -> Generator[Record, None, None]:
    cores = runs[0].limits.cores
    if args.scheduler is not None:
        from qcir.cluster.campaign import run_on_cluster

        return run_on_cluster(runs, args.scheduler, args.jobs and args.jobs // cores)
    from qcir.bench.local import run_locally

    return run_locally(runs, max(1, (args.jobs or available_cores()) // cores))
