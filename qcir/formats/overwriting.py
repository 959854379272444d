"""Refuses, before any work, an output that would destroy an input, a formula or another output."""

import os
import stat
from collections.abc import Iterable

from circuit.errors import Unsupported

Paths = Iterable[str | None]  # None stands for an option that was not given
STDIN, STDOUT = 0, 1


def check_outputs(inputs: Paths = (), outputs: Paths = (), evidence: Paths = ()) -> None:
    """Raises `Unsupported` if an output is an input or another output, under whatever name or link.

    `evidence` are the outputs for certificates, proofs, counterexamples and the like. They may not replace
    any formula either: in other solvers such flags take no value, so the formula is easily given as one.
    """
    evidence = list(evidence)
    taken = {identity(path, STDIN): ("the input", path) for path in inputs if path}
    for path in filter(None, [*outputs, *evidence]):
        if (file := identity(path, STDOUT)) is None:
            continue
        if file in taken:
            role, other = taken[file]
            what = "standard output" if path == "-" else path
            raise Unsupported(
                f"{what} is also {role}" + f" {other}" * (other != path) + ": name another file"
            )
        taken[file] = "another output", path
        if path in evidence and path != "-" and isinstance(file, tuple):
            from qcir.formats.recognition import file_kind

            if file_kind(path) in ("QCIR", "QDIMACS", "SMT-LIB"):
                raise Unsupported(f"{path} holds a formula, which would be lost: name another file to write")


def identity(path: str, stream: int) -> tuple[int, int] | str | None:
    """The same for all names of a regular file, also of one yet to be made. None for a device or a pipe."""
    try:
        found = os.stat(stream if path == "-" else path)
    except OSError:
        return None if path == "-" else os.path.realpath(path)
    return (found.st_dev, found.st_ino) if stat.S_ISREG(found.st_mode) else None
