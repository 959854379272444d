"""Deciding a formula, and listing or counting the winning moves of its outermost block."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeVar, Unpack

from circuit import formula as core
from circuit.errors import Unsupported
from circuit.prenex import prenex
from circuit.verdict import Want
from engines.enumeration import winning_cubes, winning_moves
from engines.processes import Send
from qcir.api.certificate import Certificate
from qcir.api.choices import EngineChoices, deadline_after, settings_from
from qcir.api.formula import Operand, exported
from qcir.job import Answer, Job, solve_formula
from qcir.running import Stopped, available_cores, supervise

T = TypeVar("T")


@dataclass(frozen=True)
class Result:
    """As a condition, a result is its value, and raises if that is unknown."""

    value: bool | None = None
    witness: dict[str, bool] | None = None  # the outermost block's move, if its owner wins
    certificate: Certificate | None = None
    failed: dict[str, bool] | None = None  # from a `Solver`, if that owner loses: assumptions that suffice
    statistics: dict[str, int] = field(default_factory=dict, repr=False, compare=False)

    def __bool__(self) -> bool:
        if self.value is None:
            raise ValueError("the result is unknown: look at its `value`")
        return self.value


def solve(
    formula: Operand,
    engine: str = "auto",
    *,
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int | None = None,
    certificate: bool = False,
    **choices: Unpack[EngineChoices],
) -> Result:
    """Decides the formula. Past `timeout` seconds or `memory` megabytes, the value is None.

    >>> from qcir import forall, variables
    >>> x, y = variables("x y")
    >>> solve(forall([y], x | y), timeout=10).witness
    {'x': True}
    >>> result = solve(forall([x, y], x | ~y))
    >>> result.value, result.witness
    (False, {'x': False, 'y': True})
    """
    deadline = deadline_after(timeout)
    job = job_from(engine, Want.STRATEGY if certificate else Want.MOVE, memory, jobs, choices)
    own = exported(formula)
    outermost = [own.dag.names[v] for block in own.prefix[:1] for v in block.variables]
    try:
        answer, certified = limited(decided, (own, job), deadline, job.memory)
    except Stopped:
        return Result()
    value, move, strategy = answer.outcome.verdict.value, answer.witness, None
    if certified and value is not None and answer.certificate:
        strategy = Certificate(certified, value, answer.certificate)
    witness = {name: move[name] for name in outermost} if move and outermost else None
    return Result(value, witness, strategy, None, dict(answer.outcome.statistics))


def decided(send: Send, formula: core.Formula, job: Job) -> tuple[Answer, core.Formula | None]:
    """With the prenex form that a certificate is for."""
    certified = prenex(formula).formula if job.certificate else None
    return solve_formula(send, certified or formula, job), certified


def job_from(engine: str, want: Want, memory: int | None, jobs: int | None, choices: EngineChoices) -> Job:
    settings = settings_from(engine, want, choices)
    for name, number in [("memory", memory), ("jobs", jobs)]:
        if number is not None and number < 1:
            raise Unsupported(f"{name} is a positive number, not {number}")
    if want == Want.STRATEGY and settings.prenex != "eu-au":
        raise Unsupported(
            "a certificate refers to the prenex form eu-au; for another, call qcir.prenex first"
        )
    form = "aig" if want == Want.STRATEGY else None
    return Job(engine, settings, jobs or available_cores(), int((memory or 0) * 2**20), form)


def limited(function: Callable[..., T], arguments: tuple[Any, ...], deadline: float | None, memory: int) -> T:
    """`supervise`, but with no limit to enforce there is no process to pay for."""
    if deadline is None and not memory:
        return function(lambda _: None, *arguments)
    return supervise(function, arguments, deadline, memory)


def enumerate_moves(formula: Operand, *, timeout: float | None = None) -> Iterator[dict[str, bool]]:
    """Each complete move with which the outermost block's owner wins. Raises `TimeoutError` past the limit.

    >>> from qcir import forall, variables
    >>> x, y, z = variables("x y z")
    >>> sorted((move["x"], move["y"]) for move in enumerate_moves(forall([z], (x ^ y) | (x & z))))
    [(False, True), (True, False)]
    """
    deadline, own = deadline_after(timeout), exported(formula)
    moves = winning_moves(own, settings_from("selection", Want.MOVE, {}), deadline)
    return ({own.dag.names[v]: value for v, value in move.items()} for move in moves)


def count_moves(formula: Operand, *, timeout: float | None = None) -> int:
    """How many moves `enumerate_moves` would give. It counts whole cubes of them at a time.

    >>> from qcir import any_of, variables
    >>> count_moves(any_of(variables(f"x{i}" for i in range(40)))) == 2**40 - 1
    True
    """
    deadline = deadline_after(timeout)
    try:
        return limited(counted, (exported(formula),), deadline, 0)
    except Stopped as stop:
        raise unfinished(stop) from None


def counted(_: Send, formula: core.Formula) -> int:
    width = sum(len(block.variables) for block in formula.prefix[:1])
    cubes = winning_cubes(formula, settings_from("selection", Want.MOVE, {}))
    return sum(1 << width - len(cube) for cube in cubes)


def unfinished(stop: Stopped) -> Exception:
    """For a function whose result has no way to say unknown."""
    kind = {"timeout": TimeoutError, "memory": MemoryError}.get(str(stop), RuntimeError)
    return kind(f"no answer: {stop}")
