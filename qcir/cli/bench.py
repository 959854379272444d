"""`qcir bench`: runs configurations and other solvers on many files, and reports on them."""

import math
import os
import shlex
import sys
from argparse import ArgumentError, ArgumentParser, ArgumentTypeError, Namespace
from functools import partial

from circuit.errors import Unsupported
from circuit.verdict import Want
from qcir.bench.conducting import Conductor, Prepared, Series, runner
from qcir.bench.figures import NO_PLOTS, PLOT_FORMS, TABLE_FORMS, can_plot, form_of, write_charts, write_table
from qcir.bench.instances import find_instances
from qcir.bench.measure import CLOCKS, Limits
from qcir.bench.pairing import are_paired, in_series, places
from qcir.bench.results import holds_results, open_results
from qcir.bench.resuming import recorded, stored_campaign
from qcir.bench.runs import Configuration, Run, check_configurations
from qcir.bench.scaling import OF_FORMULAS, Scaling
from qcir.bench.scores import Campaign, starvation
from qcir.bench.shapes import Shapes
from qcir.bench.views import charts_of, table_of
from qcir.cli import solve
from qcir.cli.arguments import megabytes, positive, seconds
from qcir.formats.overwriting import check_outputs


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
    add("--clock", choices=CLOCKS, help="the time that is limited and scored (default: wall)")
    add(
        "--encodings",
        action="store_true",
        help="the folders encode the same problems: end a series at its limit, and exit 1 if answers differ",
    )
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
    for flag, others in ("--table", "scores"), ("--plot", "cactus, scatter"):
        add(
            flag,
            metavar="[WHAT=]OUT",
            action="append",
            default=[],
            type=figure,
            help=f"write .pdf, .svg, .csv or .tex. WHAT is time (default), size, {others}, ...",
        )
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


def figure(text: str) -> tuple[str, str]:
    what, equals, path = text.partition("=")
    return (what, path) if equals and os.sep not in what else ("time", text)


def run(args: Namespace) -> int:
    from qcir.bench.report import FILES, write_report
    from qcir.bench.terminal import print_summary

    outputs = [os.path.join(args.report, name) for name in FILES] if args.report else []
    for wanted, forms in (args.table, TABLE_FORMS), (args.plot, PLOT_FORMS):
        for _, path in wanted:
            form_of(path, forms)
            outputs.append(path)
    if not args.paths and args.output and holds_results(args.output):
        args.paths, args.output = [args.output], None
    if not args.paths:
        raise Unsupported("which PATH? Give formulas, folders, or a results file to report on")
    campaign = stored(args, outputs) if any(map(holds_results, args.paths)) else conducted(args, outputs)
    scaling = Scaling(campaign, args.encodings)
    print_summary(scaling, sys.stderr if args.output in ("-", "/dev/stdout") else sys.stdout)
    if warning := starvation(campaign.records):
        print(f"qcir: warning: {warning}", file=sys.stderr)
    if args.report is not None:
        write_report(scaling, args.report)
    for what, path in args.table:
        write_table(table_of(scaling, what), path)
    for what, path in args.plot:
        write_charts(charts_of(scaling, what.split(",")), path)
    return 1 if campaign.disputed or (scaling.is_declared and scaling.disagreements) else 0


def stored(args: Namespace, outputs: list[str]) -> Campaign:
    if args.configurations or args.output or not all(map(holds_results, args.paths)):
        raise Unsupported("a results file as PATH is only reported on; to add runs to it, name it with -o")
    check_outputs(args.paths, outputs)
    records = stored_campaign(args.paths, args.clock)
    prepare_report(args.report)
    timeouts = {record.timeout or record.wall for record in records}
    campaign = Campaign(records, max(timeouts))
    if len(timeouts) > 1:
        print(f"qcir: the timeouts differ, and PAR-2 takes the longest, {max(timeouts):g} s", file=sys.stderr)
    if missing := len(campaign.rows) * len(campaign.configs) - len(records):
        print(f"qcir: runs that are not recorded ({missing}) count as unsolved", file=sys.stderr)
    return campaign


def conducted(args: Namespace, outputs: list[str]) -> Campaign:
    from qcir.bench.terminal import progress_shown

    configurations = args.configurations or [Configuration("qcir", (), ours=True)]
    check_configurations(configurations, local=args.scheduler is None)
    asked = [solve_options(each).jobs or 1 for each in configurations if each.ours]
    cores = args.cores or max(asked, default=1)
    limits = Limits(args.timeout, args.memory, min(cores, args.jobs or cores), args.clock or "wall")
    instances = {instance.path: instance for instance in find_instances(args.paths)}
    check_outputs(instances, [args.output, *outputs])
    runs = [Run(instance, each, limits) for instance in instances.values() for each in configurations]
    found = places(instances)
    prepare_report(args.report)

    with open_results(args.output) as results, progress_shown(True) as listen:
        if known := recorded(runs, results.records):
            print(f"qcir: {len(known)} of {len(runs)} runs are recorded already", file=sys.stderr)
        shapes, series = Shapes(results.records, limits), []
        is_measured = args.encodings or are_paired(found.values())
        is_measured |= any(set(what.split(",")) & OF_FORMULAS.keys() for what, _ in args.table + args.plot)
        for paths in in_series(found) if args.encodings else [[path] for path in instances]:
            own = [instances[path] for path in paths]
            formulas = shapes.series(own) if is_measured else [partial(Prepared, each, {}) for each in own]
            series += [Series(formulas, each) for each in configurations]
        conductor = Conductor(series, limits, results, known, counted=args.encodings)
        records = conductor.conduct(runner(args.scheduler, args.jobs, limits.cores), listen)
    return Campaign(records, args.timeout)


def prepare_report(folder: str | None) -> None:
    if folder is not None:
        os.makedirs(folder, exist_ok=True)
        if not can_plot():
            print(f"qcir: {NO_PLOTS}", file=sys.stderr)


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
