"""Views of a formula: what a chain of transformations makes of it. Members share a common chain."""

from collections import Counter

from circuit.formula import TRUE, Formula
from circuit.quantifiers.prenex import prenex
from circuit.sat.clauses import is_clausal
from circuit.steps import Steps
from circuit.verdict import Reduction
from engines.preprocessing import preprocessed
from engines.settings import Settings

View = tuple[str, ...]  # a step may end in an effort, as in "clauses 4"
BEST: View = ("best",)  # the best prenex view so far
FEWEST_OBJECTS = 4  # smaller symmetries neither help nor hurt
GAIN, GAIN_FROM_CLAUSES = 0.9, 0.6  # what a better view may keep of the size; clauses lose structure


class Abandoned(Exception):
    """The view is of no use, or the work on it failed in another member's turn and was reported there."""


class Views:
    def __init__(self, formula: Formula, settings: Settings) -> None:
        self.settings = settings
        self.statistics: Counter[str] = Counter()
        self.ready: dict[View, Reduction] = {(): Reduction(formula)}
        self.under_way: dict[View, Steps[None]] = {}
        self.best: View | None = None
        self.added: list[View] = []  # made elsewhere, so that the steps before their last are not here
        self.offered = 0  # how often an offer has been taken

    def get(self, wanted: View) -> Steps[View]:
        """Makes the view. Returns its key in `ready`, which leaves out the steps that changed nothing."""
        view = max((key for key in self.added if key == wanted[: len(key)]), key=len, default=())
        for step in wanted[len(view) :]:
            if step == "best":
                view = yield from self.first_best()
                continue
            longer = (*view, step)
            if longer not in self.ready:
                work = self.under_way.setdefault(longer, self.make(view, step))
                try:
                    while (steps := next(work, None)) is not None:  # other members may advance it meanwhile
                        yield steps
                except MemoryError:
                    work.close()
                    raise
            if longer not in self.ready:
                raise Abandoned
            if self.ready[longer] is not self.ready[view]:
                view = longer
            elif step in ("tree", "symmetry", "expanded") and self.ready[view].formula.root > TRUE:
                raise Abandoned
        if wanted[-1:] and wanted[-1].startswith("scopes") and not any("scopes" in step for step in view):
            raise Abandoned
        return view

    def first_best(self) -> Steps[View]:
        if self.best is None:
            steps = ("miniscoped",) * self.settings.miniscope + ("prenex",)
            dag, _, root = self.ready[()].formula
            view = yield from self.get(steps + ("recovered",) * is_clausal(dag, root))
            self.best = view if self.best is None else self.best
        return self.best

    def offer(self, view: View) -> None:
        """Makes it the best view if it is much smaller, or breaks a large symmetry."""
        if self.best is None:
            self.best = view
            return
        new, old = self.ready[view].formula, self.ready[self.best].formula
        if ("symmetry" in view) != ("symmetry" in self.best):
            is_better = "symmetry" in view
        else:
            gain = GAIN_FROM_CLAUSES if any(step.startswith("clauses") for step in view) else GAIN
            is_better = (
                new.dag.size([new.root]) < gain * old.dag.size([old.root])
                or (gain == GAIN and len(new.variables()) < gain * len(old.variables()))
                or len(new.prefix) < min(len(old.prefix), 3)
            )
        if is_better:
            self.best, self.offered = view, self.offered + 1

    def add(self, view: View, reduction: Reduction) -> View:
        """Enters a view that was made elsewhere. Returns its key."""
        while view in self.ready or view in self.under_way:
            view = (*view, "shared")
        self.ready[view] = reduction
        self.added.append(view)
        return view

    def make(self, view: View, step: str) -> Steps[None]:
        earlier = self.ready[view]
        later = Reduction(formula := earlier.formula)
        if formula.root > TRUE:
            later = yield from self.transformed(formula, step)
        self.ready[(*view, step)] = earlier if later.formula is formula else earlier.then(lambda _: later)

    def transformed(self, formula: Formula, step: str) -> Steps[Reduction]:
        if step == "prenex":
            return prenex(formula, self.settings.prenex)
        if step == "miniscoped":
            from circuit.quantifiers.miniscope import miniscope

            return miniscope(formula, self.settings.want)
        if step == "tree":
            from circuit.quantifiers.branches import restore_tree

            return (yield from restore_tree(formula))
        step, _, effort = step.partition(" ")
        reduction = yield from preprocessed(formula, step, self.settings, self.statistics, int(effort or 1))
        if step == "symmetry" and self.statistics["interchangeable objects"] < FEWEST_OBJECTS:
            return Reduction(formula)
        return reduction
