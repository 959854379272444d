"""Generators of a coloured graph's automorphism group, from igraph's copy of BLISS (Junttila and Kaski)."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from types import ModuleType

COMPILED = "igraph._igraph"


class Overdue(Exception):
    """BLISS has used up its time."""


def compiled_module() -> ModuleType:
    """Without igraph's Python layer, which takes a second with matplotlib. A later import reuses this."""
    if COMPILED not in sys.modules:
        package = find_spec("igraph")
        spec = package and PathFinder.find_spec(COMPILED, package.submodule_search_locations)
        if spec is None or spec.loader is None:
            raise ModuleNotFoundError("symmetry breaking needs the package igraph", name="igraph")
        module = module_from_spec(spec)
        spec.loader.exec_module(module)
        sys.modules[COMPILED] = module
    return sys.modules[COMPILED]


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """BLISS cannot count its work, but it looks for signals. Only the main thread gets those."""
    if (
        threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGVTALRM) != signal.SIG_DFL
    ):
        yield
        return

    def interrupt(*_: object) -> None:
        raise Overdue

    signal.signal(signal.SIGVTALRM, interrupt)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
        yield
    except SystemError as error:  # igraph returns normally from a search that was cut short
        raise error.__cause__ if isinstance(error.__cause__, Overdue) else error from None
    finally:
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        finally:
            signal.signal(signal.SIGVTALRM, signal.SIG_DFL)


def automorphisms(colours: list[int], edges: list[tuple[int, int]], seconds: float) -> list[list[int]]:
    """Each generator lists the images of all vertices. Raises `Overdue` after that much processor time."""
    graph = compiled_module().GraphBase(len(colours), edges)
    with time_limit(seconds):
        generators: list[list[int]] = graph.automorphism_group(sh="fsm", color=colours)
    return generators
