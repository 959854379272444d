"""Quantifier elimination on BDDs whose order interleaves the bits of words."""

from contextlib import suppress

from circuit.bdd.manager import MOST_VARIABLES
from circuit.bdd.symbolic import Evaluator, Overflow
from circuit.dag import Dag
from circuit.formula import FALSE, TRUE
from circuit.steps import Steps
from circuit.verdict import UNKNOWN, Verdict
from circuit.words.blast import Blaster, WordsOfBits
from circuit.words.order import interleaved
from circuit.words.problem import WordProblem
from engines.contract import Work

LIMITS = (300_000, 3_000_000)  # nodes


class Diagrams(Work[WordProblem]):
    def search(self) -> Steps[Verdict]:
        terms, free, root = self.problem
        if sum(map(terms.width, terms.support([root]))) > MOST_VARIABLES:
            return UNKNOWN
        blaster = Blaster(terms, Dag())
        [literal] = yield from blaster.blasting(root)
        for limit in LIMITS:
            for highest_first in (False, True):
                order = [blaster.words[x][place] for x, place in interleaved(terms, root, highest_first)]
                evaluator = Evaluator(blaster.dag, order, limit)
                self.statistics["variable orders"] += 1
                with suppress(Overflow):
                    edge = yield from evaluator.evaluate(literal)
                    plays = {order[level]: TRUE for level in evaluator.bdd.true_levels(edge)}
                    return WordsOfBits({x: blaster.bits(x) for x in free})(Verdict(edge != FALSE, plays))
                self.promise /= 2
        return UNKNOWN
