"""Bounded model checking (Biere, Cimatti, Clarke and Zhu 1999), one step deeper at a time in one SAT solver.

So the trace is a shortest one.
"""

from itertools import count

from circuit.sat.solver import BACKENDS
from circuit.steps import Steps
from circuit.system import System, Trace
from circuit.verdict import UNKNOWN, Verdict
from engines.fixpoint.kernel import Network, Unrolling
from engines.fixpoint.work import SystemWork
from engines.settings import Option

STEPS = Option("bmc.steps", "0", (), "give up after that many steps of the system; 0: never")


class Bmc(SystemWork):
    OPTIONS = (STEPS, Option("bmc.sat", "auto", ("auto", *BACKENDS), "the SAT solver"))

    def decide(self, system: System) -> Steps[Verdict]:
        network = Network(system)
        yield from network.map()
        return (yield from self.deepen(network))

    def deepen(self, network: Network) -> Steps[Verdict]:
        run, steps = Unrolling(network, True, self.options["sat"]), int(self.options["steps"])
        for step in range(steps) if steps else count():
            if (yield from fails_at(run, network, step)):
                return Verdict(False, evidence=Trace(run.start(), [run.inputs(k) for k in range(step + 1)]))
            run.sat.add([-run.load(network.bad, step)])
            self.reached["depth"] = step + 1
        return UNKNOWN


def fails_at(run: Unrolling, network: Network, step: int) -> Steps[bool]:
    """Adds the step's constraints, and asks whether it can be bad."""
    run.sat.add([run.load(network.allowed, step)])
    bad = run.load(network.bad, step)
    yield run.steps
    run.steps = 0
    return (yield from run.sat.search([bad]))
