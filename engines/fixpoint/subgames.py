"""A game's bad states, taken apart (Brenguier, Pérez, Raskin and Sankur 2014).

The controller has to keep each conjunct of the safety condition, and loses if it cannot keep one of them.
Conjuncts that depend on no common control are independent games.
"""

from circuit.dag import Dag
from circuit.formula import AND
from circuit.steps import Steps
from circuit.system import System
from circuit.transform.sequential.cone import influence

MOST_REQUIREMENTS = 1000


def requirements(dag: Dag, safe: int) -> list[int]:
    """Conjuncts of the literal. A disjunction is distributed over the widest conjunction in it."""
    found: list[int] = []
    pending = [(0, conjunct) for conjunct in dag.conjuncts(safe)]
    while pending:
        excuse, conjunct = pending.pop()
        options = [literal ^ 1 for literal in dag.conjuncts(conjunct ^ 1)]
        wide = [dag.conjuncts(option) if dag.kind(option) == AND else [option] for option in options]
        parts = max(wide, key=len, default=[])
        if len(parts) < 3 or len(found) + len(pending) + len(parts) > MOST_REQUIREMENTS:
            found.append(dag.or2(excuse, conjunct))
        else:
            del options[wide.index(parts)]
            pending += [(dag.or_([excuse, *options]), part) for part in parts]
    return found


def independent_games(system: System) -> Steps[list[System]]:
    """Each has its own controls, and one bad state for each part that is worth solving first."""
    dag, controls, size = system.dag, set(system.controls), system.size
    games: list[tuple[set[int], dict[frozenset[int], list[int]]]] = []
    for requirement in requirements(dag, dag.or_(system.bad) ^ 1):
        cone = frozenset(influence(system, [requirement, *system.constraints]))
        own, parts = controls & cone, dict[frozenset[int], list[int]]()
        for other in [game for game in games if not own.isdisjoint(game[0])]:
            games.remove(other)
            own, parts = own | other[0], parts | other[1]
        parts.setdefault(cone, []).append(requirement)
        games.append((own, parts))
        yield len(cone) + size // 30
    games.sort(key=lambda game: max(map(len, game[1])))
    return [
        system._replace(bad=[dag.and_(parts[cone]) ^ 1 for cone in sorted(parts, key=len)])
        for _, parts in games
    ]
