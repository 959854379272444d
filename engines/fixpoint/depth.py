"""How far the farthest reachable state of a model lies from the initial ones."""

from itertools import count

from circuit.steps import Steps
from circuit.system import System
from circuit.verdict import Verdict
from engines.fixpoint.forward import Reachable
from engines.fixpoint.symbolic import SymbolicWork


class Depth(SymbolicWork):
    """The verdict is True, with the distance as its evidence. `reached["diameter"]` is a lower bound on it.

    A state counts if the constraints can hold in it. The latch that stands in for reset functions does not.
    """

    def decide(self, system: System) -> Steps[Verdict]:
        states = Reachable(system, system.state, int(self.options["nodes"]))
        space, hidden = states.space, states.inputs + system.state[len(self.problem.latches) :]
        counted, greatest = ~space.true, 0
        yield from states.start()
        for distance in count():
            if not states.ring:
                break
            ring = yield from space.exists(hidden, states.ring, states.allowed)
            if (yield from space.and_(ring, ~counted)):
                greatest = self.reached["diameter"] = distance
            counted = yield from space.or_(counted, ring)
            yield from states.advance()
        return Verdict(True, evidence=greatest)
