"""What every engine is: built from a formula and settings, then run for a budget of steps at a time."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from typing import ClassVar, Generic, TypeVar

from circuit.formula import Formula
from circuit.steps import Steps
from circuit.verdict import UNKNOWN, Verdict, Want
from engines.settings import Option, Settings

P = TypeVar("P")


class Work(ABC, Generic[P]):
    """Resumable work on a problem of any kind, which ends in a verdict. This is all that the scheduler needs.

    The constructor is cheap and may raise `Unsupported`; the work, set-up included, belongs in `search`.
    """

    OPTIONS: ClassVar[tuple[Option, ...]] = ()

    def __init__(self, problem: P, settings: Settings) -> None:
        self.problem = problem
        self.settings = settings
        self.options = settings.chosen(self.OPTIONS)
        self.statistics: Counter[str] = Counter()
        # How far it has got, for the user to be told after a limit. The greatest of all members counts.
        self.reached: dict[str, int] = {}
        self.verdict = UNKNOWN
        # From 0 to 1: an engine lowers it when its own counters say that it is unlikely to win.
        # More than 1 means that it knows the winner, and has only the strategy left to build.
        self.promise = 1.0
        self._search: Steps[Verdict] | None = None

    @abstractmethod
    def search(self) -> Steps[Verdict]:
        """The algorithm. It returns `UNKNOWN` only to give up for good."""

    def run(self, budget: float = float("inf")) -> Verdict:
        """Goes on where the last run stopped, for about that many steps."""
        if self._search is None:
            self._search = self.search()
        while budget > 0 and not self.finished:
            try:
                steps = next(self._search)
            except StopIteration as end:
                self.verdict = end.value
            else:
                budget -= steps
                self.statistics["steps"] += steps
        return self.verdict

    def close(self) -> None:
        """Gives up. A paused search refers to its engine, whose memory would wait for Python's collector."""
        if self._search is not None:
            self._search.close()

    @property
    def finished(self) -> bool:
        """Whether the engine has answered or given up."""
        return self._search is not None and self._search.gi_frame is None  # type: ignore[attr-defined]

    @property
    def can_restart(self) -> bool:
        """Whether a new engine, with another seed and this one's lemmas, would do more than repeat it."""
        return False


class Engine(Work[Formula]):
    """Work on a formula. It may add nodes to the DAG, and its verdict holds what `settings.want` asks for."""

    NEEDS_PRENEX: ClassVar[bool] = True

    def __init__(self, formula: Formula, settings: Settings) -> None:
        super().__init__(formula, settings)
        self.formula = formula

    def most_active(self) -> list[int]:
        """Variables of the outermost block that the search turns on, the most active first."""
        return []


class IncrementalEngine(Engine):
    """An engine that can be asked again, keeping what it has learnt where that is sound."""

    def __init__(self, formula: Formula, settings: Settings) -> None:
        super().__init__(formula, settings)
        self.assumptions: list[int] = []
        # After the outermost block's owner has lost: assumptions that suffice for that.
        self.failed: list[int] = []

    def assume(self, literals: Sequence[int]) -> None:
        """Starts a new question, with these literals of the outermost block fixed and no earlier ones."""
        self.assumptions = list(literals)
        self.failed = []
        self.verdict = UNKNOWN
        self._search = None

    def constrain(self, literal: int) -> None:
        """Starts a new question, on the matrix AND a quantifier-free literal over the prefix's variables."""
        self.formula = self.formula._replace(root=self.formula.dag.and2(self.formula.root, literal))
        self.assume(self.assumptions)

    @property
    def can_restart(self) -> bool:
        return self.settings.want != Want.STRATEGY and self.settings.proof is None

    @property
    def has_lemmas(self) -> bool:
        """Lemmas are gates over the outermost block under which its owner loses. They carry no strategy."""
        return False

    @property
    def lemma_count(self) -> int:
        return 0

    def lemmas(self, count: int = 0) -> list[int]:
        """Those that it has found since it had that `lemma_count`."""
        return []

    def learn(self, lemmas: list[int]) -> None:
        """Takes another engine's lemmas in, at any pause."""
