"""One member at work: it waits for its view, and then runs its engine on that."""

from collections import Counter
from typing import Any

from circuit.formula import Formula
from circuit.steps import Steps
from circuit.strategy import PackedVerdict, isolated
from circuit.verdict import Reduction, Want
from engines import tunables
from engines.contract import Work
from engines.lemmas import teach, worth_keeping
from engines.outcome import UNFINISHED
from engines.portfolio.plan import Member, Stage, View
from engines.portfolio.traits import Problem
from engines.portfolio.views import MadeView, Views
from engines.registry import work_class
from engines.settings import AUTO, Settings

SLICE = 2000  # steps between looks at the clock
PROGRESS = ("refinements", "conflicts", "solutions", "decisions", "steps")  # counters that show it


def new_engine(member: Member, problem: Problem, settings: Settings, restarts: int) -> Work[Any]:
    seed = settings.seed + member.seed + restarts
    settings = settings._replace(options=member.options + settings.options, seed=seed)
    if member.life and isinstance(problem, Formula) and settings.proof is None:
        from engines.portfolio.restarts import Restarts

        return Restarts(problem, settings, work_class(member.engine), member.life)
    if member.engine != AUTO:
        return work_class(member.engine)(problem, settings)
    assert settings.oracle is not None
    portfolio = settings.oracle(problem, settings.want)
    assert isinstance(portfolio, Work)
    return portfolio


def weight_of(member: Member, engine: Work[Any] | None) -> float:
    if engine is None:
        return member.weight
    promise = max(engine.promise, member.floor, engine.settings.number(tunables.LEAST_PROMISE))
    return member.weight * member.boost * promise


def progress_of(name: str, engine: Work[Any] | None) -> str:
    statistics = engine.statistics if engine else Counter()
    counts = [f"{count:,} {what}" for what in PROGRESS if (count := statistics[what])]
    return f"{name}: {', '.join(counts[:2])}" if counts else name


class Run:
    def __init__(self, member: Member, views: Views) -> None:
        self.member, self.views, self.settings = member, views, views.context.settings
        self.restarts = self.short_lives = 0  # for lack of memory
        self.seconds = 0.0
        self.reached: dict[str, int] = {}  # as its latest engine has it
        self.engine: Work[Any] | None = None
        self.start()

    def start(self, lemmas: bytes = b"") -> None:
        """Also starts again, which frees all that the engine holds. Lemmas are for the view that it had."""
        if self.engine:
            self.engine.close()
        self.state = UNFINISHED
        known = self.view if lemmas else None
        self.base: MadeView | None = None  # where its own steps begin
        self.view: MadeView | None = None  # once it is made
        self.engine = None
        self.born, self.memory = self.seconds, 0  # its seconds then; the bytes that it is charged with
        self.work = self.solve(lemmas, known) if self.member.solves else self.preprocess()

    def restart(self) -> None:
        """With another seed and a part of its lemmas."""
        assert self.engine is not None
        self.restarts += 1
        self.start(worth_keeping(self.engine))

    def stop(self, state: str) -> None:
        self.work.close()
        if self.engine:
            self.engine.close()
        self.engine, self.state = None, state

    def take_engine(self) -> Work[Any] | None:
        """Ends this run, so that no verdict of the engine can pass for one on the view."""
        engine, self.engine = self.engine, None
        self.stop(UNFINISHED)
        return engine

    @property
    def weight(self) -> float:
        return weight_of(self.member, self.engine)

    @property
    def name(self) -> str:
        member = self.member._replace(view=self.view.stages, on_best=False) if self.view else self.member
        return member.name

    def make(self, wanted: View) -> Steps[MadeView]:
        self.base = (yield from self.views.current_best()) if self.member.on_best else self.views.root
        self.view = yield from self.views.get(self.base, wanted)
        return self.view

    def solve(self, lemmas: bytes, lemmas_view: MadeView | None) -> Steps[PackedVerdict | None]:
        member, settings = self.member, self.settings
        view = yield from self.make(member.view)
        reduction: Reduction[Any] = Reduction(view.problem)
        if settings.proof is None:  # a proof must come from the engine, in the formula's own numbering
            if view.verdict and (member.view or member.on_best):
                return view.home(view.verdict, settings.want)
            if isinstance(view.problem, Formula):
                reduction = isolated(view.problem)
        if settings.claims and (settings.want != Want.STRATEGY or not view.carries_claims()):
            settings = settings._replace(claims=False)
        engine = self.engine = new_engine(member, reduction.problem, settings, self.restarts)
        if view is lemmas_view:
            teach(engine, lemmas)
        while not engine.finished:
            before = engine.statistics["steps"]
            engine.run(SLICE)
            self.reached = engine.reached
            yield engine.statistics["steps"] - before
        if engine.verdict.value is None:
            return None
        return view.home(reduction.back(engine.verdict), settings.want)

    def preprocess(self) -> Steps[PackedVerdict | None]:
        for power in range(1, self.member.rounds + 1):
            view = yield from self.make(tuple(Stage(step, e**power) for step, e in self.member.view))
            if view.verdict:
                return view.home(view.verdict, self.settings.want)
            yield from self.views.current_best()  # the start, which an early offer has to beat as well
            self.views.offer(view)
        return None
