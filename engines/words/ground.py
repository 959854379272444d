"""A SAT solver for terms, in which some terms stand as variables.

Those are the quantifiers; the terms whose value is given for each call; and multipliers and dividers, until
they are refined. Each piece of work may be abandoned at a pause, and begun again.
"""

from collections import Counter
from collections.abc import Iterable

from circuit.dag import Dag
from circuit.formula import FALSE, TRUE
from circuit.sat.solver import CircuitSat
from circuit.steps import Steps
from circuit.words import gates
from circuit.words.blast import Blaster
from circuit.words.rewrite import Rewriter
from circuit.words.semantics import CONCAT, EXISTS, MUL, SEXT, UDIV, UREM, VAR
from engines.settings import Option
from engines.words.lemmas import facts, relation
from engines.words.model import Model

ABSTRACT = Option(
    "instantiation.abstract",
    "wide",
    ("wide", "all", "none"),
    "which multipliers and dividers start abstract; wide spares constant factors and narrow operands",
)
FEWEST_BITS = 8  # of a wide operand
SMALL_BITS = 4
MOST_RELATED = 8  # terms that a wrong one is compared with


class Ground:
    def __init__(
        self, terms: Rewriter, outer: int, abstraction: str, prefers_small: bool, statistics: Counter[str]
    ) -> None:
        """`outer` is the set of variables with given values. `abstraction` is a value of `ABSTRACT`."""
        self.terms, self.outer, self.abstraction, self.statistics = terms, outer, abstraction, statistics
        self.blaster = Blaster(terms, Dag())
        self.sat = CircuitSat(self.blaster.dag, "auto")
        self.given: list[int] = []
        self.chosen: list[int] = []  # variables and quantifiers
        self.abstract: dict[int, int] = {}  # each with the variable that stands for it in lemmas
        self.exact: set[int] = set()  # those that were abstract
        self.lemmas: set[int] = set()
        self.small: list[int] = []  # for each chosen term, a gate that says that it is near zero
        self.credit = 3 if prefers_small else 0  # looking for small models goes on while it is positive

    def is_costly(self, term: int) -> bool:
        op, _, operands, _ = self.terms.nodes[term]
        if op not in (MUL, UDIV, UREM) or self.abstraction == "none":
            return False
        factors = [value for value in map(self.terms.value, operands) if value is not None]
        if op == MUL and factors:
            return self.abstraction == "all" and factors[0].bit_count() > 1
        return self.abstraction == "all" or min(map(self.significant_bits, operands)) >= FEWEST_BITS

    def significant_bits(self, term: int) -> int:
        op, width, operands, _ = self.terms.nodes[term]
        if op == SEXT:
            return self.terms.width(operands[0])
        if op == CONCAT and self.terms.value(operands[0]) == 0:
            return width - self.terms.width(operands[0])
        return width

    def enter(self, root: int) -> None:
        """Gives bits of their own to the terms below the root that stand as variables."""
        terms, words = self.terms, self.blaster.words
        pending, seen = [root], set()
        while pending:
            term = pending.pop()
            if term in words or term in seen:
                continue
            seen.add(term)
            op, width, operands, _ = terms.nodes[term]
            if terms.free[term] and not terms.free[term] & ~self.outer and term not in terms.quantified:
                self.given.append(term)
            elif op in (VAR, EXISTS):
                self.chosen.append(term)
            elif self.is_costly(term):
                self.abstract[term] = terms.variable(None, width)
            else:
                pending += operands
                continue
            words[term] = words[self.abstract.get(term, term)] = [
                self.blaster.dag.variable() for _ in range(width)
            ]

    def bits(self, term: int) -> Steps[list[int]]:
        self.enter(term)
        return self.blaster.blasting(term)

    def require(self, formula: int) -> Steps[None]:
        [literal] = yield from self.bits(formula)
        yield from self.require_gate(literal)

    def require_gate(self, literal: int) -> Steps[None]:
        before = self.sat.literals
        self.sat.require(literal)
        yield (self.sat.literals - before) // 3 + self.terms.spent()

    def search(self, outer: Model) -> Steps[bool]:
        """While that pays, it first looks for a model in which all variables are near zero. That is found
        sooner, and makes simpler instances."""
        words = self.blaster.words
        values = [(words[term], outer[term]) for term in self.given]
        assumed = [bit ^ 1 ^ value >> i & 1 for word, value in values for i, bit in enumerate(word)]
        if self.credit > 0 and (small := self.all_small()) != TRUE:
            if (yield from self.sat.search([*assumed, small])):
                self.credit += 1
                return True
            self.credit -= 2
        return (yield from self.sat.search(assumed))

    def all_small(self) -> int:
        dag, words = self.blaster.dag, self.blaster.words
        for term in self.chosen[len(self.small) :]:
            high = words[term][SMALL_BITS - 1 :]
            self.small.append(gates.equal(dag, high[:-1], high[1:]))
        return dag.and_(self.small)

    def values(self, terms: Iterable[int]) -> dict[int, int]:
        """In the last model, of terms that stand as variables."""
        value, words = self.sat.value, self.blaster.words
        found = {term: sum([1 << i for i, bit in enumerate(words[term]) if value(bit)]) for term in terms}
        self.terms.steps += sum(len(words[term]) for term in found) // 8
        return found

    def add_lemma(self, term: int, model: Model) -> Steps[bool]:
        """Adds a fact about an abstract term that the model goes against, if one is known."""
        terms, pair = self.terms, (term, self.abstract[term])
        op, width, operands, _ = terms.nodes[term]
        alike = [
            (other, variable)
            for other, variable in self.abstract.items()
            if other != term and other in model.values and terms.nodes[other][:2] == (op, width)
            if len(terms.nodes[other].operands) == len(operands)
        ][:MOST_RELATED]
        model.values.update((variable, model[other]) for other, variable in [pair, *alike])
        lemmas = list(facts(terms, *pair))
        if op != MUL or all(terms.value(operand) is None for operand in operands):
            lemmas += [relation(terms, a, b) for other in alike for a, b in ((pair, other), (other, pair))]
        for lemma in lemmas:
            if lemma not in self.lemmas and model[lemma] == FALSE:
                yield from self.require(lemma)
                self.lemmas.add(lemma)
                self.statistics["lemmas on operators"] += 1
                return True
        return False

    def make_exact(self, term: int) -> Steps[None]:
        for operand in self.terms.nodes[term].operands:
            yield from self.bits(operand)
        blaster = self.blaster
        yield from self.require_gate(gates.equal(blaster.dag, blaster.words[term], blaster.circuit(term)))
        self.exact.add(term)
        self.statistics["exact operators"] += 1
