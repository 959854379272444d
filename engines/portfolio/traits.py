"""The words by which the plan tells problems apart."""

from collections.abc import Set
from typing import Protocol

from circuit.formula import Formula
from circuit.sat.clauses import is_clausal
from engines import tunables
from engines.settings import Settings

BLOCKS = {0: "one-block", 1: "one-block", 2: "two-blocks", 3: "three-blocks"}


class OtherProblem(Protocol):
    """All that the portfolio asks of a problem that is no formula, apart from being pickled."""

    @property
    def size(self) -> int:
        """In edges."""

    def traits(self) -> Set[str]:
        """Its kind is one of them."""


Problem = Formula | OtherProblem


def traits(problem: Problem, settings: Settings, source: Formula | None = None) -> set[str]:
    """A formula's look only at the quantifiers, and at whether the matrix is a CNF."""
    if not isinstance(problem, Formula):
        return set(problem.traits())
    blocks, found = len(problem.prefix), {"formula"}
    if problem.is_prenex:
        found |= {"prenex", "clausal"} if is_clausal(problem.dag, problem.root) else {"prenex"}
    else:
        from circuit.quantifiers.branches import outline

        blocks, has_branches = outline(problem)
        found |= {"tree", "branches"} if has_branches else {"tree"}
    if blocks in BLOCKS:
        found.add(BLOCKS[blocks])
    found.add("shallow" if blocks <= settings.number(tunables.SHALLOW) else "deep")
    return found | game_traits(problem, settings) | source_traits(source)


def game_traits(formula: Formula, settings: Settings) -> set[str]:
    """A game has many turns, in which one of the players has few variables."""
    prefix = formula.prefix
    if len(prefix) < settings.number(tunables.FEWEST_TURNS):
        return set()
    sizes = min(([len(b.variables) for b in prefix if b.exists == owner] for owner in (False, True)), key=sum)
    typical = sorted(sizes)[len(sizes) // 2]
    if sum(sizes) > settings.number(tunables.MOST_MOVES) or typical > settings.number(tunables.WIDEST_MOVE):
        return set()
    is_large = typical > 1 and len(prefix) >= settings.number(tunables.LONG_GAME)
    return {"game" if is_large else "small-game"}


def source_traits(source: Formula | None) -> set[str]:
    """A quantifier of both polarities is named by a variable in the prenex form, which its tree lacks."""
    if source is None:
        return set()
    from circuit.quantifiers.branches import outline
    from circuit.quantifiers.tree import quantifier_tree

    if any(scope.exists is None for scope in quantifier_tree(source)):
        return {"source-named"}
    return {"source", "source-branches"} if outline(source)[1] else {"source"}
