"""How much work goes into making the circuits of an answer small."""

from circuit.formula import TRUE, Formula
from circuit.verdict import Verdict
from engines.settings import Option, Settings

EFFORT = Option(
    "minimize.effort", "10", (), "percent of the solving time that goes into smaller circuits", (0, 10**6)
)
START_UP = 0.15  # seconds that any run is taken to cost


def budget_for(seconds: float, settings: Settings) -> float:
    """The steps for `circuit.transform.rewriting.minimize`, after solving for that long."""
    return settings.number(EFFORT) / 100 * (START_UP + seconds) * 1e6


class Shrinker:
    """Makes one strategy after another smaller, out of one budget."""

    def __init__(self, budget: float) -> None:
        self.left = budget

    def __call__(self, formula: Formula, verdict: Verdict) -> Verdict:
        if max(verdict.plays.values(), default=TRUE) <= TRUE:
            return verdict
        from circuit.transform.rewriting.minimize import minimize_strategy

        work = minimize_strategy(formula, verdict, self.left)
        try:
            while True:
                self.left -= next(work)
        except StopIteration as end:
            smaller: Verdict = end.value
            return smaller
