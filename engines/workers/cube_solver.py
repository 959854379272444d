"""A worker's side of cube-and-conquer: one engine, kept from cube to cube through assumptions."""

from time import perf_counter

from circuit.formula import TRUE
from circuit.quantifiers.rename import rectify
from circuit.strategy import PackedVerdict, isolated, packed
from circuit.verdict import UNKNOWN, Verdict, Want
from engines.contract import Engine, IncrementalEngine
from engines.lemmas import teach, worth_keeping
from engines.outcome import UNFINISHED, Share
from engines.portfolio.run import SLICE, new_engine, weight_of
from engines.watchdog import release_memory, resident_bytes
from engines.workers.cubes import cofactor
from engines.workers.messages import CubeProblem, CubeReport, CubeTask

ACTIVE_VARIABLES = 64
RANKING_SHARE = 0.02  # of the time, at most, for ranking variables by activity


class CubeSolver:
    def __init__(self, problem: CubeProblem, engine: Engine | None = None, memory: int = 0) -> None:
        """It may take over an engine that has been running on the whole formula, of that many bytes."""
        self.problem, self.engine, self.memory = problem, engine, memory
        if engine is not None:  # the verdicts on cubes are joined as plain strategies
            engine.settings = engine.settings._replace(claims=False)
        self.task = CubeTask(None, [])
        self.origin: dict[int, int] = {}  # of the engine's variables, where it runs on a cofactor
        self.seconds = self.life = self.ranking_due = 0.0
        self.active: list[int] = []
        self.restarts = 0

    @property
    def name(self) -> str:
        return f"{self.problem.member.name} on cubes"

    @property
    def on_whole(self) -> Engine | None:
        """The engine, if what it learns holds for the whole formula."""
        return self.engine if self.task.fixed is None else None

    def take(self, task: CubeTask) -> PackedVerdict | None:
        """The verdict, if the values alone decide the cube."""
        whole, settings = self.problem.formula, self.problem.settings
        if self.engine is None or task.fixed != self.task.fixed:
            self.engine, self.memory, self.life, self.active = None, 0, 0, []
            release_memory()
            self.task = CubeTask(task.fixed, [])
            formula, self.origin = isolated(whole).formula, {}
            if task.fixed is not None:
                formula, self.origin = cofactor(rectify(formula), task.fixed)
            if formula.root <= TRUE:
                return packed(formula, Verdict(formula.root == TRUE), Want.VALUE)
            settings = settings._replace(want=max(settings.want, Want.MOVE), claims=False)
            engine = new_engine(self.problem.member, formula, settings, self.restarts)
            assert isinstance(engine, Engine)
            self.engine = engine
        if task != self.task and isinstance(self.engine, IncrementalEngine):
            own = {theirs: ours for ours, theirs in self.origin.items()}
            self.engine.assume([own.get(x & ~1, x & ~1) ^ (x & 1) for x in task.assumed])
        self.task = task
        return None

    def work(self, task: CubeTask, seconds: float, ceiling: int) -> CubeReport:
        """For that long, or until the process has that many resident bytes."""
        start = perf_counter()
        if (verdict := self.take(task)) is not None:
            return CubeReport(verdict, task.assumed, [])
        engine, before = self.engine, resident_bytes()
        assert engine is not None
        while not engine.finished:
            engine.run(SLICE)
            if perf_counter() - start > seconds or resident_bytes() > ceiling:
                break
        self.memory = max(0, self.memory + resident_bytes() - before)
        self.seconds, self.life = self.seconds + perf_counter() - start, self.life + perf_counter() - start
        if (now := perf_counter()) > self.ranking_due:
            self.active = [self.origin.get(v, v) for v in engine.most_active()[:ACTIVE_VARIABLES]]
            self.ranking_due = now + (perf_counter() - now) / RANKING_SHARE
        if not engine.finished:
            return CubeReport(None, [], self.active, weight=self.weight)
        failed = engine.failed if isinstance(engine, IncrementalEngine) else []
        failed = [self.origin.get(x & ~1, x & ~1) ^ (x & 1) for x in failed]
        return CubeReport(
            self.packed(engine, engine.verdict), failed, self.active, tuple(engine.statistics.items())
        )

    def packed(self, engine: Engine, verdict: Verdict) -> PackedVerdict:
        """In the whole formula's variables."""
        (value, plays, _), dag, variables = packed(engine.formula, verdict, self.problem.settings.want)
        plays = {self.origin.get(v, v): play for v, play in plays.items()}
        return PackedVerdict(
            Verdict(value, plays), dag, {k: self.origin.get(v, v) for k, v in variables.items()}
        )

    def shrink(self) -> CubeReport | None:
        """Frees memory. An engine that cannot start again gives its cube up, to be split."""
        assert self.engine is not None
        report = CubeReport(self.packed(self.engine, UNKNOWN), [], self.active)
        can_restart, lemmas = self.engine.can_restart, worth_keeping(self.engine)
        self.engine, self.memory, self.restarts = None, 0, self.restarts + 1
        if not can_restart:
            release_memory()
            return report
        self.take(self.task)
        assert self.engine is not None
        teach(self.engine, lemmas)
        return None

    @property
    def weight(self) -> float:
        return weight_of(self.problem.member, self.engine)

    def shares(self) -> list[Share]:
        return [Share(self.name, self.seconds, UNFINISHED)] if self.seconds else []
