"""The cubes of winning moves by name, from this process or from a child."""

from __future__ import annotations

from collections.abc import Generator
from typing import NamedTuple

from circuit import formula as core
from circuit.verdict import Want
from engines.enumeration import winning_cubes
from engines.processes import Send, Task, messages
from qcir.api.choices import settings_from
from qcir.api.files import source_of
from qcir.terms.formula import Formula, Variables, flattened, mentioned, name_of
from qcir.terms.outermost import NamedPrefix, check_spelling, closed_prefix, with_outermost
from qcir.terms.store import LOCK, Store
from qcir.terms.values import is_number

Cubes = Generator[dict[str, bool], None, None]


class Projection(NamedTuple):
    matrix: Formula
    prefix: NamedPrefix
    shown: list[str]  # of the outermost block
    known: frozenset[str]

    def cubes(self) -> Cubes:
        store = Store()
        prefix = [core.Block(exists, list(map(store.variable, block))) for exists, block in self.prefix]
        with LOCK:
            formula = core.Formula(store.dag, prefix, self.matrix._moved(store)._literal)
        shown = list(map(store.variable, self.shown))
        for cube in winning_cubes(formula, settings_from("selection", Want.MOVE, {}), shown):
            yield {name: cube[v] for name, v in zip(self.shown, shown, strict=True) if v in cube}


def projection(formula: Formula, over: Variables | None) -> Projection:
    prefix, known = closed_prefix(formula), frozenset(mentioned(formula))
    if over is None and (source := formula._store.sources.get(formula._literal)) and source.shown is not None:
        over = source.shown if source_of(formula) else None
    if over is None:
        return Projection(formula.matrix, prefix, prefix[0][1] if prefix else [], known)
    listed = [str(each) if is_number(each) else each for each in flattened(over)]
    check_spelling((each for each in listed if isinstance(each, str)), known, [formula])
    names = list(dict.fromkeys(map(name_of, listed)))
    return Projection(formula.matrix, with_outermost(prefix, names, known, "be counted over"), names, known)


def counted(_: Send, game: Projection) -> int:
    return sum(1 << len(game.shown) - len(cube) for cube in game.cubes())


def cubes_until(game: Projection, deadline: float) -> Cubes:
    """From a child process, which can be stopped anywhere. It runs ahead only as far as its pipe holds."""
    yield from messages([Task(send_cubes, (game,))], deadline)


def send_cubes(send: Send, game: Projection) -> None:
    for cube in game.cubes():
        send(cube)
