"""Eliminates all outputs by cofactors, and sweeps the relation whenever it has doubled."""

from circuit.relation import Relation
from circuit.steps import Steps
from circuit.transform.relations.cofactors import eliminate_outputs
from circuit.transform.relations.partial import Partial
from circuit.verdict import UNKNOWN, Verdict
from engines.contract import Work

LARGEST = 2_000_000  # edges
SWEEP_PER_EDGE = 20  # steps


class Cofactors(Work[Relation]):
    def search(self) -> Steps[Verdict]:
        relation = self.problem.isolated()
        partial = Partial(relation)
        while partial.open_outputs():
            if (size := partial.rest().size) > max(LARGEST, 2 * relation.size):
                return UNKNOWN
            self.promise = min(1, (1 + relation.size) / (1 + size))
            yield from eliminate_outputs(partial, self.statistics, size + 10)
            yield from partial.sweep(SWEEP_PER_EDGE * size)
        return relation.answered(partial.functions(), partial.root)
