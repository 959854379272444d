"""A task is a problem from start to finish, as one function that can run under limits.

Each returns its finding, and the answer to the formula that settles it, with the evidence that was asked for.
A finding that is a smallest or a largest has two halves: one formula is true, and the next one is false.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from circuit.formula import Formula
from engines.processes import Send
from qcir.formats.qcir_writer import write_qcir
from qcir.job import Answer, Job, solve_formula
from qcir.running import Stopped

SINGULARS = {"gates suffice": "gate suffices", "gates are": "gate is", "steps": "step"}


class Half(NamedTuple):
    name: str  # the option with which `-o` writes the formula, and its value
    question: str
    value: bool
    formula: bytes | None  # as QCIR, if there is a certificate
    certificate: bytes | None


def further(reached: Mapping[str, int], note: tuple[str, Any]) -> dict[str, int]:
    """How far a task has got after this note, which may come from itself or from the scheduler."""
    kind, value = note
    news = value if kind == "reached" else dict(getattr(value, "reached", ())) if kind == "status" else {}
    return {**reached, **{name: max(count, reached.get(name, 0)) for name, count in news.items() if count}}


def worded(claim: str) -> str:
    """With the singular after a 1. As a key in JSON, a claim has one form for every number."""
    return re.sub(rf"(?<=\b1 )({'|'.join(SINGULARS)})", lambda plural: SINGULARS[plural[0]], claim)


def so_far(reached: Mapping[str, int]) -> str:
    phrases = {
        "depth": f"no bad state within {reached.get('depth', 0) - 1} steps",
        "diameter": f"the diameter is at least {reached.get('diameter')}",
        "gates": f"at least {reached.get('gates')} gates are needed",
        "levels": f"the depth is at least {reached.get('levels')}",
    }
    return worded(", ".join(phrases.get(name, f"{name} {count}") for name, count in reached.items()))


class Questions:
    """Solves the formulas of one family, which go by a number, and keeps the answers."""

    def __init__(
        self, send: Send, job: Job, option: str, wording: str, encode: Callable[[int], Formula]
    ) -> None:
        self.send, self.job, self.option, self.wording, self.encode = send, job, option, wording, encode
        self.answers: dict[int, Answer] = {}
        self.last = -1

    def win(self, formula: Formula, number: int) -> dict[int, bool] | None:
        """The outermost move of a true formula, and None for a false one."""
        self.answers[number], self.last = solve_formula(self.send, formula, self.job), number
        verdict = self.answers[number].outcome.verdict
        if verdict.value is None:
            raise Stopped("gave up")
        if self.job.verbose:
            claim = worded(self.wording.format(number))
            self.send(("progress", f"{claim}: {'yes' if verdict.value else 'no'}"))
        return (verdict.move(formula) or {}) if verdict.value else None

    def holds(self, number: int) -> bool:
        if number not in self.answers:
            self.win(self.encode(number), number)
        return bool(self.answers[number].outcome.verdict.value)

    def settle(self, number: int, halves: dict[int, bool]) -> Answer:
        """The answer for that number. If evidence is wanted, also sends the halves, given by number."""
        if self.job.verify or self.job.certificate:
            self.send(("halves", [self.half(*half) for half in halves.items()]))
        if self.job.settings.proof and self.last != number:  # each proof replaces the one before
            self.win(self.encode(number), number)
        return self.answers[number]

    def half(self, number: int, value: bool) -> Half:
        question = self.wording.format(number)
        if self.holds(number) != value:
            raise AssertionError(f"two answers contradict each other, on: {question}")
        certificate = self.answers[number].certificate
        formula = certificate and b"".join(write_qcir(self.encode(number)))
        return Half(f"{self.option}-{number}", question, value, formula, certificate)
