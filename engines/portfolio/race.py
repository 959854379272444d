"""Members take turns on one formula, on one core. Each goes on where it stopped, so no work is lost."""

from collections import Counter
from collections.abc import Callable
from time import perf_counter

from circuit.errors import TooLarge, Unsupported
from circuit.formula import TRUE, Formula
from circuit.strategy import isolated
from circuit.verdict import UNKNOWN, Verdict, Want
from engines.contract import Engine, Steps
from engines.outcome import Outcome, Share
from engines.portfolio.members import PREPROCESS, Member
from engines.portfolio.views import BEST, Abandoned, View, Views
from engines.registry import engine_class
from engines.settings import Settings

HEAD_START = 0.04  # seconds for the first member alone, so that easy formulas pay nothing
ENTRY = 0.015  # seconds that a member is charged before it starts, so that light ones start late
SECONDS_PER_EDGE = 5e-7  # both grow with the formula, as the work of setting up does
SHORTEST_TURN = 0.01
TURN_SHARE = 0.02  # turns grow with the time spent, which keeps caches warm in long runs
LONGEST_TURN = 2.0
LEAST_PROMISE = 0.02  # nothing starves
AFTER_SYMMETRY = 0.35  # the weight left to the leader's old run, since a move may be easier to find there
EFFORTS = (4, 16, 64, 256)
SLICE = 2000  # steps between looks at the clock
STEP = 1e-6  # seconds


class Runner:
    def __init__(self, member: Member, views: Views) -> None:
        self.member, self.views = member, views
        self.seconds = 0.0
        self.charged = 0.0  # seconds over weight, each as it was at the time
        self.start()

    def start(self) -> None:
        """Also starts again, which frees all that the engine holds."""
        self.state = "unfinished"
        self.view: View | None = None  # once it is made
        self.engine: Engine | None = None
        self.work = self.preprocess() if self.member.engine == PREPROCESS else self.solve()

    @property
    def weight(self) -> float:
        return self.member.weight * (max(self.engine.promise, LEAST_PROMISE) if self.engine else 1)

    @property
    def statistics(self) -> Counter[str]:
        return self.engine.statistics if self.engine else Counter()

    @property
    def name(self) -> str:
        return self.member.name if self.view is None else self.member._replace(view=self.view).name

    def solve(self) -> Steps[Verdict]:
        member, settings = self.member, self.views.settings
        self.view = yield from self.views.get(member.view)
        reduction = self.views.ready[self.view]
        if reduction.formula.root <= TRUE and settings.proof is None and member.view:
            return reduction.back(Verdict(reduction.formula.root == TRUE))
        if settings.proof is None:  # a proof refers to the formula's own numbering
            reduction = reduction.then(isolated)
        settings = settings._replace(options=member.options + settings.options, oracle=oracle(settings.want))
        engine = self.engine = engine_class(member.engine)(reduction.formula, settings)
        while not engine.finished:
            before = engine.statistics["steps"]
            engine.run(SLICE)
            yield engine.statistics["steps"] - before
        return UNKNOWN if engine.verdict.value is None else reduction.back(engine.verdict)

    def preprocess(self) -> Steps[Verdict]:
        """The best view itself is worked on in rounds of growing effort."""
        wanted = [self.member.view]
        if self.member.view == BEST:
            wanted = [(*BEST, f"simplified {e}", f"clauses {e}", "recovered") for e in EFFORTS]
        for view in wanted:
            self.view = yield from self.views.get(view)
            reduction = self.views.ready[self.view]
            if reduction.formula.root <= TRUE:
                return reduction.back(Verdict(reduction.formula.root == TRUE))
            self.views.offer(self.view)
        return UNKNOWN


def oracle(want: Want) -> Callable[[Formula], Engine]:
    return lambda formula: engine_class("selection")(formula, Settings(want=want))


class Race:
    """With `by_steps`, turns are counted in steps and not in seconds, so that a run repeats exactly."""

    def __init__(self, formula: Formula, members: list[Member], settings: Settings, by_steps: bool) -> None:
        self.views = Views(formula, settings)
        self.runners = [Runner(member, self.views) for member in members]
        self.by_steps = by_steps
        self.set_up = SECONDS_PER_EDGE * formula.dag.size([formula.root])
        self.spent = 0.0
        self.error: Exception | None = None
        for runner in self.runners:
            runner.charged = (ENTRY + self.set_up) / runner.weight

    def next_runner(self) -> Runner | None:
        active = [runner for runner in self.runners if runner.state == "unfinished"]
        if not self.spent:
            return next(iter(active), None)
        return min(active, key=lambda runner: runner.charged, default=None)

    def follow_best(self, now: float) -> None:
        """Members on the best view start again when there is a better one."""
        best = self.views.best
        behind = [r for r in self.runners if r.member.view == BEST and r.view not in (None, best)]
        for runner in behind:
            if runner.member.engine == PREPROCESS or runner.state.startswith("failed"):
                continue
            assert best is not None and runner.view is not None
            if runner is behind[0] and "symmetry" in best and "symmetry" not in runner.view:
                self.runners.append(successor := Runner(runner.member, self.views))
                weight = AFTER_SYMMETRY * runner.member.weight
                runner.member = runner.member._replace(view=runner.view, weight=weight)
                successor.charged = now
            else:
                runner.start()
                runner.charged = max(runner.charged, now)

    def turn(self) -> Outcome | None:
        """The outcome, once a member has answered or all have given up. If all fail, so does this."""
        runner = self.next_runner()
        if runner is None:
            if self.error is not None:
                raise self.error
            return Outcome()
        length = min(max(SHORTEST_TURN, TURN_SHARE * self.spent), LONGEST_TURN)
        length = length if self.spent else HEAD_START + 2 * self.set_up
        best, now = self.views.best, runner.charged
        start, used, verdict = perf_counter(), 0.0, UNKNOWN
        try:
            while used < length:
                steps = next(runner.work)
                used = used + steps * STEP if self.by_steps else perf_counter() - start
        except StopIteration as end:
            verdict = end.value
            runner.state = "answered"
            if verdict.value is None:
                runner.state = "finished" if runner.member.engine == PREPROCESS else "gave up"
        except Abandoned:
            runner.state = "not applicable"
        except (Unsupported, TooLarge) as error:
            runner.state, self.error = "not applicable", self.error or error.with_traceback(None)
        except Exception as error:
            runner.state, self.error = f"failed: {error!r}", error
        runner.seconds += perf_counter() - start
        runner.charged += used / runner.weight
        self.spent += used
        if verdict.value is None:
            if self.views.best != best:
                self.follow_best(now)
            return None
        return Outcome(verdict, runner.name, (*self.views.statistics.items(), *runner.statistics.items()))

    def shares(self) -> list[Share]:
        return [Share(r.name, r.seconds, r.state) for r in self.runners if r.seconds]
