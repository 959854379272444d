"""A variable order that interleaves the words which a circuit combines (Fujii, Ootomo and Hori 1993).

The circuit is walked depth first, the deepest input of each gate first. A new variable is not put at the end
of the order, but right after the variables of the gate that the walk has last left.
"""

from circuit.dag import Dag
from circuit.formula import FALSE, VAR


def interleaved_order(dag: Dag, root: int) -> list[int]:
    depths: dict[int, int] = {}
    for node in dag.cone([root]):
        depths[node] = 1 + max((depths[edge & ~1] for edge in dag.inputs(node)), default=0)
    # Places are numbers so far apart that there is always one between two neighbours.
    following, last = {0: 1 << len(dag.support([root]))}, 0
    ends, places = {FALSE: 0}, {}  # for each node that is done, the last place of its variables
    pending = [root & ~1]
    while pending:
        node = pending.pop()
        if node < 0:
            last = ends[~node] = max(ends[edge & ~1] for edge in dag.inputs(~node))
        elif node in ends:
            last = ends[node]
        elif dag.kind(node) == VAR:
            place = (last + following[last]) // 2
            following[place], following[last] = following[last], place
            last = ends[node] = places[node] = place
        else:
            pending += [~node, *sorted((edge & ~1 for edge in dag.inputs(node)), key=depths.__getitem__)]
    return sorted(places, key=places.__getitem__)
