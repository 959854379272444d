"""The portfolio's steps on words."""

from circuit.steps import Steps
from circuit.verdict import Reduction
from circuit.words.blast import blasting
from circuit.words.problem import WordProblem
from engines.preprocessing import Context


def simplify(problem: WordProblem, _: Context) -> Steps[Reduction[WordProblem]]:
    from circuit.words.simplify import simplifying

    return simplifying(problem)


def blast(problem: WordProblem, _: Context) -> Steps[Reduction]:
    return blasting(problem)
