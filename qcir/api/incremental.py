"""A solver that is asked again and again: the constraints as the user gave them, by level and by name."""

from collections.abc import Iterable, Iterator, Mapping
from threading import RLock
from time import monotonic
from typing import Self, Unpack

from circuit.errors import Unsupported
from circuit.verdict import Want
from engines.outcome import Progress
from qcir.api.choices import EngineChoices, check_choice, deadline_after, settings_from
from qcir.api.result import Result
from qcir.api.session import LARGE, Assumption, Session
from qcir.api.worker import Reply, Stop
from qcir.terms.assignment import Assignment
from qcir.terms.formula import Formula, Operand, as_formula, is_bare_constant, mentioned, variables
from qcir.terms.literal import as_literal
from qcir.terms.outermost import (
    NamedPrefix,
    check_spelling,
    named_prefix,
    owner_of,
    with_free,
    with_outermost,
)
from qcir.terms.scalars import plain
from qcir.terms.store import LOCK, Store
from qcir.terms.values import Values, as_bool, bitwise, spelt_out

Assumptions = Values | Iterable[Operand] | Formula
SPARES = 32
REPORT_EVERY = 1.0  # seconds


class Solver:
    """Decides a formula whose matrix grows and shrinks, with the engine `selection` or `qcdcl`.

    >>> from qcir import exists, forall, variables
    >>> a, b, x, y = variables("a b x y")
    >>> solver = Solver(exists([a, b], forall([x], exists([y], (x == y) & (a | y)))))
    >>> solver.solve([~a, b]).failed
    {'a': False}
    >>> solver.push()
    >>> solver.add(~y)
    >>> solver.solve().value
    False
    >>> solver.pop()
    >>> solver.solve({"b": False}).witness
    {'a': True, 'b': False}
    """

    def __init__(
        self, formula: Operand = True, engine: str = "selection", **choices: Unpack[EngineChoices]
    ) -> None:
        check_choice("an incremental engine", engine, ["selection", "qcdcl"])
        if choices.get("preprocess") or choices.get("miniscope"):
            raise Unsupported("a Solver does not transform its formula: later constraints could undo that")
        self._engine, self._settings = engine, settings_from(engine, Want.MOVE, choices)
        own = as_formula(formula)
        self._prefix = named_prefix(own)
        self._bound = {name for _, names in self._prefix for name in names}
        self._free: dict[str, None] = {}
        self._names = set(self._bound)  # with those bound inside a constraint
        self._levels: list[list[Formula]] = [[]]
        self._session: Session | None = None
        self._store: Store | None = None  # of large constraints
        self._interrupted = False
        self._lock = RLock()
        self.add(own.matrix)

    def add(self, constraint: Operand, *more: Operand) -> None:
        """Conjoins constraints to the matrix, under the prefix. A new variable is existential and outermost.

        >>> from qcir import variables
        >>> x, y = variables("x y")
        >>> solver = Solver()
        >>> solver.add(x | y, ~x)
        >>> solver.solve().witness
        {'x': False, 'y': True}
        """
        if isinstance(constraint, list | tuple):
            raise TypeError("a list may be a conjunction or a clause: use all_of, any_of or from_cnf")
        with self._lock:
            for own in [as_formula(each) for each in (constraint, *more)]:
                free = [v.name for v in own.free_variables]
                self._free |= {name: None for name in free if name not in self._bound}
                self._names.update(mentioned(own) if own._store.dag.quantified(own._literal) else free)
                self._levels[-1].append(self._copied_if_large(own))

    def push(self) -> None:
        """Opens a level, whose constraints `pop` takes back. Its new variables stay.

        >>> solver = Solver()
        >>> solver.push()
        >>> solver.add(False)
        >>> solver.solve().value
        False
        """
        with self._lock:
            self._levels.append([])

    def pop(self) -> None:
        """Takes back what was added since the last `push`.

        >>> solver = Solver()
        >>> solver.push()
        >>> solver.add(False)
        >>> solver.pop()
        >>> solver.solve().value
        True
        """
        with self._lock:
            if len(self._levels) == 1:
                raise IndexError("pop without a push")
            self._levels.pop()
            if self._session:
                self._session.drop(len(self._levels))

    def solve(
        self, assumptions: Assumptions = (), *, timeout: float | None = None, progress: Progress | None = None
    ) -> Result:
        """Assumptions hold the outermost block to some of its moves, for this call.

        They are quantifier-free formulas, DIMACS literals, or values by name, variable or word. Among those
        that `failed`, a variable or its negation stands under its name, and another formula as it is. If
        both of those two are assumed, the negation counts as another formula. `progress` is called with a
        line of text about once a second.

        >>> from qcir import BitVector
        >>> a = BitVector.named("a", 2)
        >>> solver = Solver(a != 3)
        >>> solver.solve({a: 1}).value, solver.solve([a > 1]).witness[a], solver.solve([a == 3]).failed
        (True, 2, {a == 3: True})
        """
        started, deadline = monotonic(), deadline_after(timeout)
        with self._lock:
            self._interrupted = False
            assumed = self._checked(assumptions)
            names = [name for key, _ in assumed for name in variables_of(key)]
            prefix = with_outermost(with_free(self._prefix, self._free), names, self._names, "be assumed")
            if clash := contradiction(assumed):
                seconds = monotonic() - started
                return Result(not owner_of(prefix), None, None, clash, {}, None, seconds, self._engine)
            # An exception may leave the engine half way through a step, so it is put back only at the end.
            session, self._session = self._session, None
            try:
                if session is None or not session.catch_up(prefix, self._levels, assumed):
                    spares = session.spare_count if session else SPARES
                    session = Session(
                        self._engine,
                        self._settings,
                        prefix,
                        self._levels,
                        assumed,
                        spares,
                        self._store or Store(),
                    )
                reply, blamed = session.ask(self._stop(deadline, progress))
            except BaseException as error:
                if session:
                    session.engine.close()
                if not isinstance(error, MemoryError):
                    raise
                return Result(stopped="memory", seconds=monotonic() - started)
            self._session = session
            if reply.value is None:
                stopped = "signal" if self._interrupted else "timeout"
                return Result(statistics=reply.statistics, stopped=stopped, seconds=monotonic() - started)
            witness = failed = None
            if reply.value != owner_of(prefix):
                failed = Assignment(
                    each for each, is_blamed in zip(assumed, blamed, strict=True) if is_blamed
                )
            else:
                witness = self._move(prefix, session, reply)
            seconds = monotonic() - started
            return Result(reply.value, witness, None, failed, reply.statistics, None, seconds, self._engine)

    def interrupt(self) -> None:
        """From another thread: the `solve` that is running, if any, returns with `stopped` set to "signal".

        >>> from threading import Timer
        >>> solver = Solver()
        >>> alarm = Timer(60, solver.interrupt)
        >>> alarm.start()
        >>> solver.solve().stopped is None
        True
        >>> alarm.cancel()
        """
        self._interrupted = True

    def _copied_if_large(self, constraint: Formula) -> Formula:
        """Now, for the next session to build on, since copying cannot be stopped at a time limit."""
        if self._session or constraint.size <= LARGE:
            return constraint
        self._store = self._store or Store()
        with LOCK:
            return constraint._moved(self._store)

    def _checked(self, assumptions: Assumptions) -> list[Assumption]:
        assumed: list[Assumption] = []
        for key, value in self._pairs(assumptions):
            if isinstance(key, Formula) and (literal := as_literal(key)):
                key, value = literal[0], literal[1] == value
            if isinstance(key, Formula) and key._store.dag.quantified(key._literal):
                raise ValueError("an assumption holds no quantifier: use push, add and pop")
            assumed.append((key, value))
        return assumed

    def _pairs(self, assumptions: Assumptions) -> Iterator[Assumption]:
        if isinstance(assumptions, Mapping):
            yield from ((key, as_bool(value)) for key, value in bitwise(assumptions))
            check_spelling(spelt_out(assumptions), self._names, self._constraints())
            return
        for each in map(plain, assumptions if isinstance(assumptions, Iterable) else [assumptions]):
            if type(each) is int and each:
                yield str(abs(each)), each > 0  # a DIMACS literal
            else:
                yield as_formula(each), True

    def _constraints(self) -> Iterator[Formula]:
        return (constraint for level in self._levels for constraint in level)

    def _stop(self, deadline: float | None, progress: Progress | None) -> Stop:
        reported = monotonic()

        def stop(statistics: Mapping[str, int]) -> bool:
            nonlocal reported
            if progress and monotonic() >= reported + REPORT_EVERY:
                reported = monotonic()
                counts = ", ".join(f"{count} {name}" for name, count in statistics.items())
                progress(f"{self._engine}: {counts or 'setting up'}")
            return self._interrupted or (deadline is not None and monotonic() >= deadline)

        return stop

    def _move(self, prefix: NamedPrefix, session: Session, reply: Reply) -> Assignment | None:
        if not prefix and all(map(is_bare_constant, self._constraints())):
            return None
        move = {name: session.variables[name] in reply.true for _, names in prefix[:1] for name in names}
        return Assignment(move, frozenset(self._names))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Frees what was learnt."""
        self._session = None


def contradiction(assumed: list[Assumption]) -> Assignment | None:
    """A variable that is assumed both true and false: under its name, and negated as a formula."""
    values: dict[str, bool] = {}
    for key, value in assumed:
        if isinstance(key, str) and values.setdefault(key, value) != value:
            failed: list[Assumption] = [(key, True), (~variables([key])[0], True)]
            return Assignment(failed)
    return None


def variables_of(key: str | Formula) -> list[str]:
    return [key] if isinstance(key, str) else [v.name for v in key.free_variables]
