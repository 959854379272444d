"""What the programs that stand in for other solvers share: how they solve, and how they end when stopped."""

import argparse
import os
import signal
import sys
from collections.abc import Callable, Mapping

from circuit.verdict import Want
from qcir.cli import solve
from qcir.cli.main import guarded
from qcir.cli.report import Report
from qcir.job import Answer, Job, solve_file

ABORTED = 128 + signal.SIGABRT  # as a shell reports a solver that has run out of memory


class NoAnswer(Exception):
    """Ends a stand-in with nothing on standard output, which its callers would take for an answer."""

    def __init__(self, number: int | None) -> None:
        self.number = number  # of the signal to end by


def stand_in(run: Callable[[list[str]], int], arguments: list[str] | None) -> int:
    def command() -> int:
        try:
            return run(sys.argv[1:] if arguments is None else arguments)
        except KeyboardInterrupt:
            number: int | None = signal.SIGINT
        except NoAnswer as stop:
            number = stop.number
        if number is None:
            return ABORTED
        signal.signal(number, signal.SIG_DFL)
        os.kill(os.getpid(), number)
        return 128 + number

    return guarded(command)


def job_with(options: list[str], want: Want) -> tuple[Job, argparse.Namespace]:
    """From options of `qcir solve`."""
    parser = argparse.ArgumentParser()
    solve.add_options(parser)
    args = parser.parse_args(options)
    return solve.job_from(args, want), args


def decide(
    path: str, options: Mapping[str, object], want: Want, report: Report, strategy: bool = False
) -> Answer:
    """Solves under those options of `qcir solve` whose value is set. Only a timeout returns no value."""
    words = [name if on is True else f"{name}={on}" for name, on in options.items() if on]
    job, args = job_with(words, Want.STRATEGY if strategy else want)
    job = job._replace(certificate="aag" if strategy else None)
    answer = solve.attempt(solve_file, (path, False, False, None), job, args, report)
    if report.stopped not in (None, "timeout"):
        raise NoAnswer(report.signal)
    return answer
