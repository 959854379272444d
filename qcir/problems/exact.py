"""Exact synthesis as a task: the least depth if that is asked for, and then the fewest gates."""

from itertools import count
from typing import Any

from engines.processes import Send
from qcir.job import Answer, Job
from qcir.problems.estimate import estimate
from qcir.problems.specification import Specification
from qcir.problems.synthesis import Chain, Synthesis, Trees
from qcir.problems.tasks import Half, Questions

EASY_SIZE = 5  # gates; for each one beyond, there are twice as many estimates
MOST_ESTIMATES = 32  # before one size


class Search:
    """Sends ("best", chain) for each better circuit, and ("reached", …) for each lower bound."""

    def __init__(self, send: Send, specification: Specification, basis: str, job: Job) -> None:
        self.send, self.specification, self.basis, self.job = send, specification, basis, job
        self.best: Chain | None = None
        self.by_depth = False
        self.seeds = count()
        self.halves: list[Half] = []

    def offer(self, chain: Chain) -> Chain:
        """The best circuit so far."""

        def cost(each: Chain) -> tuple[int, int]:
            return each.depth if self.by_depth else 0, len(each.gates)

        if self.best is None or cost(chain) < cost(self.best):
            self.best = chain
            self.send(("best", chain))
        return self.best

    def estimate(self, tries: int) -> Chain:
        for _ in range(tries):
            for chain in estimate(self.specification, self.basis == "all", next(self.seeds)):
                self.offer(chain)
        assert self.best is not None
        return self.best

    def relay(self, note: tuple[str, Any]) -> None:
        if note[0] == "halves":
            self.halves += note[1]
        self.send(("halves", self.halves) if note[0] == "halves" else note)

    def least_depth(self) -> int:
        def trees(depth: int) -> Trees:
            return Trees(self.specification, depth, self.basis)

        questions = Questions(self.relay, self.job, "depth", "depth {} suffices", lambda d: trees(d).formula)
        self.by_depth, depth = True, 0
        while depth < self.estimate(1).depth:
            self.send(("reached", {"levels": depth}))
            if (move := questions.win((encoding := trees(depth)).formula, depth)) is not None:
                self.offer(encoding.chain(move))
                break
            depth += 1
        self.send(("reached", {"levels": depth}))
        if self.job.verify or self.job.certificate:
            halves = [questions.half(d, d == depth) for d in (depth, depth - 1) if d >= 0]
            self.relay(("halves", halves))
        return depth

    def fewest_gates(self, depth: int | None) -> tuple[Chain, Answer]:
        def synthesis(size: int) -> Synthesis:
            return Synthesis(self.specification, size, self.basis, depth)

        option = "gates" if depth is None else f"depth-{depth}-gates"
        wording = "{} gates suffice" + ("" if depth is None else f" at depth {depth}")
        questions = Questions(self.relay, self.job, option, wording, lambda n: synthesis(n).formula)
        best = self.estimate(2)
        for size in count():
            self.send(("reached", {"gates": size}))
            if EASY_SIZE < size < len(best.gates):
                best = self.estimate(min(2 ** (size - EASY_SIZE), MOST_ESTIMATES))
            if size == len(best.gates) > EASY_SIZE and not self.job.needs_gates:
                return best, questions.answers[size - 1]
            if (move := questions.win((encoding := synthesis(size)).formula, size)) is not None:
                self.offer(best := encoding.chain(move))
            if size >= len(best.gates):
                break
        if len(best.gates) != size or not questions.holds(size):
            raise AssertionError(f"two answers contradict each other, on: {wording.format(size)}")
        return best, questions.settle(size, {n: n == size for n in (size, size - 1) if n >= 0})


def find_circuit(
    send: Send, specification: Specification, basis: str, least_depth: bool, job: Job
) -> tuple[Chain, Answer]:
    search = Search(send, specification, basis, job)
    return search.fewest_gates(search.least_depth() if least_depth else None)
