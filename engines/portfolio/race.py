"""Members take turns on one formula, on one core. Each goes on where it stopped, so no work is lost."""

import sys
from collections import Counter
from collections.abc import Mapping
from time import perf_counter
from types import MappingProxyType

from circuit.errors import TooLarge, Unsupported
from circuit.formula import TRUE, Formula
from circuit.steps import Steps
from circuit.strategy import isolated
from circuit.verdict import UNKNOWN, Verdict, Want
from engines.contract import Engine
from engines.lemmas import teach, worth_keeping
from engines.outcome import UNFINISHED, Outcome, Share
from engines.portfolio.members import PREPROCESS, Member
from engines.portfolio.memory import failed_by
from engines.portfolio.views import BEST, Abandoned, View, Views
from engines.processes import lacks_memory
from engines.registry import engine_class
from engines.settings import Oracle, Settings
from engines.watchdog import resident_bytes

HEAD_START = 0.04  # seconds for the first member alone, so that easy formulas pay nothing
ENTRY = 0.015  # seconds that a member is charged before it starts, so that light ones start late
SECONDS_PER_EDGE = 5e-7  # both grow with the formula, as the work of setting up does
SHORTEST_TURN = 0.01
TURN_SHARE = 0.02  # turns grow with the time spent, which keeps caches warm in long runs
LONGEST_TURN = 2.0
LEAST_PROMISE = 0.02  # nothing starves
AFTER_SYMMETRY = 0.35  # the weight left to the leader's old run, since a move may be easier to find there
ON_TREE = 4  # few prenex formulas have a tree to restore, and those gain much from it
EFFORTS = (4, 16, 64, 256)
SLICE = 2000  # steps between looks at the clock
LOOK_EVERY = 0.005  # seconds between looks at the memory
STEP = 1e-6  # seconds


class Runner:
    def __init__(self, member: Member, views: Views) -> None:
        self.member, self.views = member, views
        self.origin = member  # as it was chosen; `member` may come to stay on an earlier view
        self.restarts = self.short_lives = 0  # for lack of memory
        self.seconds = 0.0
        self.charged = 0.0  # seconds over weight, each as it was at the time
        self.start()

    def start(self, lemmas: Mapping[View, bytes] = MappingProxyType({})) -> None:
        """Also starts again, which frees all that the engine holds."""
        self.state = UNFINISHED
        self.view: View | None = None  # once it is made
        self.engine: Engine | None = None
        self.born, self.memory = self.seconds, 0  # its seconds then; bytes, as the scheduler counts them
        self.work = self.preprocess() if self.member.engine == PREPROCESS else self.solve(lemmas)

    def restart(self) -> None:
        """With another seed and a part of its lemmas."""
        assert self.engine is not None and self.view is not None
        self.restarts += 1
        self.start({self.view: worth_keeping(self.engine)})

    def stop(self, state: str) -> None:
        self.work.close()
        self.engine, self.state = None, state

    @property
    def weight(self) -> float:
        if self.engine is None:
            return self.member.weight
        has_branches = self.view is not None and "tree" in self.view
        return self.member.weight * max(self.engine.promise, LEAST_PROMISE) * (ON_TREE if has_branches else 1)

    @property
    def statistics(self) -> Counter[str]:
        return self.engine.statistics if self.engine else Counter()

    @property
    def name(self) -> str:
        return self.member.name if self.view is None else self.member._replace(view=self.view).name

    def solve(self, lemmas: Mapping[View, bytes]) -> Steps[Verdict]:
        member, settings = self.member, self.views.settings
        self.view = yield from self.views.get(member.view)
        reduction = self.views.ready[self.view]
        if reduction.formula.root <= TRUE and settings.proof is None and member.view:
            return reduction.back(Verdict(reduction.formula.root == TRUE))
        if settings.proof is None:  # a proof refers to the formula's own numbering
            reduction = reduction.then(isolated)
        engine = self.engine = new_engine(member, reduction.formula, settings, self.restarts)
        teach(engine, lemmas.get(self.view, b""))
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


def new_engine(member: Member, formula: Formula, settings: Settings, restarts: int) -> Engine:
    options, seed = member.options + settings.options, settings.seed + restarts
    settings = settings._replace(options=options, seed=seed, oracle=oracle(settings.want))
    return engine_class(member.engine)(formula, settings)


def oracle(want: Want) -> Oracle:
    return lambda formula: engine_class("selection")(formula, Settings(want=want))


class Race:
    """With `by_steps`, turns are counted in steps and not in seconds, so that a run repeats exactly."""

    def __init__(self, formula: Formula, members: list[Member], settings: Settings, by_steps: bool) -> None:
        self.views = Views(formula, settings)
        self.runners: list[Runner] = []
        self.by_steps = by_steps
        self.set_up = SECONDS_PER_EDGE * formula.dag.size([formula.root])
        self.spent = 0.0
        self.error: Exception | None = None
        self.ceiling = sys.maxsize  # resident bytes at which a turn ends early
        self.hold(members)

    def hold(self, members: list[Member]) -> list[Share]:
        """Goes on with exactly these members. Returns the shares of those that leave."""
        leaving = [runner for runner in self.runners if runner.origin not in members]
        self.runners = [runner for runner in self.runners if runner.origin in members]
        for runner in leaving:
            runner.stop(runner.state)
        for member in members:
            if all(runner.origin != member for runner in self.runners):
                self.runners.append(runner := Runner(member, self.views))
                runner.charged = (ENTRY + self.set_up) / runner.weight
        return [Share(r.name, r.seconds, r.state) for r in leaving if r.seconds]

    def move_to(self, view: View) -> None:
        """Takes it as the best view."""
        self.views.best = view
        self.follow_best(min((r.charged for r in self.runners if r.state == UNFINISHED), default=0))

    def next_runner(self) -> Runner | None:
        active = [runner for runner in self.runners if runner.state == UNFINISHED]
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
        start, used, looked, verdict = perf_counter(), 0.0, 0.0, UNKNOWN
        try:
            while used < length:
                steps = next(runner.work)
                used = used + steps * STEP if self.by_steps else perf_counter() - start
                if used > looked + LOOK_EVERY:
                    looked = used
                    if resident_bytes() > self.ceiling:
                        break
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
            runner.state, self.error = failed_by(error), MemoryError() if lacks_memory(error) else error
        runner.seconds += perf_counter() - start
        runner.charged += used / runner.weight
        self.spent += used
        if verdict.value is None:
            if runner.state != UNFINISHED:
                runner.stop(runner.state)
            if self.views.best != best:
                self.follow_best(now)
            return None
        return Outcome(verdict, runner.name, (*self.views.statistics.items(), *runner.statistics.items()))

    def shares(self) -> list[Share]:
        return [Share(r.name, r.seconds, r.state) for r in self.runners if r.seconds]
