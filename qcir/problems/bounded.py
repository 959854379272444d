"""The tasks behind `bmc` and `diameter`, which count steps."""

from collections.abc import Callable

from circuit import formula as core
from circuit.errors import Unsupported
from circuit.interleave import first_of
from circuit.steps import Steps, completed
from circuit.verdict import Verdict, Want
from engines.outcome import Outcome
from engines.pipeline import ask
from engines.processes import Send
from engines.settings import Settings
from qcir.job import Answer, Job
from qcir.problems.bmc import METHODS
from qcir.problems.counterexample import filled_run, unrolled_run
from qcir.problems.diameter import diameter, diameter_at_least, next_bound
from qcir.problems.proving import Finding, asked, length, warning_to
from qcir.problems.system import Question, Source, system_of, without_game
from qcir.problems.tasks import Questions, worded
from qcir.running import Stopped
from qcir.terms.formula import Formula, exported
from qcir.terms.model import Model, holding
from qcir.terms.store import store_apart
from qcir.terms.trace import Trace

SLICE = 20_000  # steps between two looks at how far an engine has got


def encoded(encoding: Callable[[Model, int], Formula], model: Model, number: int) -> core.Formula:
    """Always with the same order of gates, on which a proof rests."""
    with store_apart():
        return exported(encoding(model, number))


def check_bmc(bound: int | None, method: str | None) -> None:
    if method is not None and method not in METHODS:
        raise Unsupported(f"the method is one of {', '.join(METHODS)}, not {method!r}")
    if bound is not None and bound < 0:
        raise Unsupported(f"the bound is a number of steps, not {bound}")


def encode_bmc(question: Question, bound: int, method: str | None) -> core.Formula:
    check_bmc(bound, method)
    return encoded(METHODS[method or "unroll"], holding(question.form), bound)


def encode_diameter(model: Model, steps: int) -> core.Formula:
    if steps < 1:
        raise Unsupported(f"the bound of a diameter formula is at least 1, not {steps}")
    return encoded(diameter_at_least, model, steps)


def is_about_formulas(job: Job) -> bool:
    """Whether the user has named an engine for them, or asks for evidence about one."""
    return (
        job.engine != "auto"
        or job.settings.want == Want.STRATEGY
        or bool(job.settings.proof or job.scheduler)
    )


def find_counterexample(
    send: Send,
    source: Source,
    named: str | None,
    bound: int | None,
    method: str | None,
    shortest: bool,
    job: Job,
) -> tuple[Finding, Answer]:
    check_bmc(bound, method)
    question = asked(send, source, named)
    if method is None and not is_about_formulas(job):
        return deepened(send, question, bound, job)
    trace, answer = by_formulas(send, question, bound, method or "unroll", shortest, job)
    return Finding(question.claim, trace), answer


def deepened(send: Send, question: Question, bound: int | None, job: Job) -> tuple[Finding, Answer]:
    """One incremental SAT solver takes one step after the other, so the first trace is a shortest one."""
    from engines.fixpoint.bmc import Bmc

    settings = job.settings
    if bound is not None and bound + 1 < 10**9:
        settings = settings._replace(options=(*settings.options, ("bmc.steps", str(bound + 1))))
    engine, depth = Bmc(system_of(question.form), settings), 0
    while not engine.finished:
        engine.run(SLICE)
        if engine.reached.get("depth", 0) > depth:
            depth = engine.reached["depth"]
            send(("reached", {"depth": depth}))
            if job.verbose:
                send(("progress", worded(f"no trace within {depth - 1} steps")))
    safe = engine.verdict.value
    if safe is None and (bound is None or depth <= bound):
        raise Stopped("gave up")
    trace = question.trace(*engine.verdict.evidence) if safe is False else None
    outcome = Outcome(Verdict(trace is not None), "bmc", tuple(engine.statistics.items()))
    return Finding(question.claim, trace, forever=bound is None and trace is None), Answer(outcome)


def by_formulas(
    send: Send, question: Question, bound: int | None, method: str, shortest: bool, job: Job
) -> tuple[Trace | None, Answer]:
    """Without a bound, it is doubled until there is a trace."""
    questions = Questions(
        send, job, "bound", "a bad state within {} steps", lambda k: encode_bmc(question, k, method)
    )
    model, safe = holding(question.form), -1

    def within(steps: int) -> Trace | None:
        formula = questions.encode(steps)
        if (move := questions.win(formula, steps)) is None:
            send(("reached", {"depth": steps + 1}))
            return None
        named = {formula.dag.names[variable]: value for variable, value in move.items()}
        decode = unrolled_run if method == "unroll" or steps == 0 else filled_run
        return question.trace(*decode(model, named, steps))

    last = bound or 0
    while (found := within(last)) is None:
        if bound is not None:
            return None, questions.settle(bound, {bound: False})
        safe, last = last, 2 * last or 1
    if not shortest:
        return found, questions.settle(last, {last: True})
    while (steps := length(found)) > safe + 1:
        middle = (safe + steps) // 2
        if (shorter := within(middle)) is None:
            safe = middle
        else:
            found = shorter
    return found, questions.settle(last, {k: k == steps for k in (steps, safe) if k >= 0})


def by_turns(send: Send, model: Model, settings: Settings) -> Steps[int | None]:
    """BDDs suit few latches, however far apart the states lie. The formulas suit a small diameter."""
    from engines.fixpoint.depth import Depth

    def by_reachability() -> Steps[int | None]:
        engine, told = Depth(system_of(model._circuit), settings), 0
        while not engine.finished:
            engine.run(SLICE)
            if engine.reached.get("diameter", 0) > told:
                told = engine.reached["diameter"]
                send(("reached", {"diameter": told}))
            yield SLICE
        return engine.verdict.evidence if engine.verdict.value else None

    def by_questions() -> Steps[int | None]:
        low, high = 0, None
        while steps := next_bound(low, high):
            formula = encode_diameter(model, steps)
            yield formula.size
            if (value := (yield from ask(settings, formula).search()).value) is None:
                return None
            low, high = (steps, high) if value else (low, steps)
            send(("reached", {"diameter": low}))
        return low

    return first_of([(1, by_reachability()), (1, by_questions())], SLICE)


def find_diameter(send: Send, source: Source, job: Job) -> tuple[int, Answer]:
    """The evidence is for the false formula with the diameter plus one as its bound."""
    model, _ = without_game(source, warning_to(send))
    circuit = model._circuit
    questions = Questions(send, job, "bound", "diameter at least {}", lambda k: encode_diameter(model, k))

    def at_least(steps: int) -> bool:
        if holds := questions.holds(steps):
            send(("reached", {"diameter": steps}))
        return holds

    read = circuit.dag.support([latch.start for latch in circuit.latches])
    has_gaps = not {signal.literal for signal in circuit.inputs}.isdisjoint(read)
    if not has_gaps and not is_about_formulas(job):
        if (found := completed(by_turns(send, model, job.settings))) is None:
            raise Stopped("gave up")
        return found, Answer(Outcome(Verdict(False)))
    if not has_gaps:
        steps = diameter(at_least)
    else:
        # An initial state may then have other successors when it comes again, so that distances have gaps.
        wording, marked = "with the first step apart, diameter at least {}", model.with_plain_resets()
        steps = diameter(Questions(send, job, "bound", wording, lambda k: encode_diameter(marked, k)).holds)
        questions.holds(steps + 1)  # false, and the answer to give if the loop ends at once
        while steps and not at_least(steps):
            steps -= 1
    return steps, questions.settle(steps + 1, {k: k == steps for k in (steps, steps + 1) if k})
