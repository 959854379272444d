"""An engine that starts again and again with another seed, after Gomes, Selman and Kautz (1998).

Expansion's time can vary tenfold with its first moves, so many short runs may beat a long one.
"""

from collections.abc import Callable
from itertools import count

from circuit.formula import Formula
from circuit.steps import Steps
from circuit.strategy import isolated
from circuit.verdict import Verdict
from engines.contract import Work
from engines.settings import Settings

STEPS_PER_EDGE = 5  # that a life is longer by, for the engine to set up
GROWTH = 1.2  # from one life to the next
SLICE = 2000  # steps


class Restarts(Work[Formula]):
    def __init__(
        self,
        formula: Formula,
        settings: Settings,
        kind: Callable[[Formula, Settings], Work[Formula]],
        life: int,
    ) -> None:
        super().__init__(formula, settings)
        self.kind, self.life = kind, life + STEPS_PER_EDGE * formula.size

    def search(self) -> Steps[Verdict]:
        for attempt in count():
            copy, back = isolated(self.problem)
            engine = self.kind(copy, self.settings._replace(seed=self.settings.seed + attempt))
            # One that knows the winner, and has only the strategy left to build, goes on.
            while engine.statistics["steps"] < self.life * GROWTH**attempt or engine.promise > 1:
                before = engine.statistics["steps"]
                verdict = engine.run(SLICE)
                self.promise = engine.promise
                yield engine.statistics["steps"] - before
                if engine.finished:
                    return verdict if verdict.value is None else back(verdict)
            engine.close()
            self.statistics["restarts"] += 1
        raise AssertionError("the attempts have no end")
