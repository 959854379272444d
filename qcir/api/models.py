"""Model checking and controller synthesis."""

import os
from collections.abc import Callable
from time import monotonic
from typing import Any, Generic, TypeVar, Unpack

from circuit.verdict import Want
from engines.outcome import Progress
from qcir.api.choices import EngineChoices, deadline_after
from qcir.api.files import Path
from qcir.api.findings import Control, Search, Verification, WitnessCircuit
from qcir.api.solving import job_from, limited, unfinished
from qcir.job import Answer
from qcir.problems.bounded import find_counterexample, find_diameter
from qcir.problems.proving import prove_model, solve_game
from qcir.problems.reading import read_model
from qcir.problems.system import Source
from qcir.problems.tasks import further, so_far
from qcir.running import Stopped
from qcir.terms.model import Model
from qcir.terms.scalars import whole

T = TypeVar("T")


class RunChoices(EngineChoices, total=False):
    """As for `solve`. Past `timeout` seconds or `memory` megabytes, the answer is unknown."""

    engine: str
    timeout: float | None
    memory: int | None
    jobs: int | None
    verify: bool
    scheduler: str | None
    progress: Progress | None


class Attempt(Generic[T]):
    """Runs a task under the limits. `finding` stays None if it is stopped."""

    def __init__(
        self,
        task: Callable[..., tuple[T, Answer]],
        arguments: tuple[Any, ...],
        want: Want,
        choices: RunChoices,
    ) -> None:
        rest: Any = dict(choices)
        started, deadline = monotonic(), deadline_after(rest.pop("timeout", None))
        verify, progress = rest.pop("verify", False), rest.pop("progress", None)
        engine, memory, jobs = rest.pop("engine", "auto"), rest.pop("memory", None), rest.pop("jobs", None)
        scheduler = rest.pop("scheduler", None)
        job = job_from(engine, Want.STRATEGY if verify else want, memory, jobs, rest)
        job = job._replace(verify=verify, scheduler=scheduler, verbose=bool(progress))
        self.finding: T | None = None
        self.reached: dict[str, int] = {}
        self.stop: Stopped | None = None
        try:
            self.finding, _ = limited(task, (*arguments, job), deadline, job.memory, progress, self.overhear)
        except Stopped as stop:
            self.stop = stop
        self.account: dict[str, Any] = {
            "stopped": self.stop and str(self.stop),
            "reached": self.reached,
            "seconds": monotonic() - started,
        }

    def overhear(self, note: tuple[str, Any]) -> None:
        self.reached = further(self.reached, note)


def source_from(model: Model | Path) -> Source:
    if not isinstance(model, Model | str | os.PathLike):
        raise TypeError(f"expected a Model or the path of one, not {type(model).__name__}")
    return model if isinstance(model, Model) else os.fspath(model)


def load_model(path: Path) -> Model:
    """Reads ASCII or binary AIGER 1.9, or BTOR2, compressed or not.

    >>> import pathlib
    >>> _ = pathlib.Path("toggle.aag").write_text("aag 1 0 1 1 0\\n2 3\\n2\\nl0 light\\n")
    >>> load_model("toggle.aag").next["light"]
    ~light
    """
    return read_model(os.fspath(path))


def bmc(
    model: Model | Path,
    bound: int | None = None,
    method: str | None = None,
    *,
    property: str | None = None,
    shortest: bool = False,
    **choices: Unpack[RunChoices],
) -> Search:
    """Looks for a trace of at most `bound` steps on which a property fails, or else until a limit.

    >>> from qcir import BitVector, Model
    >>> count = BitVector.named("count", 3)
    >>> model = Model(next={count: count + 3}, bad=count == 1)
    >>> bmc(model, 2).holds, bmc(model).trace["count"]
    (True, [0, 3, 6, 1])

    It goes step by step, so the trace is a shortest one. With a `method` (unroll, single or squaring), it
    solves one formula of that encoding instead, or several if the trace must be the `shortest`.
    """
    bound = None if bound is None else whole(bound, "the bound")
    arguments = source_from(model), property, bound, method, shortest or choices.get("verify", False)
    attempt = Attempt(find_counterexample, arguments, Want.MOVE, choices)
    trace = attempt.finding.trace if attempt.finding else None
    return Search(None if attempt.finding is None else trace is None, trace, **attempt.account)


def prove(
    model: Model | Path,
    *,
    property: str | None = None,
    certificate: bool = False,
    **choices: Unpack[RunChoices],
) -> Verification:
    """Decides whether the properties hold for ever.

    >>> from qcir import BitVector, Model, check
    >>> count = BitVector.named("count", 8)
    >>> model = Model(next={count: count + 2}, bad={"seven": count == 7, "six": count == 6})
    >>> prove(model).trace.failed
    ['six']
    >>> proof = prove(model, property="seven", certificate=True)
    >>> proof.holds, check(model, proof.certificate)
    (True, True)
    """
    want = Want.STRATEGY if certificate else Want.VALUE
    attempt = Attempt(prove_model, (source_from(model), property), want, choices)
    if (found := attempt.finding) is None:
        return Verification(**attempt.account)
    witness = WitnessCircuit(found.certificate) if found.certificate else None
    return Verification(found.trace is None, found.trace, witness, **attempt.account)


def diameter(model: Model | Path, **choices: Unpack[RunChoices]) -> int:
    """The most steps needed to reach a reachable state.

    >>> from qcir import BitVector, Model
    >>> count = BitVector.named("count", 3)
    >>> diameter(Model(next={count: count + 2}))
    3

    Past a limit it raises `TimeoutError` or `MemoryError`, whose `reached` says how far it got.
    """
    attempt = Attempt(find_diameter, (source_from(model),), Want.MOVE, choices)
    if attempt.finding is not None:
        return attempt.finding
    error = unfinished(attempt.stop or Stopped("gave up"))
    vars(error)["reached"] = attempt.reached
    if attempt.reached:
        error.add_note(f"so far: {so_far(attempt.reached)}")
    raise error


def control(game: Model | Path, *, strategy: bool = True, **choices: Unpack[RunChoices]) -> Control:
    """Decides whether the controllable inputs can keep a game out of its bad states for ever, and how.

    >>> from qcir import Model, variables
    >>> request, grant = variables("request grant")
    >>> solved = control(Model([request], controllable=[grant], bad=request ^ grant))
    >>> solved.realizable, solved.functions["grant"].evaluate({request: True})
    (True, True)

    Without the `strategy`, the answer may come sooner.
    """
    model = game if isinstance(game, Model) else read_model(os.fspath(game))
    attempt = Attempt(solve_game, (model,), Want.STRATEGY if strategy else Want.VALUE, choices)
    if (solution := attempt.finding) is None:
        return Control(**attempt.account)
    return Control(solution.realizable, model, solution.strategy, **attempt.account)
