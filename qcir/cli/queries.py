"""One `check-sat`, and the questions about its answer that take more solving."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from time import monotonic

from circuit.errors import TooLarge
from circuit.formula import FALSE, TRUE
from circuit.verdict import Want
from circuit.words.problem import WordProblem
from circuit.words.semantics import EXISTS
from engines.processes import Send
from qcir.formats.smtlib.script import Script
from qcir.formats.smtlib.stack import Assertion, Stack
from qcir.formats.source import Value
from qcir.job import Answer, Job, solve_script
from qcir.problems.cores import shrinking
from qcir.running import Stopped, supervise

REASONS = {"memory": "memout", "timeout": "timeout"}
CORE_TIMEOUTS = 3  # after so many, a core stays as it is


class Query:
    """`limit` is in seconds for each call of the solver, or 0. `deadline` is for all."""

    def __init__(
        self,
        stack: Stack,
        assumed: list[Assertion],
        job: Job,
        send: Send,
        limit: float,
        deadline: float | None,
    ) -> None:
        self.stack, self.job, self.send, self.limit, self.deadline = stack, job, send, limit, deadline
        self.terms = stack.signature.terms
        self.fixed = [each.term for each in stack.assertions if each.label is None]
        self.optional = [each for each in stack.assertions if each.label is not None] + assumed
        self.value: bool | None = None
        self.reason = "incomplete"  # why it is unknown
        self.model: dict[int, int] = {}
        self.seconds = 0.0
        self.counters: tuple[tuple[str, int], ...] = ()

    def decide(self) -> None:
        """Without an assertion that was left out, `sat` would be a guess."""
        started, constants = monotonic(), self.stack.signature.constants
        answer = self.solve(Script(self.problem(self.optional), constants), self.job, self.limit)
        self.seconds, self.counters = monotonic() - started, answer.outcome.statistics
        self.value = answer.outcome.verdict.value
        if self.value and any(each.is_left_out for each in self.stack.assertions):
            self.value = None
        for name, value in (answer.witness or {}).items():
            assert isinstance(value, Value)
            self.model[constants[name][0]] = int(value.number)

    def problem(self, chosen: Iterable[Assertion]) -> WordProblem:
        return self.stack.problem([*self.fixed, *(each.term for each in chosen)])

    def solve(self, script: Script, job: Job, limit: float) -> Answer:
        """With no limit to enforce, there is no process to pay for."""
        deadline = min(filter(None, [self.deadline, limit and monotonic() + limit]), default=None)
        try:
            script.check_size()
            if deadline is None and not job.memory:
                return solve_script(self.send, script, job)
            return supervise(solve_script, (script, job), deadline, job.memory, self.send)
        except Stopped as stop:
            self.reason = REASONS.get(str(stop), self.reason)
        except (MemoryError, TooLarge):
            self.reason = REASONS["memory"]
        return Answer()

    def is_satisfiable(self, problem: WordProblem, limit: float) -> bool | None:
        job = self.job
        if not job.verify:
            job = job._replace(settings=job.settings._replace(want=Want.VALUE))
        return self.solve(Script(problem, {}), job, limit).outcome.verdict.value

    def values(self, roots: Sequence[int]) -> list[int] | None:
        """In the model, where a constant that was declared later is 0. None if a limit was reached."""
        terms = self.terms
        if terms.quantified.isdisjoint(roots):
            return terms.evaluate(roots, self.model)
        free = self.stack.problem([]).free
        roots = terms.substitute(
            roots, {v: terms.constant(self.model.get(v, 0), terms.width(v)) for v in free}
        )
        quantifiers = {term for term in terms.cone(roots) if terms.nodes[term].op == EXISTS}
        reached = {each for above in terms.cone(roots, quantifiers) for each in terms.nodes[above].operands}
        decided = {}
        for term in quantifiers & (reached | set(roots)):  # the outermost, which are closed
            if (value := self.is_satisfiable(WordProblem(terms, (), term), self.limit)) is None:
                return None
            decided[term] = TRUE if value else FALSE
        return terms.evaluate(terms.substitute(roots, decided), {})

    @cached_property
    def core(self) -> list[Assertion]:
        """Named assertions and assumptions that suffice for `unsat`.

        A part may be much harder than the whole, so each try has a limit. If none reaches it, the core is
        minimal.
        """
        limit, timeouts = min(self.limit or float("inf"), 2 + 4 * self.seconds), 0

        def is_false(rest: list[Assertion]) -> bool:
            nonlocal timeouts
            value = self.is_satisfiable(self.problem(rest), limit) if timeouts < CORE_TIMEOUTS else None
            timeouts += value is None
            return value is False

        return list(shrinking(self.optional, is_false))[-1]
