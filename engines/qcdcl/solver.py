"""Sets the kernel up for a formula: prenex form, encoding, dependencies, and the clauses of both players."""

from __future__ import annotations

from array import array
from typing import NamedTuple

from circuit.formula import Formula
from circuit.quantifiers.prenex import prenex
from circuit.sat.clauses import is_clausal
from circuit.steps import Steps
from engines.qcdcl import dependencies
from engines.qcdcl.encoding import EXISTENTIAL, Encoding, encode_players
from engines.qcdcl.kernel import Matrix, Relation, Search, Trace
from engines.qcdcl.options import SCHEMES, Plan
from engines.settings import Settings


class Solver(NamedTuple):
    """All that lasts from one question to the next."""

    root: int  # of the formula that it was built for
    pinned: bool  # whether the outermost block is never reduced before the end, as moves and assumptions need
    encoding: Encoding
    search: Search
    trace: Trace | None
    portable: bool  # whether its learned clauses can be taken over after further constraints


def build(given: Formula, settings: Settings, plan: Plan, pinned: bool, old: Solver | None) -> Steps[Solver]:
    """`old` is the solver for the same formula with fewer constraints, if there was one."""
    if given.is_prenex or plan.traced:
        formula, scopes = prenex(given).formula, None
    else:
        formula, scopes = dependencies.prenex_with_tree(given, settings.prenex)
    dual = plan.dual or scopes is not None or not is_clausal(formula.dag, formula.root)
    encoding = encode_players(formula, dual, (settings.encoding or "pg", settings.aux or "early"))
    yield sum(map(len, encoding.clauses)) // 8 + len(encoding.origin)

    needs = None
    if dependencies.fits(encoding) and plan.dependencies in SCHEMES:
        needs = yield from dependencies.by_scheme(encoding, resolving=plan.dependencies == "rrs")
    elif dependencies.fits(encoding) and scopes is not None:
        needs = yield from dependencies.by_tree(encoding, scopes)
    if needs is not None and pinned and given.prefix:
        outer = [encoding.number[variable] for variable in given.prefix[0].variables]
        dependencies.pin(encoding, needs, outer, encoding.outermost)
    waits = None if needs is None else needs.copy()
    if plan.dependencies == "learned":
        waits = Relation(len(encoding.origin), encoding.inputs)

    trace = Trace(on_disk=settings.proof is not None) if plan.traced else None
    search = Search(
        encoding.depth,
        encoding.inputs,
        encoding.outermost,
        long_distance=plan.resolution == "long-distance",
        universal_pivots=plan.resolution == "qu",
        learning=plan.learning,
        pinned=pinned,
        vsids=plan.vsids,
        saving=plan.saving,
        cleanup=plan.cleanup,
        needs=needs,
        waits=waits,
        trace=trace,
    )
    for player, clauses in enumerate(encoding.clauses):
        search.load(player, clauses)
        yield search.spent()
    if old is not None and old.portable and needs is None and given.is_prenex:
        search.load(EXISTENTIAL, carried_clauses(old, encoding))
    matrix = Matrix(encoding.clauses[EXISTENTIAL], encoding.depth) if plan.pure or not dual else None
    search.prepare(matrix, plan.pure, settings.seed % 2**64)
    return Solver(given.root, pinned, encoding, search, trace, needs is None and trace is None)


def carried_clauses(old: Solver, encoding: Encoding) -> array[int]:
    """The old solver's learned clauses in the new numbers. Its cubes no longer hold."""
    numbers = encoding.number | {encoding.origin[gate]: gate for gate in encoding.gates(EXISTENTIAL)}
    carried = array("i")
    for clause in old.search.clauses():
        moved = [numbers.get(old.encoding.origin[abs(n)], 0) * (1 if n > 0 else -1) for n in clause]
        if all(moved):
            carried.extend([*moved, 0])
    return carried
