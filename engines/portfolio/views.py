"""Views of a formula: what a chain of transformations makes of it. Members share a common chain."""

from collections import Counter

from circuit.branches import restore_tree
from circuit.formula import TRUE, Formula
from circuit.miniscope import miniscope
from circuit.prenex import prenex
from circuit.verdict import Reduction
from engines.contract import Steps
from engines.preprocessing import STEPS, preprocessed
from engines.settings import Settings

View = tuple[str, ...]
PREPROCESSING = STEPS


class Abandoned(Exception):
    """The work on a view failed in another member's turn, and was reported there."""


class Views:
    def __init__(self, formula: Formula, settings: Settings) -> None:
        self.settings = settings
        self.statistics: Counter[str] = Counter()
        self.ready: dict[View, Reduction] = {(): Reduction(formula)}
        self.under_way: dict[View, Steps[None]] = {}

    def get(self, view: View) -> Steps[Reduction]:
        if view not in self.ready:
            earlier = yield from self.get(view[:-1])
            work = self.under_way.setdefault(view, self.make(view, earlier))
            while (steps := next(work, None)) is not None:  # other members may advance it meanwhile
                yield steps
        if view not in self.ready:
            raise Abandoned
        return self.ready[view]

    def make(self, view: View, earlier: Reduction) -> Steps[None]:
        formula = earlier.formula
        later = (
            Reduction(formula) if formula.root <= TRUE else (yield from self.transformed(formula, view[-1]))
        )
        self.ready[view] = earlier.then(lambda _: later)

    def transformed(self, formula: Formula, step: str) -> Steps[Reduction]:
        want = self.settings.want
        yield formula.dag.size([formula.root]) // 10
        if step == "miniscoped":
            return miniscope(formula, want)
        if step == "tree":
            return restore_tree(formula)
        if step == "prenex":
            return prenex(formula, self.settings.prenex)
        return (yield from preprocessed(formula, step, self.settings, self.statistics))
