"""What `bmc` and `prove` share: the choice of a property, and the answer with its trace.

They answer in AIGER's witness format, where 0 says that the properties hold and 2 that this is not known.
"""

import argparse
from collections.abc import Callable
from typing import Any, NamedTuple

from circuit.errors import Unsupported
from circuit.verdict import Want
from engines.processes import Send
from qcir.cli.encoding import Run, add_model
from qcir.formats.endings import CIRCUITS, ENDINGS, compressing, ending_of
from qcir.formats.output import perhaps_replacing
from qcir.job import Answer
from qcir.problems.proving import Finding, length


class Shown(NamedTuple):
    """A finding as text, which is made under the limits too."""

    text: str
    fields: dict[str, Any]  # for JSON
    waveform: str | None = None
    certificate: bytes | None = None


def add_trace_options(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    add = parser.add_argument
    add("--property", metavar="NAME", help="only this one: its symbol, or such as b0 or j1")
    add("--vcd", metavar="OUT", help="write the trace as a waveform")
    add("--table", action="store_true", help="print the trace by name and step, instead of as bits")


def showing(
    send: Send, task: Callable[..., tuple[Finding, Answer]], args: argparse.Namespace, *arguments: Any
) -> tuple[Shown, Answer]:
    (claim, trace, forever, certificate), answer = task(send, args.model, args.property, *arguments)
    if trace is None:
        status = (
            "0"
            if forever
            else f"c no {'bad state' if claim.kind == 'b' else 'lasso'} within {args.bound} steps\n2"
        )
        fields = {"value": False, "step": None, "witness": None}
        return Shown(f"{status}\n{''.join(claim.names)}\n.", fields, None, certificate), answer
    text = witness = trace.witness()
    if args.table:
        text = f"{trace}\nfails: {', '.join(trace.failed)}"
    found = {"value": True, "step": length(trace), "witness": witness}
    if args.json:
        table = {name: list(map(int, values)) for name, values in trace.table.items()}
        found |= {"failed": trace.failed, "loop": trace.loop, "trace": table}
    return Shown(text.rstrip("\n"), found, trace.vcd() if args.vcd else None), answer


def search(
    task: Callable[..., tuple[Finding, Answer]],
    args: argparse.Namespace,
    *arguments: Any,
    want: Want = Want.MOVE,
) -> Run[Shown]:
    if args.vcd and (ending := ending_of(args.vcd)) in ENDINGS | CIRCUITS:
        raise Unsupported(f"{args.vcd}: a waveform is written as .vcd, not as {ending}")
    with perhaps_replacing(args.vcd) as file:
        run = Run(showing, args, task, args, *arguments, want=want)
        if run.finding and run.finding.waveform:
            with compressing(file(), args.vcd) as stream:
                stream.write(run.finding.waveform.encode())
    return run


def conclude(run: Run[Shown], unknown: str = "") -> int:
    if run.finding is None:
        return run.conclude(f"c no answer: {run.stopped}{unknown}", value=None, step=None, witness=None)
    return run.conclude(run.finding.text, 10 if run.finding.fields["value"] else 20, **run.finding.fields)
