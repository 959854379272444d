"""What the engines that keep sets of states as BDDs have in common."""

from collections import Counter
from typing import ClassVar

from circuit.bdd.space import Function, Space
from circuit.bdd.symbolic import Overflow
from circuit.steps import Steps
from circuit.system import System
from circuit.verdict import UNKNOWN, Verdict
from engines.fixpoint.work import SystemWork
from engines.settings import Option

NODES = Option("reach.nodes", "20000000", (), "the BDD nodes at which a fixpoint is given up")


class SymbolicWork(SystemWork):
    OPTIONS: ClassVar[tuple[Option, ...]] = (NODES,)

    def search(self) -> Steps[Verdict]:
        try:
            return (yield from super().search())
        except Overflow:
            return UNKNOWN


def variable_order(system: System, roots: list[int]) -> list[int]:
    """The variables that influence the roots, depth first, through each latch to its next function.

    Without latches, a gate's shallow inputs come first. The BDDs of a chain, such as a carry, then share
    their lower parts, and so do the gates of the controller.
    """
    depths: Counter[int] = Counter()
    for node in () if system.latches else system.dag.cone(roots):
        depths[node] = 1 + max((depths[edge & ~1] for edge in system.dag.inputs(node)), default=0)
    nexts = {latch.variable: latch.next for latch in system.latches}
    seen: set[int] = set()
    order, pending = [], roots[::-1]
    while pending:
        node = pending.pop() & ~1
        if node and node not in seen:
            seen.add(node)
            if inputs := system.dag.inputs(node):
                pending += sorted(inputs, key=lambda edge: depths[edge & ~1])[::-1]
            else:
                order.append(node)
                pending.append(nexts.get(node, 0))
    return order


def conditions(system: System, space: Space) -> Steps[list[Function]]:
    """The constraints, and the initial states as far as the space has their latches."""
    latches = (latch for latch in system.latches if latch.variable in space.levels)
    resets = [variable ^ reset ^ 1 for variable, _, reset in latches if reset is not None]
    return space.build([system.dag.and_(system.constraints), system.dag.and_(resets)])
