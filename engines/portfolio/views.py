"""Views of a problem: what a chain of steps makes of it. Members share the work on a common chain."""

from collections import Counter
from typing import Any, NamedTuple

from circuit.formula import TRUE, Formula
from circuit.steps import Steps
from circuit.strategy import PackedVerdict, packed
from circuit.verdict import Reduction, Verdict, Want, in_reverse
from engines import tunables
from engines.portfolio.plan import Stage, View
from engines.portfolio.traits import Problem
from engines.preprocessing import Context, Keeps
from engines.settings import Settings


class Abandoned(Exception):
    """The view is of no use, or the work on it failed in another member's turn and was reported there."""


class Merit(NamedTuple):
    """What decides between two views."""

    rank: int
    size: int
    variables: int
    blocks: int
    has_gates: bool

    def beats(self, old: "Merit", settings: Settings) -> bool:
        """By enough for the engines to start again."""
        if self.rank != old.rank:
            return self.rank > old.rank
        if self.blocks < min(old.blocks, 3):
            return True
        if not self.has_gates:
            return self.size < settings.number(tunables.CLAUSE_GAIN) * old.size
        gain = settings.number(tunables.GAIN)
        return self.size < gain * old.size or self.variables < gain * old.variables


class MadeView:
    """A view with all that it takes to carry a verdict home, in this process or any other."""

    def __init__(self, stages: View, reduction: Reduction[Any], origin: Problem | None) -> None:
        self.stages = stages  # that have changed something
        self.problem, self.back = reduction
        self.origin = origin  # the part itself, in the DAG that the way back ends in

    @property
    def verdict(self) -> Verdict | None:
        """If the steps alone have decided it."""
        is_constant = isinstance(self.problem, Formula) and self.problem.root <= TRUE
        return Verdict(self.problem.root == TRUE) if is_constant else None

    def carries_claims(self) -> bool:
        """Whether an engine's claim about this view would come home."""
        if not isinstance(self.problem, Formula) or not isinstance(self.origin, Formula):
            return False
        is_kept = all(Keeps.CLAIM in stage.step.keeps for stage in self.stages)
        return is_kept and set(self.origin.variables()).issuperset(self.problem.variables())

    def home(self, verdict: Verdict, want: Want) -> PackedVerdict | None:
        """None if a step has no way back for this winner."""
        verdict = self.back(verdict)
        return None if verdict.value is None else packed(self.origin, verdict, want)

    def merit(self) -> Merit:
        rank = max((stage.step.rank for stage in self.stages), default=0)
        has_gates = not any(stage.step.loses_gates for stage in self.stages)
        if not isinstance(problem := self.problem, Formula):
            return Merit(rank, problem.size, 0, 0, has_gates)
        return Merit(rank, problem.size, len(problem.variables()), len(problem.prefix), has_gates)


class Views:
    def __init__(self, problem: Problem, start: View, context: Context) -> None:
        self.start, self.context = start, context
        self.root = MadeView((), Reduction(problem), problem)
        self.best: MadeView | None = None  # None stands for `start`
        self.offered: MadeView | None = None  # the latest that became the best by an offer
        self.made: dict[tuple[MadeView, Stage], MadeView] = {}
        self.under_way: dict[tuple[MadeView, Stage], Steps[None]] = {}

    @property
    def statistics(self) -> Counter[str]:
        return self.context.statistics

    def get(self, view: MadeView, wanted: View) -> Steps[MadeView]:
        for index, stage in enumerate(wanted):
            view = yield from self.after(view, stage)
            tried = (later.step for later in wanted[index + 1 :])
            found = (earlier.step for earlier in view.stages)
            if stage.step.essential and view.verdict is None and stage.step not in (*tried, *found):
                raise Abandoned
        return view

    def after(self, view: MadeView, stage: Stage) -> Steps[MadeView]:
        if (view, stage) not in self.made:
            work = self.under_way.setdefault((view, stage), self.make(view, stage))
            try:
                while (steps := next(work, None)) is not None:  # other members may advance it meanwhile
                    yield steps
            except MemoryError:
                work.close()
                raise
        if (view, stage) not in self.made:
            raise Abandoned
        return self.made[view, stage]

    def make(self, view: MadeView, stage: Stage) -> Steps[None]:
        result = view
        if view.verdict is None:
            problem, back = yield from stage.step(view.problem, self.context._replace(effort=stage.effort))
            if problem is not view.problem:
                reduction = Reduction(problem, in_reverse([view.back, back]))
                result = MadeView((*view.stages, stage), reduction, view.origin)
        self.made[view, stage] = result

    def current_best(self) -> Steps[MadeView]:
        if self.best is None:
            first = yield from self.get(self.root, self.start)
            self.best = self.best or first
        return self.best

    def offer(self, view: MadeView) -> None:
        if self.best is None or view.merit().beats(self.best.merit(), self.context.settings):
            self.best = self.offered = view
