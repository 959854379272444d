"""What the commands that build their own formula share: writing it, or solving it under `solve`'s options."""

import argparse
import os
import sys
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from circuit.errors import Unsupported
from circuit.formula import Formula
from circuit.verdict import Want
from engines.processes import Send
from qcir.cli import solve
from qcir.cli.main import INTERRUPTED
from qcir.cli.report import JSON_VERSION, Report
from qcir.formats.errors import escaped
from qcir.formats.output import replacing
from qcir.formats.overwriting import check_outputs
from qcir.formats.writing import FORMATS, Conversion, format_of, write_file
from qcir.job import Answer
from qcir.problems.tasks import Half, further, so_far, worded

T = TypeVar("T")


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help="write the formula instead of solving it")
    add_format(parser)
    parser.add_argument("--json", action="store_true", help="print the answer as one JSON object")
    parser.add_argument(
        "--evidence", metavar="FOLDER", help="write both formulas that settle the answer, with certificates"
    )
    solve.add_options(parser)


def add_system_options(parser: argparse.ArgumentParser, certificate: str, engines: str = "") -> None:
    """Those of `solve`, with other evidence, and without those that are only about formulas."""
    parser.add_argument("--json", action="store_true", help="print the answer as one JSON object")
    solve.add_options(parser)
    for action in parser._actions:
        if action.dest == "certificate":
            action.help = certificate
        elif action.dest == "engine":
            action.choices = ["auto", *engines.split()]
        elif action.dest in ("proof", "prenex", "miniscope", "encoding", "aux"):
            action.help = argparse.SUPPRESS


def writing_it_ourselves(args: argparse.Namespace) -> argparse.Namespace:
    """For a command that has a certificate for only one of its answers, or in a format of its own."""
    if args.proof:
        raise Unsupported("--proof is for formulas: here, --certificate writes the evidence")
    return argparse.Namespace(**vars(args) | {"certificate": None})


def add_model(parser: argparse.ArgumentParser, metavar: str = "MODEL") -> None:
    parser.add_argument(
        "model", metavar=metavar, help="AIGER or BTOR2, perhaps compressed; - is standard input"
    )


def add_format(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--to", choices=FORMATS, help="default: by the ending; qcir on standard output")


def write_formula(formula: Formula, args: argparse.Namespace) -> int:
    if getattr(args, "evidence", None) is not None:
        raise Unsupported("-o writes the formula instead of solving it, so there is nothing for --evidence")
    to = args.to or format_of(args.output, on_streams="qcir")
    how = Conversion(args.prenex, args.miniscope, args.encoding or "tseitin", args.aux or "inner")
    write_file(formula, args.output, to, how)
    return 0


def sending(send: Send, task: Callable[..., tuple[Any, Answer]], *arguments: Any) -> Answer:
    finding, answer = task(send, *arguments)
    send(("finding", finding))
    return answer


class Run(Report, Generic[T]):
    """Runs a task of `qcir.problems`. `finding` stays None if it is stopped."""

    def __init__(
        self,
        task: Callable[..., tuple[T, Answer]],
        args: argparse.Namespace,
        *arguments: Any,
        want: Want = Want.MOVE,
    ) -> None:
        super().__init__("json" if args.json else "qdimacs", solve.STARTED)
        self.finding: T | None = None
        self.halves: list[Half] = []
        self.interrupted = False
        self.reached: dict[str, int] = {}
        self.properties: list[str] = []  # that are asked about
        self.verified: dict[str, bool] = {}
        evidence = getattr(args, "evidence", None)
        job = solve.job_from(args, want if evidence is None else Want.STRATEGY)
        if evidence is not None:
            job = job._replace(certificate=job.certificate or "aig")
            os.makedirs(args.evidence, exist_ok=True)
        try:
            solve.attempt(sending, (task, *arguments), job, args, self)
        except KeyboardInterrupt:
            self.stopped, self.interrupted = "signal", True
        if self.stopped:
            self.finding, self.halves, self.verified = None, [], {}
            if self.reached:
                print(f"qcir: so far: {so_far(self.reached)}", file=sys.stderr)
        for claim in self.verified:
            print(escaped(f"qcir: verified: {claim}"), file=sys.stderr)
        for half in self.halves if args.verify else []:
            self.verified[half.question] = half.value
            print(
                f"qcir: verified: {worded(half.question)}: {'yes' if half.value else 'no'}", file=sys.stderr
            )
        if evidence is not None:
            self.write_evidence(args, str(job.certificate))

    def write_evidence(self, args: argparse.Namespace, ending: str) -> None:
        files = {
            os.path.join(args.evidence, f"{half.name}.{kind}"): data
            for half in self.halves
            for kind, data in (("qcir", half.formula), (ending, half.certificate))
        }
        check_outputs([args.model] if "model" in args else [], list(files))
        for path, data in files.items():
            with replacing(path) as stream:
                stream.write(data or b"")

    def listen(self, note: tuple[str, Any]) -> None:
        kind, value = note
        self.reached = further(self.reached, note)
        if kind == "finding":
            self.finding = value
        elif kind == "halves":
            self.halves = value
        elif kind == "properties":
            self.properties = value
        elif kind == "verified":
            self.verified[value] = True
        elif kind == "reached":
            self.line.text = so_far(self.reached)
        else:
            super().listen(note)

    def conclude(self, text: str, code: int = 0, **fields: object) -> int:
        """Prints the text, or the fields as JSON, and returns the exit code."""
        if self.style == "json":
            import json

            sys.set_int_max_str_digits(0)  # a word may be wide
            fields |= {"verified": self.verified} if self.verified else {}
            fields |= {"reached": self.reached} if self.stopped else {}
            text = json.dumps({"version": JSON_VERSION, **fields, "stopped": self.stopped})
        print(text)
        return INTERRUPTED if self.interrupted else code
