"""Answers to a relation from a SAT solver, and the functions that CEGAR's learner makes of them."""

from circuit.quantifiers.traversals import nnf
from circuit.relation import Relation
from circuit.steps import Steps
from engines.cegar.kernel import Abstraction, Assignment, Learner


class Sampler:
    """The relation has at least one output."""

    def __init__(self, relation: Relation) -> None:
        dag, inputs, outputs, root, _ = self.relation = relation
        self.root = nnf(dag, root)
        self.assignment = Assignment(dag, dict.fromkeys(inputs, 0) | dict.fromkeys(outputs, 1))
        self.solver = Abstraction(self.assignment, 0, inputs + outputs, "minisat")
        self.solver.demand(self.root)
        self.learner = Learner(self.assignment, self.root, outputs)

    def sample(self) -> Steps[bool]:
        """Finds inputs that are not excluded, with an answer. False if there are none."""
        if found := (yield from self.solver.search()):
            self.solver.play()
            self.learner.record()
        yield self.assignment.spent()
        return found

    def latest(self) -> dict[int, int]:
        return self.assignment.move(self.relation.outputs)

    def guess(self) -> dict[int, int]:
        """Functions of the inputs that satisfy the relation for the latest sample, and for most before it."""
        return self.learner.guess()

    @property
    def is_on_track(self) -> bool:
        """Whether the last guess has kept a function that the samples since then could have refuted."""
        return self.learner.confirmed > 0

    def exclude(self, inputs: int) -> None:
        self.solver.demand(nnf(self.relation.dag, inputs) ^ 1)
