"""k-induction (Sheeran, Singh and Stålmarck 2000): no bad state is among the first k, or follows k good.

Its evidence is an ordinary invariant over a memory of the last k steps, after Yu, Biere and Heljanko (2021).
Paths are not required to be simple, since no such invariant would show that, so it may never end.
"""

from itertools import count

from circuit.formula import FALSE, TRUE
from circuit.interleave import first_of
from circuit.steps import Steps
from circuit.system import Invariant, Latch, System
from circuit.verdict import Verdict
from engines.fixpoint.bmc import Bmc, fails_at
from engines.fixpoint.kernel import Network, Unrolling


class Induction(Bmc):
    def decide(self, system: System) -> Steps[Verdict]:
        network = Network(system)
        yield from network.map()
        # The base case is bounded model checking, which finds bugs too. Few proofs need a large k.
        base, step = self.deepen(network), self.induce(system, network)
        verdict = yield from first_of([(1, base), (lambda: 1 / (2 + 2 * self.statistics["k"]), step)])
        assert verdict is not None
        return verdict

    def induce(self, system: System, network: Network) -> Steps[Verdict]:
        run = Unrolling(network, False, self.options["sat"])
        for k in count():
            self.statistics["k"] = k
            while self.reached.get("depth", 0) < k:
                yield 100
            if not (yield from fails_at(run, network, k)):
                break
            run.sat.add([-run.load(network.bad, k)])
        return Verdict(True, evidence=history_invariant(system, k) if self.wants_evidence else None)


def history_invariant(system: System, k: int) -> Invariant:
    """The last k steps were good and lead here. If there have been fewer, they start in an initial state."""
    dag, width = system.dag, len(system.latches)
    signals = system.state + system.inputs
    roots = [dag.and_([*system.constraints, dag.or_(system.bad) ^ 1]), *(old.next for old in system.latches)]
    initial = dag.and_([old.variable ^ old.reset ^ 1 for old in system.latches if old.reset is not None])
    memory: list[Latch] = []
    facts: list[int] = []
    later, has_later = signals, TRUE
    for _ in range(k):
        past, has_past = [dag.variable() for _ in signals], dag.variable()
        memory += [Latch(*pair, FALSE) for pair in zip([*past, has_past], [*later, has_later], strict=True)]
        good, *nexts = dag.substitute(roots, dict(zip(signals, past, strict=True)))
        leads_on = [dag.xor(*pair) ^ 1 for pair in zip(nexts, later[:width], strict=True)]
        [is_initial] = dag.substitute([initial], dict(zip(signals, later, strict=True)))
        facts.append(
            dag.ite(has_past, dag.and_([has_later, good, *leads_on]), dag.or2(has_later ^ 1, is_initial))
        )
        later, has_later = past, has_past
    return Invariant(system.signals(), memory, dag.and_(facts), [])
