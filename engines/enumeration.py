"""All winning moves of the outermost block, found as disjoint cubes.

One engine finds a move that no cube covers yet. A second one looks for a move that loses, is made to assume
the first one's, and fails; its failed assumptions are a cube all of whose moves win.
"""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import TypeVar

from circuit.formula import Block, Formula, merged
from circuit.quantifiers.prenex import prenex
from circuit.verdict import Verdict, Want
from engines.contract import IncrementalEngine
from engines.registry import engine_class
from engines.settings import Settings

Key = TypeVar("Key")


def incremental_engine(name: str, formula: Formula, settings: Settings) -> IncrementalEngine:
    engine = engine_class(name)(formula, settings._replace(want=Want.MOVE))
    assert isinstance(engine, IncrementalEngine)
    return engine


def ask(engine: IncrementalEngine, assumptions: list[int]) -> Verdict:
    engine.assume(assumptions)
    verdict = engine.run()
    assert verdict.value is not None, "an incremental engine never gives up"
    return verdict


def winning_cubes(formula: Formula, settings: Settings, shown: list[int]) -> Iterator[dict[int, bool]]:
    """Over the `shown` variables of the outermost block: the others are projected away.

    With no prefix, a true formula has the one empty move.
    """
    if not formula.prefix:
        formula = formula._replace(prefix=[Block(True, [formula.dag.variable()])])
    elif not formula.prefix[0].exists:
        formula = formula.negated()
    game = prenex(formula, settings.prenex).formula
    finder = incremental_engine("selection", game, settings)
    spoiler = Formula(game.dag, merged(game.prefix[:1] + game.negated().prefix[1:]), game.root ^ 1)
    refuter = incremental_engine("selection", spoiler, settings)
    found: list[tuple[int, int]] = []  # as bits of `shown`: the variables that a cube fixes, and their values
    while (verdict := ask(finder, [])).value:
        move = verdict.move(game) or {}
        refuted = ask(refuter, [v ^ (not value) for v, value in move.items()])
        assert not refuted.value, "the same move both wins and loses"
        needed = {literal & ~1 for literal in refuter.failed}
        values = sum(move[v] << i for i, v in enumerate(shown))
        fixed = sum((v in needed) << i for i, v in enumerate(shown))
        if fixed.bit_count() < len(shown):  # a single move is new, and so meets no earlier cube
            for earlier, theirs in found:
                clashes = (values ^ theirs) & earlier
                if not clashes & fixed:
                    fixed |= clashes & -clashes
        found.append((fixed, values))
        cube = {v: move[v] for i, v in enumerate(shown) if fixed >> i & 1}
        yield cube
        finder.constrain(game.dag.or_([v ^ value for v, value in cube.items()]))


def moves_in(cube: Mapping[Key, bool], variables: list[Key]) -> Iterator[tuple[bool, ...]]:
    return product(*((cube[v],) if v in cube else (False, True) for v in variables))


def winning_moves(formula: Formula, settings: Settings, shown: list[int]) -> Iterator[dict[int, bool]]:
    for cube in winning_cubes(formula, settings, shown):
        for row in moves_in(cube, shown):
            yield dict(zip(shown, row, strict=True))
