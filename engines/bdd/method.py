"""What the engine's methods have in common."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress

from circuit.bdd.symbolic import Evaluator, Overflow
from circuit.formula import Formula
from circuit.steps import Steps
from circuit.verdict import UNKNOWN, Verdict, Want

AFTER_OVERFLOW = 0.3  # of the promise


class Method(ABC):
    def __init__(self, want: Want, reorder: bool, counts: Counter[str]) -> None:
        self.want, self.reorder, self.counts = want, reorder, counts
        self.promise = 1.0

    @abstractmethod
    def solve(self, formula: Formula) -> Steps[Verdict]:
        """Each variable of the prefix occurs in the root. Unknown means that the method gives up."""

    def first_to_fit(
        self, evaluators: Iterable[Evaluator], attempt: Callable[[Evaluator], Steps[Verdict]]
    ) -> Steps[Verdict]:
        """The verdict under the first order whose BDDs stay within its limit."""
        for evaluator in evaluators:
            self.counts["variable orders"] += 1
            with suppress(Overflow):
                verdict = yield from attempt(evaluator)
                self.counts["BDD nodes"] = evaluator.bdd.live
                self.counts["reorderings"] = evaluator.reorderings
                return verdict
            self.promise = min(self.promise, 1) * AFTER_OVERFLOW
        return UNKNOWN
