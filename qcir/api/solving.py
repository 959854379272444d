"""Deciding a formula, and listing or counting the winning moves of its outermost block."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from copy import deepcopy
from time import monotonic
from typing import Any, TypeVar, Unpack

from circuit import formula as core
from circuit.errors import Unsupported
from circuit.quantifiers.prenex import prenex
from circuit.verdict import Want
from engines.enumeration import moves_in
from engines.outcome import Progress
from engines.processes import Send
from qcir.api.certificate import Certificate
from qcir.api.choices import EngineChoices, cores, deadline_after, settings_from
from qcir.api.files import LOG, Path, as_dumped, source_of
from qcir.api.lifting import lifted
from qcir.api.projection import counted, cubes_until, projection
from qcir.api.result import Result
from qcir.formats.circuits import transcribe
from qcir.formats.endings import certificate_format
from qcir.formats.output import drafted, replacing
from qcir.formats.overwriting import check_outputs
from qcir.job import Answer, Job, solve_formula, solve_words
from qcir.running import Stopped, supervise
from qcir.terms.assignment import Assignment
from qcir.terms.formula import Operand, Variables, as_formula, exported, is_bare_constant
from qcir.terms.scalars import plain

T = TypeVar("T")


def solve(
    formula: Operand,
    engine: str = "auto",
    *,
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int | None = None,
    certificate: bool | Path = False,
    proof: Path | None = None,
    verify: bool = False,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **choices: Unpack[EngineChoices],
) -> Result:
    """Decides the formula. Past `timeout` seconds or `memory` megabytes, the value is None.

    >>> from qcir import forall, variables
    >>> x, y = variables("x y")
    >>> solve(forall([y], x | y), timeout=10).witness
    {'x': True}
    >>> result = solve(forall([x, y], x | ~y), verify=True)
    >>> result.value, result.witness
    (False, {'x': False, 'y': True})

    `certificate=True` gives the winner's strategy. A path writes it too, and one that ends with .qcert gets
    a certificate with steps instead, which is found for more formulas.

    `proof` is the path for a proof by qcdcl or, if named, by split or expansion. With `verify`, there is
    an answer only if the proof or a strategy passes the checker. `scheduler` is the address of a Dask
    cluster. `progress` is called with each line that `qcir solve -v` would show.
    """
    started, deadline = monotonic(), deadline_after(timeout)
    engine = "qcdcl" if proof is not None and engine == "auto" else engine
    want = Want.STRATEGY if certificate or (verify and proof is None) else Want.MOVE
    path = os.fspath(certificate) if isinstance(certificate, str | os.PathLike) else ""
    form = certificate_format(path) if path else "aig" if certificate else None
    job = job_from(engine, want, memory, jobs, choices)._replace(
        certificate=form, verify=verify, scheduler=scheduler, verbose=bool(progress)
    )
    given = as_formula(formula)
    own = exported(given)
    known = frozenset(own.dag.names.values())
    outermost = [own.dag.names[v] for block in own.prefix[:1] for v in block.variables]
    source = source_of(given) if certificate or proof is not None else None
    own, built = source.formula if source else own, source is None
    try:
        with ExitStack() as outputs:
            if proof is not None:
                job = with_proof(job, own, proof, outputs)
            if path:
                check_outputs(evidence=[path, None if proof is None else os.fspath(proof)])
                file = outputs.enter_context(replacing(path))
            if (
                words := engine == "auto"
                and job.settings.preprocess
                and not job.needs_gates
                and lifted(given)
            ):
                outcome = limited(solve_words, (words.problem, job), deadline, job.memory, progress)
                answer, certified = words.answer(outcome), None
            else:
                answer, certified = limited(decided, (own, job, built), deadline, job.memory, progress)
            if (value := answer.outcome.verdict.value) is None:
                raise Stopped("gave up")
            if path and answer.certificate:
                transcribe(answer.certificate, file, path)
    except Stopped as stop:
        return Result(stopped=str(stop), seconds=monotonic() - started)
    witness = strategy = None
    if certified and answer.certificate:
        strategy = Certificate(certified, value, answer.certificate)
    if moves := {name: move for name in outermost if (move := (answer.witness or {}).get(name)) is not None}:
        witness = Assignment(moves, known)
    elif value and not outermost and not is_bare_constant(given):
        witness = Assignment((), known)
    statistics, member = dict(answer.outcome.statistics), answer.outcome.member or None
    return Result(value, witness, strategy, None, statistics, None, monotonic() - started, member)


def with_proof(job: Job, formula: core.Formula, path: Path, outputs: ExitStack) -> Job:
    """The proof takes the path's place when `outputs` closes without an error."""
    if job.engine not in ("qcdcl", "split", "expansion") or job.scheduler:
        raise Unsupported("only qcdcl, split and expansion write proofs, on one machine; try a certificate")
    if job.settings.prenex not in ("auto", "eu-au"):
        raise Unsupported("a proof refers to the prenex form eu-au; for another, call qcir.prenex first")
    if job.engine == "split" and job.certificate and not formula.is_prenex:
        raise Unsupported("split proves a non-prenex formula as it is: ask for its certificate apart")
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"proof is the path of the file to write, not {path!r}")
    check_outputs(evidence=[os.fspath(path)])
    draft = outputs.enter_context(drafted(os.fspath(path)))
    return job._replace(settings=job.settings._replace(proof=draft, preprocess=False, miniscope=False))


def decided(send: Send, formula: core.Formula, job: Job, built: bool) -> tuple[Answer, core.Formula | None]:
    """With the prenex form that a certificate is for. Evidence is for the file, or else the dump."""
    if built and (job.settings.proof or (job.certificate and not formula.is_prenex)):
        formula = as_dumped(formula)
    if formula.dag.kind(formula.root) == core.EXISTS and not (job.settings.proof and job.engine == "split"):
        formula = prenex(formula).formula  # the witness is for the quantifier at the output too
    certified = prenex(deepcopy(formula)).formula if job.certificate in ("aag", "aig") else None
    return solve_formula(send, formula, job), certified


def job_from(engine: str, want: Want, memory: int | None, jobs: int | None, choices: EngineChoices) -> Job:
    settings = settings_from(engine, want, choices)
    if memory is not None and memory < 1:
        raise Unsupported(f"memory is a positive number, not {memory}")
    if want == Want.STRATEGY and settings.prenex not in ("auto", "eu-au"):
        raise Unsupported(
            "a certificate refers to the prenex form eu-au; for another, call qcir.prenex first"
        )
    return Job(engine, settings, cores(jobs, engine), int((plain(memory) or 0) * 2**20))


def limited(
    function: Callable[..., T],
    arguments: tuple[Any, ...],
    deadline: float | None,
    memory: int,
    progress: Progress | None = None,
    overhear: Send | None = None,
) -> T:
    """`supervise`, but with no limit to enforce there is no process to pay for."""

    def listen(note: tuple[str, Any]) -> None:
        kind, value = note
        if overhear:
            overhear(note)
        if kind == "progress" and progress:
            progress(value)
        elif kind == "warning":
            LOG.warning("%s", value)

    if deadline is None and not memory:
        return function(listen, *arguments)
    return supervise(function, arguments, deadline, memory, listen)


def enumerate_moves(
    formula: Operand, *, over: Variables | None = None, timeout: float | None = None
) -> Iterator[Assignment]:
    """Each complete move with which the outermost block's owner wins. Raises `TimeoutError` past the limit.

    >>> from qcir import forall, variables
    >>> x, y, z = variables("x y z")
    >>> sorted((move[x], move[y]) for move in enumerate_moves(forall([z], (x ^ y) | (x & z))))
    [(False, True), (True, False)]

    With `over`, the moves hold just those variables or words: each that some winning move agrees with, once.

    >>> list(enumerate_moves(x & (y | z), over=x))
    [{'x': True}]
    """
    deadline, game = deadline_after(timeout), projection(as_formula(formula), over)

    def moves() -> Iterator[Assignment]:
        with closing(game.cubes() if deadline is None else cubes_until(game, deadline)) as cubes:
            for cube in cubes:
                for row in moves_in(cube, game.shown):
                    if deadline is not None and monotonic() >= deadline:
                        raise TimeoutError("no answer: timeout")
                    yield Assignment(zip(game.shown, row, strict=True), game.known)

    return moves()


def count_moves(formula: Operand, *, over: Variables | None = None, timeout: float | None = None) -> int:
    """How many moves `enumerate_moves` would give. It counts whole cubes of them at a time.

    >>> from qcir import BitVector, any_of, variables
    >>> count_moves(any_of(variables(f"x{i}" for i in range(40)))) == 2**40 - 1
    True

    A formula has only the variables that are left after folding. `over` says which ones to count over.

    >>> a = BitVector.named("a", 4)
    >>> a < 8, count_moves(a < 8), count_moves(a < 8, over=a)
    (~a_3, 1, 8)
    """
    deadline = deadline_after(timeout)
    try:
        return limited(counted, (projection(as_formula(formula), over),), deadline, 0)
    except Stopped as stop:
        raise unfinished(stop) from None


def unfinished(stop: Stopped) -> Exception:
    """For a function whose result has no way to say unknown."""
    kind = {"timeout": TimeoutError, "memory": MemoryError}.get(str(stop), RuntimeError)
    return kind(f"no answer: {stop}")
