"""Incremental determinization for a relation (Rabe 2019): a conflict without decisions is no failure."""

from circuit.formula import Block
from circuit.relation import Relation
from circuit.steps import Steps
from circuit.verdict import Verdict
from engines.contract import Work
from engines.determinize.engine import Determinize
from engines.determinize.search import Search


class RelationDeterminize(Work[Relation]):
    OPTIONS = Determinize.OPTIONS

    def search(self) -> Steps[Verdict]:
        relation = self.problem.isolated()
        formula = relation.formula()
        if not formula.variables(exists=True):
            return relation.answered({})
        if len(formula.prefix) == 1:  # the search needs a universal variable
            formula = formula._replace(prefix=[Block(False, [relation.dag.variable()]), *formula.prefix])
        search = Search(formula, self.settings, self.options, self.statistics, is_partial=True)
        return relation.answered((yield from search.run()).plays)
