"""Solves a problem with ever wider words for one player, until that player wins one."""

from circuit.interleave import first_of
from circuit.steps import Steps
from circuit.verdict import UNKNOWN, Verdict
from circuit.words.narrow import narrowed
from circuit.words.problem import WordProblem
from circuit.words.rewrite import Rewriter
from circuit.words.simplify import simplifying
from engines.contract import Work
from engines.words.diagrams import Diagrams
from engines.words.instantiation import Instantiation

WIDTHS = (1, 2, 4, 6, 8, 12, 16)


class Narrowing(Work[WordProblem]):
    def search(self) -> Steps[Verdict]:
        problem, back = yield from simplifying(self.problem)
        if not isinstance(problem.terms, Rewriter):
            return UNKNOWN
        verdict = yield from first_of((1, self.widen(problem, exists)) for exists in (True, False))
        return UNKNOWN if verdict is None else back(verdict)

    def widen(self, problem: WordProblem, exists: bool) -> Steps[Verdict | None]:
        for bits in WIDTHS:
            if (found := narrowed(problem, exists, bits)) is None:
                break
            self.statistics["approximations"] += 1
            methods = (Instantiation(found.problem, self.settings), Diagrams(found.problem, self.settings))
            verdict = yield from first_of((1, decided(method)) for method in methods)
            if verdict is not None and verdict.value == exists:
                return found.back(verdict)
        return None


def decided(work: Work[WordProblem]) -> Steps[Verdict | None]:
    verdict = yield from work.search()
    return None if verdict.value is None else verdict
