"""Bit-blasting: terms become gates, with their quantifiers where they are."""

from collections.abc import Callable, Mapping
from functools import partial, reduce
from typing import NamedTuple

from circuit.dag import Dag
from circuit.formula import FALSE, TRUE, Block, Formula, merged
from circuit.steps import Steps, completed
from circuit.verdict import Reduction, Verdict
from circuit.words import gates
from circuit.words import semantics as ops
from circuit.words.gates import Word
from circuit.words.problem import WordProblem
from circuit.words.terms import Terms

# The operators whose gates follow from their operands' bits alone.
CIRCUITS: dict[str, Callable[..., list[int]]] = {
    ops.NOT: lambda _, a: [bit ^ 1 for bit in a],
    ops.AND: lambda dag, *words: list(map(dag.and_, zip(*words, strict=True))),
    ops.XOR: lambda dag, *words: [reduce(dag.xor, column) for column in zip(*words, strict=True)],
    ops.ITE: lambda dag, condition, a, b: gates.choose(dag, condition[0], a, b),
    ops.EQ: lambda dag, a, b: [gates.equal(dag, a, b)],
    ops.ULT: lambda dag, a, b: [gates.less(dag, a, b)],
    ops.SLT: lambda dag, a, b: [gates.signed_less(dag, a, b)],
    ops.NEG: lambda dag, a: gates.subtract(dag, [FALSE] * len(a), a),
    ops.MUL: lambda dag, *words: reduce(partial(gates.multiply, dag), words),
    ops.UDIV: lambda dag, a, b: gates.divide(dag, a, b)[0],
    ops.UREM: lambda dag, a, b: gates.divide(dag, a, b)[1],
    ops.SHL: gates.shift_left,
    ops.LSHR: gates.shift_right,
    ops.ASHR: lambda dag, a, amount: gates.shift_right(dag, a, amount, a[-1]),
    ops.CONCAT: lambda _, *words: [bit for word in reversed(words) for bit in word],
    ops.EXISTS: lambda dag, body, *words: [dag.quantify(True, [x for word in words for x in word], body[0])],
}


class Blaster:
    """Keeps the bits of each term that it has met. A caller may enter bits for variables beforehand.

    The bits of a variable x are named x[0], x[1], and so on, or just x if there is only one.
    """

    def __init__(self, terms: Terms, dag: Dag) -> None:
        self.terms = terms
        self.dag = dag
        self.words: dict[int, list[int]] = {}

    def bits(self, term: int) -> list[int]:
        return completed(self.blasting(term))

    def blasting(self, root: int) -> Steps[list[int]]:
        dag, before = self.dag, len(self.dag)
        for count, term in enumerate(self.terms.cone([root], self.words), 1):
            self.words[term] = self.circuit(term)
            if count % 256 == 0 or len(dag) > before + 4096:
                yield 1024 + (len(dag) - before) // 2
                before = len(dag)
        yield (len(dag) - before) // 2
        return self.words[root]

    def circuit(self, term: int) -> list[int]:
        op, width, operands, number = self.terms.nodes[term]
        words = [self.words[operand] for operand in operands]
        if op == ops.CONST:
            return gates.constant(number, width)
        if op == ops.VAR:
            name = self.terms.names.get(term)
            return [self.dag.variable(name if width == 1 else name and f"{name}[{i}]") for i in range(width)]
        if op == ops.EXTRACT:
            return words[0][number : number + width]
        if op == ops.SEXT:
            return words[0] + words[0][-1:] * (width - len(words[0]))
        if op == ops.ADD:
            return self.sum(operands)
        return CIRCUITS[op](self.dag, *words)

    def sum(self, operands: tuple[int, ...]) -> list[int]:
        """A negative operand is subtracted, which saves the adder that would negate it. A constant comes
        last, so that sums which differ only there share the rest."""
        nodes = self.terms.nodes
        first, *others = sorted(
            operands, key=lambda operand: {ops.NEG: 1, ops.CONST: 2}.get(nodes[operand].op, 0)
        )
        total = self.words[first]
        for operand in others:
            if nodes[operand].op == ops.NEG and nodes[operand].operands[0] in self.words:
                total = gates.subtract(self.dag, total, self.words[nodes[operand].operands[0]])
            else:
                total = gates.add(self.dag, total, self.words[operand])
        return total


class WordsOfBits(NamedTuple):
    """The way back from a move on bits."""

    words: Mapping[int, Word]

    def __call__(self, verdict: Verdict) -> Verdict:
        if not verdict.value:
            return Verdict(verdict.value)
        values = {
            variable: sum((verdict.plays.get(bit) == TRUE) << i for i, bit in enumerate(word))
            for variable, word in self.words.items()
        }
        return Verdict(True, evidence=values)


def blasting(problem: WordProblem) -> Steps[Reduction]:
    """A formula in a new DAG, whose one block holds the bits of the free variables."""
    blaster = Blaster(problem.terms, Dag())
    words = {variable: blaster.bits(variable) for variable in problem.free}
    [root] = yield from blaster.blasting(problem.root)
    prefix = merged(Block(True, word) for word in words.values())
    return Reduction(Formula(blaster.dag, prefix, root), WordsOfBits(words))


def blast(problem: WordProblem) -> Reduction:
    return completed(blasting(problem))
