"""An incremental engine that can be stopped: in this process, or for a large formula in a child.

An engine pauses after counted work. On a large formula one such step, or the set-up, can take many seconds.
The caller then stops waiting, while the child pauses at the end of its step and keeps what it has learnt.
"""

import os
import weakref
from collections.abc import Callable, Mapping
from time import monotonic
from typing import NamedTuple

from circuit.dag import Dag
from circuit.formula import TRUE, Formula
from circuit.quantifiers.prenex import prenex
from engines.contract import IncrementalEngine
from engines.enumeration import incremental_engine
from engines.processes import Link, Task, first_ready
from engines.settings import Settings

SLICE = 10_000  # steps between looks at the clock
POLL = 0.02  # seconds between them while a child works
REPORT_EVERY = 0.5  # seconds
Stop = Callable[[Mapping[str, int]], bool]  # sees the counters, and says whether to stop


class Reply(NamedTuple):
    value: bool | None
    statistics: dict[str, int]
    true: frozenset[int] = frozenset()  # the variables that the move sets
    failed: frozenset[int] = frozenset()


class LocalEngine:
    usable = True

    def __init__(self, name: str, formula: Formula, settings: Settings) -> None:
        formula = prenex(formula, settings.prenex).formula
        self.engine: IncrementalEngine = incremental_engine(name, formula, settings)

    def constrain(self, literal: int) -> None:
        self.engine.constrain(literal)

    def ask(self, assumptions: list[int], stop: Stop) -> Reply:
        """A question that was stopped goes on where it was."""
        engine = self.engine
        if engine.finished or assumptions != engine.assumptions:
            engine.assume(assumptions)
        while not engine.finished:
            if stop(engine.statistics):
                return Reply(None, dict(engine.statistics))
            engine.run(SLICE)
        value, plays, _ = engine.verdict
        assert value is not None, "an incremental engine never gives up"
        true = frozenset(variable for variable, play in plays.items() if play == TRUE)
        return Reply(value, dict(engine.statistics), true, frozenset(engine.failed))

    def close(self) -> None:
        """Nothing runs outside this process."""


class Order(NamedTuple):
    """Further constraints, in a DAG of their own, and a question."""

    dag: Dag
    variables: dict[int, int]  # that DAG's -> the formula's
    constraint: int
    assumptions: list[int]


class ChildEngine:
    def __init__(self, name: str, formula: Formula, settings: Settings) -> None:
        self.dag = formula.dag
        self.child = Task(serve, (name, formula, settings))
        self.close = weakref.finalize(self, self.child.close)
        self.constraints: list[int] = []  # not sent yet
        self.statistics: dict[str, int] = {}
        self.busy = False

    @property
    def usable(self) -> bool:
        """Not in a process that the user has forked since."""
        return self.child.parent == os.getpid()

    def constrain(self, literal: int) -> None:
        self.constraints.append(literal)

    def ask(self, assumptions: list[int], stop: Stop) -> Reply:
        if self.busy:
            self.wait(stop)
        if self.busy or stop(self.statistics):
            return Reply(None, self.statistics)
        dag, variables = Dag(), dict[int, int]()
        [constraint] = dag.adopt(self.dag, [self.dag.and_(self.constraints)], variables)
        self.child.tell(Order(dag, {own: v for v, own in variables.items()}, constraint, assumptions))
        self.constraints, self.busy = [], True
        reply = self.wait(stop)
        if self.busy:
            self.child.tell(None)
        return reply

    def wait(self, stop: Stop) -> Reply:
        while not stop(self.statistics):
            if first_ready([self.child], monotonic() + POLL):
                news = self.child.receive()
                if isinstance(news, Reply):
                    self.busy, self.statistics = False, news.statistics
                    return news
                self.statistics = news
        return Reply(None, self.statistics)


def serve(link: Link, name: str, formula: Formula, settings: Settings) -> None:
    """Each order gets one reply. None tells the child to pause, and may come after that reply."""
    engine, reported = None, monotonic()

    def stop(statistics: Mapping[str, int]) -> bool:
        nonlocal reported
        if monotonic() > reported + REPORT_EVERY:
            reported = monotonic()
            link(dict(statistics))
        return any(True for _ in link.told())

    while True:
        if (order := link.wait()) is None:
            continue
        engine = engine or LocalEngine(name, formula, settings)
        if order.constraint != TRUE:
            engine.constrain(formula.dag.adopt(order.dag, [order.constraint], order.variables)[0])
        link(engine.ask(order.assumptions, stop))
