"""The winning region of a game as clauses that are learnt (Bloem, Könighofer and Seidl 2014).

This is IC3's loop with a ∀∃ query in place of the SAT query: is there a state of the region, and inputs, with
which each value of the controls is bad or leaves the region? Such a state is lifted to a cube of lost states.
The query is decided by expansion: one solver proposes a state and inputs that beat all responses so far, and
another looks for a response. In the end these responses are the controller.
"""

from circuit.formula import TRUE
from circuit.sat.solver import CircuitSat
from circuit.steps import Steps
from circuit.strategy import decision_list
from circuit.system import Invariant, System
from circuit.verdict import Verdict
from engines.fixpoint.attacks import Rule, refutation
from engines.fixpoint.work import SystemWork

Response = dict[int, int]


class Learning(SystemWork):
    def decide(self, system: System) -> Steps[Verdict]:
        dag = self.dag = system.dag
        self.system = system
        self.nexts = {latch.variable: latch.next for latch in system.latches}
        self.against_reset = {old.variable ^ old.reset for old in system.latches if old.reset is not None}
        self.allowed = dag.and_(system.constraints)
        self.region = self.stays = TRUE  # `stays` is the region in the next step
        self.responses: list[Response] = []
        self.rules: list[Rule] = []
        self.responder = CircuitSat(dag)
        self.responder.add([self.allowed ^ 1, dag.or_(system.bad) ^ 1])
        while True:
            before = len(self.rules)
            if (cube := (yield from self.shrink())) is not None:
                start = [old.variable in cube or old.reset == TRUE for old in system.latches]
                return refutation(system, start, self.rules)
            self.statistics["rounds"] += 1
            if len(self.rules) == before:
                return Verdict(True, evidence=self.controller() if self.wants_evidence else None)

    def good_step(self) -> int:
        return self.dag.or2(self.allowed ^ 1, self.dag.and2(self.dag.or_(self.system.bad) ^ 1, self.stays))

    def shrink(self) -> Steps[list[int] | None]:
        """Takes out all states from which the environment can force its way out of the region as it is now.

        Stops at a lost cube that has an initial state, and returns that.
        """
        dag, system, good = self.dag, self.system, self.good_step()
        proposer, self.responses = CircuitSat(dag), []
        proposer.require(self.region)
        yield proposer.literals // 4
        while (yield from proposer.search()):
            state, inputs = (
                [v ^ proposer.value(v) ^ 1 for v in part] for part in (system.state, system.inputs)
            )
            yield (len(state) + len(inputs)) // 2
            if (yield from self.responder.search(inputs + state)):
                response = self.responder.model(system.controls)
                self.responses.append(response)
                before = proposer.literals
                proposer.require(dag.substitute([good], response)[0] ^ 1)
                self.statistics["responses"] += 1
                yield (proposer.literals - before) // 3 + dag.size([good]) // 30
                continue
            cube = yield from self.lift(state, inputs)
            lost = dag.and_(cube)
            self.rules.append((lost, {literal & ~1: ~literal & 1 for literal in inputs}))
            if self.against_reset.isdisjoint(cube):
                return cube
            self.exclude(cube)
            proposer.add([literal ^ 1 for literal in cube])
        return None

    def lift(self, state: list[int], inputs: list[int]) -> Steps[list[int]]:
        """After there was no response: a minimal part of the state for which there is none."""
        failed = set(self.responder.core())
        cube = [literal for literal in state if literal in failed]
        for literal in list(cube):
            if literal in cube:
                shorter = [other for other in cube if other != literal]
                if not (yield from self.responder.search(inputs + shorter)):
                    failed = set(self.responder.core())
                    cube = [other for other in shorter if other in failed]
        return cube

    def exclude(self, cube: list[int]) -> None:
        dag = self.dag
        clause = [literal ^ 1 for literal in cube]
        after = [self.nexts[literal & ~1] ^ (literal & 1) for literal in clause]
        self.region, self.stays = dag.and2(self.region, dag.or_(clause)), dag.and2(self.stays, dag.or_(after))
        self.responder.add(clause)
        self.responder.add([self.allowed ^ 1, *after])
        self.statistics["lemmas"] += 1

    def controller(self) -> Invariant:
        dag, good = self.dag, self.good_step()
        rules = [(dag.substitute([good], response)[0], response) for response in self.responses]
        choices = decision_list(dag, self.system.controls, rules)
        return Invariant(self.system.signals(), [], self.region, list(choices.values()))
