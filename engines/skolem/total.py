"""If every input has an answer, any strategy for the ∀∃ formula will do, and the QBF engines look for one."""

from circuit.formula import TRUE
from circuit.relation import Relation
from circuit.steps import Steps
from circuit.verdict import UNKNOWN, Verdict, Want
from engines.contract import Work


class Total(Work[Relation]):
    def search(self) -> Steps[Verdict]:
        relation = self.problem.isolated()
        assert self.settings.oracle is not None
        verdict = yield from self.settings.oracle(relation.formula(), Want.STRATEGY).search()
        if not verdict.value:
            return UNKNOWN
        used = set(relation.dag.support([relation.root]))
        return relation.answered({v: gate for v, gate in verdict.plays.items() if v in used}, TRUE)
