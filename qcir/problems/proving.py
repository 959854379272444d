"""The tasks behind `prove` and `control`: decide a system, and turn the engines' evidence into files."""

from time import monotonic
from typing import NamedTuple

from circuit import system as core
from circuit.errors import Unsupported
from circuit.verdict import Verdict, Want
from engines.pipeline import decide
from engines.processes import Send
from engines.settings import AUTO
from qcir.checking.claims import Claim, safety_form
from qcir.formats.aiger import Signal, aiger_bytes, read_aiger
from qcir.job import Answer, Job, Unverified, counted_seconds, resources_for
from qcir.problems.system import Question, Source, Warn, named_memory, opened, signals_of, system_of
from qcir.running import Stopped
from qcir.terms.model import Model
from qcir.terms.trace import Trace

WITNESS_VERSION = 1


class Finding(NamedTuple):
    claim: Claim
    trace: Trace | None
    forever: bool = False  # with no trace: there is none of any length
    certificate: bytes | None = None  # a witness circuit, in binary AIGER


class Solution(NamedTuple):
    realizable: bool
    played: list[str]  # the names of the winner's inputs
    strategy: bytes | None  # the game with it built in, in ASCII AIGER


def length(trace: Trace) -> int:
    """The least bound that admits it: the number of its transitions, with the one that closes a loop."""
    return len(trace) - (trace.loop is None)


def warning_to(send: Send) -> Warn:
    return lambda text: send(("warning", text))


def asked(send: Send, source: Source, named: str | None) -> Question:
    question = Question(source, named, warning_to(send))
    send(("properties", question.claim.names))
    return question


def decided(send: Send, system: core.System, job: Job) -> tuple[Verdict, Answer]:
    if job.verbose:
        sizes = f"{len(system.inputs + system.controls)} inputs, {len(system.latches)} latches"
        send(("progress", f"read {sizes}, {system.size} edges"))
    with resources_for(job, send) as resources:
        outcome = decide(system, job.engine, job.settings, resources)
    if outcome.verdict.value is None:
        raise Stopped("gave up")
    return outcome.verdict, Answer(outcome._replace(verdict=Verdict(outcome.verdict.value)))


def prove_model(send: Send, source: Source, named: str | None, job: Job) -> tuple[Finding, Answer]:
    question = asked(send, source, named)
    verdict, answer = decided(send, system_of(question.form), job)
    if not verdict.value:
        trace = question.trace(*verdict.evidence)
        if job.verify:
            verify(send, question.model, trace.witness().encode(), False)
        return Finding(question.claim, trace), answer
    certificate = None
    if job.settings.want == Want.STRATEGY:
        certificate = witness_circuit(question, verdict.evidence)
        if job.verify:
            verify(send, question.model, certificate, True)
    return Finding(question.claim, None, True, certificate), answer


def witness_circuit(question: Question, invariant: core.Invariant) -> bytes:
    """The model with the invariant's memory, and with every state outside the invariant bad.

    It starts from the model as AIGER has it, so that a checker finds the same gates in both.
    """
    form = safety_form(read_aiger(question.model._aiger(), "model"), question.claim)
    _, memory, holds, _ = invariant.over(signals_of(form))
    bad = form.dag.or_([holds ^ 1, *(signal.literal for signal in form.bad)])
    witness = form._replace(
        inputs=[each._replace(name=unmapped(each.name)) for each in form.inputs],
        latches=[
            each._replace(name=unmapped(each.name)) for each in form.latches + named_memory(form, memory)
        ],
        bad=[Signal(None, bad)],
        comment=f"qcir-witness {WITNESS_VERSION}\nWITNESS {' '.join(question.claim.names)}",
    )
    return aiger_bytes(witness, binary=True)


def unmapped(symbol: str | None) -> str | None:
    """To Certifaiger, a symbol that starts with = or < is a mapping."""
    return None if symbol is None or symbol.lstrip().startswith(("=", "<")) else symbol


def solve_game(send: Send, source: Source, job: Job) -> tuple[Solution, Answer]:
    game, name = opened(source)
    circuit = game._circuit
    if circuit.justice or circuit.fairness:
        raise Unsupported("only safety games are solved, and this one has justice or fairness properties")
    if not circuit.safety:
        raise Unsupported("the game has no bad-state property and no output, so there is nothing to avoid")
    system = system_of(circuit, is_game=True)
    controls = set(system.controls)
    if not controls:
        send(("warning", f"{name}: warning: no input's symbol starts with controllable_"))
        system = system._replace(controls=[system.dag.variable()])  # one that nothing reads keeps it a game
    started = monotonic()
    verdict, answer = decided(send, system, job)
    realizable, strategy = bool(verdict.value), None
    if job.settings.want == Want.STRATEGY:
        from qcir.problems.strategies import closed_loop

        seconds = monotonic() - started if job.engine == AUTO else counted_seconds(answer.outcome)
        strategy = closed_loop(game, verdict.evidence, seconds, job.settings)
        if job.verify:
            verify(send, game, strategy, realizable)
    played = [name for name, literal in game.inputs._literals.items() if (literal in controls) == realizable]
    return Solution(realizable, played, strategy), answer


def verify(send: Send, model: Model, evidence: bytes, holds: bool) -> None:
    from qcir.checking.errors import Invalid
    from qcir.checking.sequential import check_sequential

    try:
        shown = check_sequential(model._aiger(), evidence)
    except Invalid as error:
        raise Unverified(f"the evidence for the answer fails its check: {error}") from None
    if shown.holds != holds:
        raise Unverified("the evidence proves the opposite of the answer")
    send(("verified", shown.sentence))
