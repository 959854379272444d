"""The cone of influence: what neither a property nor a constraint reads, at any distance, is left out."""

from circuit.system import System
from circuit.transform.sequential.embedding import Embedding
from circuit.verdict import Reduction


def influence(system: System, roots: list[int]) -> list[int]:
    """The variables that the roots read, at once or through latches: the nearest first."""
    nexts = {latch.variable: latch.next for latch in system.latches}
    found: dict[int, None] = {}
    while roots:
        new = [variable for variable in system.dag.support(roots) if variable not in found]
        found |= dict.fromkeys(new)
        roots = [nexts[variable] for variable in new if variable in nexts]
    return list(found)


def cone_of_influence(system: System) -> Reduction[System]:
    """The resets must be constants. A game keeps a control, so that it stays a game."""
    used = set(influence(system, system.bad + system.constraints))
    inner = system._replace(
        inputs=[variable for variable in system.inputs if variable in used],
        controls=[variable for variable in system.controls if variable in used] or system.controls[:1],
        latches=[latch for latch in system.latches if latch.variable in used],
    )
    return Reduction(system) if inner == system else Embedding(system, inner).reduction()
