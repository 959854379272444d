"""The winning region of a game as clauses that are learnt (Bloem, Könighofer and Seidl 2014).

This is IC3's loop with a ∀∃ query in place of the SAT query: is there a state of the region, and inputs, with
which each value of the controls is bad or leaves the region? Such a state is lifted to a cube of lost states.
Once there is none, the proof of that is the controller.

By default the query is decided by expansion: one SAT solver proposes a state and inputs that beat all
responses so far, and another looks for a response. That suits many lemmas and few responses. Where the
controls have to compute something, there are too many responses, and the QBF portfolio does better.
"""

from circuit.formula import FALSE, TRUE, Block, Formula
from circuit.sat.solver import CircuitSat
from circuit.steps import Steps
from circuit.strategy import decision_list
from circuit.system import Invariant, System
from circuit.verdict import UNKNOWN, Verdict, Want
from engines.fixpoint.attacks import Rule, refutation
from engines.fixpoint.work import SystemWork
from engines.settings import Option


class Region:
    """The states that are not known to be lost. It has all initial states, until `lost_start` is set."""

    def __init__(self, system: System) -> None:
        self.system, self.dag = system, system.dag
        self.nexts = {latch.variable: latch.next for latch in system.latches}
        self.against_reset = {old.variable ^ old.reset for old in system.latches if old.reset is not None}
        self.broken, self.safe = self.dag.and_(system.constraints) ^ 1, self.dag.or_(system.bad) ^ 1
        self.now = self.next = TRUE  # the region in this step, and in the next
        self.rules: list[Rule] = []
        self.lost_start: list[bool] | None = None
        self.responder = CircuitSat(self.dag)
        self.responder.add([self.broken, self.safe])

    def good_step(self) -> int:
        return self.dag.or2(self.broken, self.dag.and2(self.safe, self.next))

    def respond(self, position: dict[int, int]) -> Steps[dict[int, int] | None]:
        """Controls that make a good step from that state and inputs. If there are none, it shrinks."""
        system = self.system
        state, inputs = ([v ^ position[v] ^ 1 for v in part] for part in (system.state, system.inputs))
        yield len(position) // 2
        if (yield from self.responder.search(inputs + state)):
            return self.responder.model(system.controls)
        cube = yield from self.lift(state, inputs)
        self.rules.append((self.dag.and_(cube), {variable: position[variable] for variable in system.inputs}))
        if self.against_reset.isdisjoint(cube):
            self.lost_start = [old.variable in cube or old.reset == TRUE for old in system.latches]
        self.exclude(cube)
        return None

    def lift(self, state: list[int], inputs: list[int]) -> Steps[list[int]]:
        """After there was no response: a minimal part of the state for which there is none."""
        failed = set(self.responder.core())
        cube = [literal for literal in state if literal in failed]
        for literal in list(cube):
            shorter = [other for other in cube if other != literal]
            if len(shorter) < len(cube) and not (yield from self.responder.search(inputs + shorter)):
                failed = set(self.responder.core())
                cube = [other for other in shorter if other in failed]
        return cube

    def exclude(self, cube: list[int]) -> None:
        dag, clause = self.dag, [literal ^ 1 for literal in cube]
        after = [self.nexts[literal & ~1] ^ (literal & 1) for literal in clause]
        self.now, self.next = dag.and2(self.now, dag.or_(clause)), dag.and2(self.next, dag.or_(after))
        self.responder.add(clause)
        self.responder.add([self.broken, *after])

    def refutation(self) -> Verdict:
        assert self.lost_start is not None
        return refutation(self.system, self.lost_start, self.rules)

    def controller(self, choices: dict[int, int]) -> Verdict:
        plays = [choices.get(control, FALSE) for control in self.system.controls]
        return Verdict(True, evidence=Invariant(self.system.signals(), [], self.now, plays))


class Learning(SystemWork):
    OPTIONS = (
        Option("learning.queries", "expansion", ("expansion", "portfolio"), "who decides the ∀∃ queries"),
    )

    def decide(self, system: System) -> Steps[Verdict]:
        region = Region(system)
        shrink = self.by_expansion if self.options["queries"] == "expansion" else self.by_portfolio
        while (verdict := (yield from shrink(region))) is None:
            self.statistics["rounds"] += 1
        self.statistics["lemmas"] = len(region.rules)
        return verdict

    def by_expansion(self, region: Region) -> Steps[Verdict | None]:
        """Takes out all states from which the environment can force a way out of the present region."""
        system, dag, good, lemmas = region.system, region.dag, region.good_step(), len(region.rules)
        proposer, responses, size = CircuitSat(dag), list[Rule](), dag.size([good])
        proposer.require(region.now)
        while (yield from proposer.search()):
            written = proposer.literals
            response = yield from region.respond(proposer.model(system.state + system.inputs))
            if response is not None:
                responses.append((dag.substitute([good], response)[0], response))
                proposer.require(responses[-1][0] ^ 1)
                yield (proposer.literals - written) // 3 + size // 30
            elif region.lost_start is None:
                proposer.require(region.rules[-1][0] ^ 1)
            else:
                return region.refutation()
        if len(region.rules) > lemmas:
            return None
        return region.controller(decision_list(dag, system.controls, responses))

    def by_portfolio(self, region: Region) -> Steps[Verdict | None]:
        """Takes out one cube."""
        system, oracle = region.system, self.settings.oracle
        assert oracle is not None
        position, leaves = system.state + system.inputs, region.dag.and2(region.now, region.good_step() ^ 1)
        query = Formula(region.dag, [Block(True, position), Block(False, system.controls)], leaves).with_root(
            leaves
        )
        verdict = yield from oracle(query, Want.MOVE).search()
        if verdict.value is False and self.wants_evidence:
            verdict = yield from oracle(query, Want.STRATEGY).search()
        if verdict.value is None:
            return UNKNOWN
        if not verdict.value:
            choices = {control: verdict.plays.get(control, FALSE) for control in query.variables(False)}
            return region.controller(choices) if self.wants_evidence else Verdict(True)
        response = yield from region.respond({v: int(verdict.plays.get(v) == TRUE) for v in position})
        assert response is None
        return None if region.lost_start is None else region.refutation()
