"""Finds the formulas that a campaign's paths name."""

import hashlib
import os
import re
import stat
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from circuit.errors import Unsupported
from qcir.formats.naming import natural
from qcir.formats.recognition import file_kind

ENDING = re.compile(r"\.(qcir|qdimacs|dimacs|q?cnf|q?aag|q?aig|qaiger|smt2)(\.(gz|xz|bz2))?$", re.IGNORECASE)


class Instance(NamedTuple):
    path: str
    sha256: str
    location: str = ""  # where the file is, if the path is only its name


def looks_like_formula(path: str) -> bool:
    """By its ending, so that a damaged formula shows as an error, or else by its first lines."""
    return os.path.isfile(path) and bool(ENDING.search(path) or file_kind(path))


def formulas_in(folder: str) -> Iterator[str]:
    """At any depth, in order, without hidden files. A folder that links lead to again is visited once."""

    def fail(error: OSError) -> None:
        raise error

    visited = set()
    for parent, folders, files in os.walk(folder, onerror=fail, followlinks=True):
        if os.path.realpath(parent) in visited:
            folders.clear()
            continue
        visited.add(os.path.realpath(parent))
        folders[:] = sorted((name for name in folders if not name.startswith(".")), key=natural)
        paths = (
            os.path.join(parent, name) for name in sorted(files, key=natural) if not name.startswith(".")
        )
        yield from filter(looks_like_formula, paths)


def find_instances(paths: Sequence[str]) -> list[Instance]:
    found: dict[str, str] = {}
    for path in paths:
        mode = os.stat(path).st_mode
        if not (stat.S_ISDIR(mode) or stat.S_ISREG(mode)):
            raise Unsupported(f"{path!r} is neither a file nor a folder, so it cannot be read for each run")
        for file in formulas_in(path) if stat.S_ISDIR(mode) else [path]:
            folder, name = os.path.split(file)
            found.setdefault(os.path.join(os.path.realpath(folder), name), os.path.normpath(file))
    if not found:
        raise Unsupported("there is no formula in " + ", ".join(map(repr, paths)))
    return [Instance(path, digest(path)) for path in found.values()]


def digest(path: str) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
