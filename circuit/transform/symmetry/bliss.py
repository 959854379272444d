"""Generators of a coloured graph's automorphism group, from igraph's copy of BLISS (Junttila and Kaski)."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, module_from_spec
from types import ModuleType
from typing import TYPE_CHECKING, cast

if TYPE_CHECKING:
    from importlib.abc import Loader

COMPILED = "igraph._igraph"
IMAGES_A_SECOND = 3_000_000  # of vertices, in all generators
SLACK = 8  # a group's order usually has several bits for each generator


class Overdue(Exception):
    """BLISS has used up its time, or its generators would take too much memory."""


class Loaded:
    """Hands the compiled module to a later `import igraph`, since it cannot be set up twice.

    Found in `sys.modules`, it would not become an attribute of its package.
    """

    def __init__(self, module: ModuleType) -> None:
        self.module = module

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        loader = cast("Loader", self)
        return ModuleSpec(name, loader, origin=self.module.__file__) if name == COMPILED else None

    def create_module(self, _: ModuleSpec) -> ModuleType:
        return self.module

    def exec_module(self, _: ModuleType) -> None:
        pass


@cache
def compiled_module() -> ModuleType:
    """Without igraph's Python layer, which takes a second with matplotlib."""
    if COMPILED in sys.modules:
        return sys.modules[COMPILED]
    package = find_spec("igraph")
    spec = package and PathFinder.find_spec(COMPILED, package.submodule_search_locations)
    if spec is None or spec.loader is None:
        raise ModuleNotFoundError("symmetry breaking needs the package igraph", name="igraph")
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    sys.modules.pop(COMPILED, None)
    sys.meta_path.insert(0, Loaded(module))
    return module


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
    """Each generator lists the images of all vertices. Raises `Overdue` after that much processor time.

    Those lists are made where no signal is heeded. So a large graph's group is measured first, which takes
    no memory: each generator at least doubles it.
    """
    graph = compiled_module().GraphBase(len(colours), edges)
    most = seconds * IMAGES_A_SECOND / max(1, len(colours))
    if len(colours) - len(set(colours)) > most:
        try:
            with time_limit(seconds):
                order = graph.count_automorphisms(sh="fsm", color=colours)
        except ValueError:  # it has more digits than Python will read
            raise Overdue from None
        if order.bit_length() > SLACK * most:
            raise Overdue
    with time_limit(seconds):
        generators: list[list[int]] = graph.automorphism_group(sh="fsm", color=colours)
    return generators
