"""Counterexample-guided refinement, with learned functions (Janota 2018).

A round finds inputs that have an answer, and that no rule covers yet. The new rule plays that answer, or now
and then functions that were learned from the recent ones. It covers all inputs for which it is right.
"""

from circuit.formula import TRUE
from circuit.relation import Relation
from circuit.steps import Steps
from circuit.strategy import decision_list
from circuit.verdict import Verdict
from engines.contract import Work
from engines.settings import Option
from engines.skolem.sampling import Sampler

HALF_LIFE = 200  # of the promise, in copies of the relation that the rules amount to


class Cases(Work[Relation]):
    OPTIONS = (
        Option("cases.learn", "4", (), "learn functions every N rounds at most; 0 keeps to constants"),
    )

    def search(self) -> Steps[Verdict]:
        relation = self.problem.isolated()
        dag, _, outputs, root, _ = relation
        if not outputs:
            return relation.answered({})
        sampler, every, size = Sampler(relation), int(self.options["learn"]), relation.size
        due, interval, copies = every, every, 0.0
        rules: list[tuple[int, dict[int, int]]] = []
        while (yield from sampler.sample()):
            if len(rules) + 1 == due:
                functions = sampler.guess()
                interval = every if sampler.is_on_track else 2 * interval
                due += interval
            else:
                functions = sampler.latest()
            [covered] = dag.substitute([root], functions)
            rules.append((covered, functions))
            sampler.exclude(covered)
            self.statistics["refinements"] = len(rules)
            copies += dag.size([covered]) / (1 + size)
            self.promise = HALF_LIFE / (HALF_LIFE + copies)
            yield size // 8
        domain = dag.or_([covered for covered, _ in rules])
        # The last rule needs no test, since any values will do where there is no answer.
        rules[-1:] = [(TRUE, functions) for _, functions in rules[-1:]]
        return relation.answered(decision_list(dag, outputs, rules), domain)
