"""`qcir convert`."""

import argparse
import io
from time import monotonic
from typing import Any, BinaryIO, cast

from engines.processes import Send
from qcir.cli.arguments import add_input, add_limits, add_transformations, warn
from qcir.formats.endings import compressing, ending_of
from qcir.formats.output import replacing
from qcir.formats.reading import read_file
from qcir.formats.writing import FORMATS, Conversion, format_of, render
from qcir.running import Stopped, supervise

STOPPED = 1  # not 0, as for an unknown answer: here that says that the file is written


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    add = parser.add_argument
    add("-o", "--output", default="-", metavar="OUT", help="default: standard output")
    add("--to", choices=FORMATS, help="default: by the ending of OUT; qdimacs on standard output")
    add_transformations(parser)
    add("--dual", action="store_true", help="write the negated formula")
    add("--preprocess", action="store_true", help="simplify first; only the truth value is kept")
    add("--cleansed", action="store_true", help="write the cleansed form of QCIR")
    add_limits(parser)


def run(args: argparse.Namespace) -> int:
    deadline = None if args.timeout is None else monotonic() + args.timeout
    to = args.to or format_of(args.output, on_streams="qcir" if args.cleansed else "qdimacs")
    try:
        with replacing(args.output) as file:

            def listen(note: str | bytes) -> None:
                if isinstance(note, str):
                    warn(note)
                else:
                    file.write(note)

            supervise(convert, (args, to), deadline, (args.memory or 0) << 20, listen)
    except Stopped as stop:
        limit = f"{args.timeout:g} s" if str(stop) == "timeout" else args.memory and f"{args.memory} MB"
        detail = f"the limit is {limit}" if limit else "the system has no more"
        warn(f"qcir: not converted: {stop} ({detail})")
        return STOPPED
    return 0


class Sending(io.RawIOBase):
    """A file whose bytes go to the parent."""

    def __init__(self, send: Send) -> None:
        self.send = send

    def writable(self) -> bool:
        return True

    def write(self, data: Any, /) -> int:
        for start in range(0, len(data), 1 << 20):
            self.send(bytes(data[start : start + (1 << 20)]))
        return len(data)


def convert(send: Send, args: argparse.Namespace, to: str) -> None:
    """Sends warnings as text, and the output as bytes."""
    source = read_file(args.file, args.strict, args.lenient, args.exists)
    for warning in source.warnings:
        send(warning)
    if source.shown is not None:
        send("qcir: warning: the lines `c ind` and `c p show` are not written")
    encoding, aux = args.encoding or "tseitin", args.aux or "inner"
    how = Conversion(args.prenex, args.miniscope, encoding, aux, args.dual, args.preprocess, args.cleansed)
    binary = ending_of(args.output) == ".aig"
    chunks = render(source.formula, to, how, binary, lambda text: send(f"qcir: {text}"))
    with compressing(cast(BinaryIO, Sending(send)), args.output) as stream:
        stream.writelines(chunks)
