"""Each problem from start to finish, as one function that can run under limits: encode, solve, decode.

Each returns its finding, and the answer to the formula that settles it, with the evidence that was asked for.
A finding that is a smallest or a largest has two halves: one formula is true, and the next one is false.
"""

from collections.abc import Callable
from typing import NamedTuple

from circuit.formula import Formula
from engines.processes import Send
from qcir.formats.qcir_writer import write_qcir
from qcir.job import Answer, Job, solve_formula
from qcir.problems.bmc import encode_bmc
from qcir.problems.counterexample import Counterexample, counterexample
from qcir.problems.diameter import diameter, encode_diameter
from qcir.problems.synthesis import Chain, Specification, Synthesis, smallest
from qcir.problems.system import read_system
from qcir.running import Stopped


class Half(NamedTuple):
    name: str  # the option with which `-o` writes the formula, and its value
    question: str
    value: bool
    formula: bytes | None  # as QCIR, if there is a certificate
    certificate: bytes | None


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
            self.send(("progress", f"{self.wording.format(number)}: {'yes' if verdict.value else 'no'}"))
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


def find_counterexample(
    send: Send, path: str, bound: int, method: str, shortest: bool, job: Job
) -> tuple[Counterexample | int, Answer]:
    """If there is none, the finding is the number of properties that hold so far."""
    system = read_system(path, lambda text: send(("warning", text)))
    wording = "a bad state within {} steps"
    questions = Questions(send, job, "bound", wording, lambda k: encode_bmc(system, k, method).formula)

    def within(steps: int) -> Counterexample | None:
        encoding = encode_bmc(system, steps, method)
        move = questions.win(encoding.formula, steps)
        return None if move is None else counterexample(system, encoding, move)

    found = within(bound)
    if found is None:
        return len(system.properties), questions.settle(bound, {bound: False})
    if not shortest:
        return found, questions.settle(bound, {bound: True})
    safe = -1
    while (steps := len(found.inputs) - 1) > safe + 1:
        middle = (safe + steps) // 2
        if (shorter := within(middle)) is None:
            safe = middle
        else:
            found = shorter
    return found, questions.settle(bound, {k: k == steps for k in (steps, safe) if k >= 0})


def find_diameter(send: Send, path: str, job: Job) -> tuple[int, Answer]:
    """The evidence is for the false formula with the diameter plus one as its bound."""
    system = read_system(path, lambda text: send(("warning", text)))
    questions = Questions(send, job, "bound", "diameter at least {}", lambda k: encode_diameter(system, k))
    if system.resets_read_inputs:
        # An initial state may then have other successors when it comes again, so that distances have gaps.
        wording = "with the first step apart, diameter at least {}"
        steps = diameter(
            Questions(send, job, "bound", wording, lambda k: encode_diameter(system, k, True)).holds
        )
        questions.holds(steps + 1)  # false, and the answer to give if the loop ends at once
        while steps and not questions.holds(steps):
            steps -= 1
    else:
        steps = diameter(questions.holds)
    return steps, questions.settle(steps + 1, {k: k == steps for k in (steps, steps + 1) if k})


def find_circuit(send: Send, specification: Specification, job: Job) -> tuple[Chain, Answer]:
    questions = Questions(
        send, job, "gates", "{} gates suffice", lambda n: Synthesis(specification, n).formula
    )
    chain = smallest(specification, questions.win)
    size = len(chain.gates)
    return chain, questions.settle(size, {n: n == size for n in (size, size - 1) if n >= 0})
