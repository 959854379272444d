"""What `qcir solve` does inside its supervised process: read, decide, certify and check."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from time import monotonic
from typing import TYPE_CHECKING, Any, NamedTuple

from circuit.errors import Unsupported
from circuit.formula import Formula
from circuit.quantifiers.prenex import flattened, rectified
from circuit.verdict import Reduction, Verdict, Want
from engines.minimizing import Shrinker, budget_for
from engines.outcome import Outcome
from engines.pipeline import decide
from engines.processes import Send
from engines.settings import AUTO, Settings
from engines.workers.resources import Resources
from qcir.formats.reading import read_problem
from qcir.formats.source import Exists, Source, Value
from qcir.machine import available_memory

if TYPE_CHECKING:
    from circuit.words.problem import WordProblem
    from qcir.formats.smtlib.script import Script


class Job(NamedTuple):
    engine: str
    settings: Settings
    jobs: int = 1
    memory: int = 0
    certificate: str | None = None  # "aag", "aig" or "qcert"
    verify: bool = False
    scheduler: str | None = None
    enumerate: int | None = None  # the most moves to send
    verbose: bool = False

    @property
    def needs_gates(self) -> bool:
        """Strategies, proofs and enumeration exist only for bits."""
        return self.settings.want == Want.STRATEGY or bool(self.settings.proof) or self.enumerate is not None


class Answer(NamedTuple):
    outcome: Outcome = Outcome()  # its plays are the outermost block's move alone
    witness: Mapping[str, bool | Value] | None = None
    certificate: bytes | None = None


class Unverified(Exception):
    """Our own certificate or proof failed our own check."""


def solve_file(send: Send, path: str, strict: bool, lenient: bool, exists: Exists, job: Job) -> Answer:
    """Sends (kind, value) on the way: "counts", "warning", "progress", "status" and "move"."""
    source = read_problem(path, strict, lenient, exists)
    send(("counts", (source.variables, source.gates) if isinstance(source, Source) else source.counts()))
    for warning in source.warnings:
        send(("warning", warning))
    if not isinstance(source, Source):
        return solve_script(send, source, job)
    if job.verbose:
        blocks = len(source.formula.prefix)
        send(("progress", f"read {source.variables} variables, {source.gates} gates, {blocks} blocks"))
    if job.enumerate is not None:
        return send_moves(send, source.formula, job, source.shown)
    if source.written and job.settings.want == Want.VALUE and not job.settings.proof:
        return solve_formula(send, source.written.without_header_only(source.formula), job)
    return solve_formula(send, source.formula, job)


def solve_script(send: Send, script: "Script", job: Job) -> Answer:
    if not job.needs_gates:
        outcome = solve_words(send, script.problem, job)
        values = outcome.verdict.evidence
        return Answer(outcome, None if values is None else script.witness(values))
    source = script.blasted()

    def send_words(note: tuple[str, Any]) -> None:
        kind, value = note
        send((kind, (value[0], script.witness_of_bits(source, value[1]))) if kind == "move" else note)

    answer = solve_formula(send_words, source.formula, job)
    return answer._replace(witness=answer.witness and script.witness_of_bits(source, answer.witness))


def solve_words(send: Send, problem: "WordProblem", job: Job) -> Outcome:
    """Of the engines on formulas, only `bdd` has rows in the plan for words. The others get the gates."""
    reduction: Reduction[Any] = Reduction(problem)
    if job.engine not in ("auto", "bdd"):
        from circuit.words.blast import blast

        reduction = blast(problem)
    with resources_for(job, send) as resources:
        outcome = decide(reduction.problem, job.engine, job.settings, resources)
    return outcome._replace(verdict=reduction.back(outcome.verdict))


def solve_formula(send: Send, formula: Formula, job: Job) -> Answer:
    if job.enumerate is not None:
        return send_moves(send, formula, job)
    settings, solved, tree = job.settings._replace(claims=job.certificate in (None, "qcert")), formula, None
    if not formula.is_prenex and (
        settings.want == Want.STRATEGY or (settings.proof and job.engine != "split")
    ):
        if settings.proof and job.engine == "split":
            raise Unsupported("split proves a non-prenex formula as it is: ask for its certificate apart")
        solved = flattened(tree := rectified(formula))
    started = monotonic()
    with resources_for(job, send) as resources:
        outcome = decide(solved, job.engine, settings, resources, None if settings.proof else tree)
    verdict = outcome.verdict
    if (value := verdict.value) is None:
        return Answer(outcome)

    certificate = None
    if settings.want == Want.STRATEGY:
        seconds = monotonic() - started if job.engine == AUTO else counted_seconds(outcome)
        certificate, verdict = certified(solved, verdict, job.certificate, budget_for(seconds, settings))
    if job.verify and certificate is not None:
        verify(send, solved, certificate, value, job)
    if job.verify and settings.proof:
        with open(settings.proof, "rb") as proof:
            verify(send, solved, proof.read(), value, job)
    move = verdict.move(formula) if settings.want >= Want.MOVE else None
    bare = Verdict(value, {v: int(play) for v, play in (move or {}).items()})
    return Answer(
        outcome._replace(verdict=bare), named(formula, move), certificate if job.certificate else None
    )


def counted_seconds(outcome: Outcome) -> float:
    """What its steps are meant to take. A named engine's run repeats exactly, and so must its circuits."""
    return dict(outcome.statistics).get("steps", 0) / 1e6


def certified(formula: Formula, verdict: Verdict, form: str | None, budget: float) -> tuple[bytes, Verdict]:
    """The certificate, and a verdict whose outermost move rests on no claim."""
    from circuit.claims import claims_of, opening
    from qcir.formats.certificate import write_certificate
    from qcir.formats.qcert import write_qcert

    shrink = Shrinker(budget)
    if claims_of(verdict):
        return write_qcert(formula, verdict, shrink), Verdict(verdict.value, opening(formula.dag, verdict))
    if form == "qcert":
        return write_qcert(formula, verdict, shrink), verdict
    return write_certificate(formula, shrink(formula, verdict), form != "aag"), verdict


@contextmanager
def resources_for(job: Job, send: Send) -> Iterator[Resources]:
    resources = Resources(
        job.jobs,
        job.memory or available_memory(),
        (lambda text: send(("progress", text))) if job.verbose else None,
        lambda text: send(("warning", f"qcir: warning: {text}")),
        lambda status: send(("status", status)),
    )
    if not job.scheduler:
        yield resources
        return
    from qcir.cluster.pool import dask_pool

    with dask_pool(job.scheduler, job.jobs) as pool:
        yield resources._replace(pool=pool)


def named(formula: Formula, move: dict[int, bool] | None) -> dict[str, bool] | None:
    return None if move is None else {formula.dag.names.get(v, f"#{v}"): value for v, value in move.items()}


def verify(send: Send, formula: Formula, evidence: bytes, value: bool, job: Job) -> None:
    from qcir.checking.dispatch import check
    from qcir.checking.errors import Invalid
    from qcir.verifying import Workers

    workers = Workers(job.jobs, job.memory, (lambda text: send(("progress", text))) if job.verbose else None)
    try:
        if check(formula, evidence, find=workers.find_play) != value:
            raise Unverified("the evidence proves the opposite of the answer")
    except Invalid as error:
        raise Unverified(f"the evidence for the answer fails its check: {error}") from None


def send_moves(send: Send, formula: Formula, job: Job, shown: tuple[str, ...] | None = None) -> Answer:
    """Of the outermost block, or of its variables that are `shown`."""
    from engines.enumeration import winning_moves

    block = formula.prefix[0].variables if formula.prefix else []
    if shown is not None:
        outermost = {formula.dag.names[v]: v for v in block}
        if stray := next((name for name in shown if name not in outermost), None):
            raise Unsupported(
                f"the file's `c ind` or `c p show` names {stray}, which is not in the outermost block"
            )
        block = [outermost[name] for name in shown]
    owner, found = not formula.prefix or formula.prefix[0].exists, False
    for move in islice(winning_moves(formula, job.settings, block), job.enumerate):
        send(("move", (owner, named(formula, move))))
        found = True
    return Answer(Outcome(Verdict(owner == found), "selection"))
