"""A DAG as one nested term, for the formats of theorem provers.

A gate that is used once stands where it is used. A gate that is used more often is defined at the start of
each quantifier's body that reaches it, since its meaning depends on the binders above it.
"""

from abc import ABC, abstractmethod
from collections import Counter

from circuit.formula import AND, CONST, EXISTS, ITE, VAR, XOR, Formula
from circuit.quantifiers.prenex import prenex

Pieces = list[str | int]  # text, and literals that are still to be spelled out


class Syntax(ABC):
    """How one language spells each construct."""

    REPEATS_CONDITION = False  # of an if-then-else

    def __init__(self, formula: Formula) -> None:
        """A quantifier that is shared would have to be copied: such a formula is prenexed instead."""
        dag = formula.dag
        self.uses = self.count_uses(formula)
        if any(count > 1 and dag.quantified(node) for node, count in self.uses.items()):
            formula = prenex(formula).formula
            self.uses = self.count_uses(formula)
        self.formula = formula

    @abstractmethod
    def atom(self, node: int) -> str:
        """The constant false, a variable or a defined gate."""

    @abstractmethod
    def negation(self, node: int) -> Pieces: ...

    @abstractmethod
    def junction(self, is_and: bool, inputs: list[int]) -> Pieces: ...

    @abstractmethod
    def xor(self, a: int, b: int) -> Pieces: ...

    @abstractmethod
    def ite(self, condition: int, then: int, otherwise: int) -> Pieces: ...

    @abstractmethod
    def quantifier(self, exists: bool, variables: list[int]) -> tuple[str, str]:
        """What stands before and after the body."""

    @abstractmethod
    def definitions(self, gates: dict[int, Pieces], body: int) -> Pieces: ...

    def count_uses(self, formula: Formula) -> Counter[int]:
        dag, nodes = formula.dag, formula.dag.cone([formula.root])
        uses = Counter(each & ~1 for node in nodes for each in dag.inputs(node))
        if self.REPEATS_CONDITION:
            uses.update(dag.inputs(node)[0] for node in nodes if dag.kind(node) == ITE)
        return uses

    def is_defined(self, node: int) -> bool:
        return self.uses[node] > 1 and self.formula.dag.kind(node) > VAR

    def term(self, skipped_blocks: int = 0) -> str:
        brackets = [self.quantifier(*block) for block in self.formula.prefix[skipped_blocks:]]
        text = [before for before, _ in brackets]
        pending = self.scope(self.formula.root)[::-1]
        while pending:
            piece = pending.pop()
            if isinstance(piece, str):
                text.append(piece)
            elif self.formula.dag.kind(piece) in (CONST, VAR) or self.is_defined(piece & ~1):
                pending += self.negation(piece ^ 1)[::-1] if piece & 1 else [self.atom(piece)]
            else:
                pending += self.gate(piece)[::-1]
        return "".join(text + [after for _, after in reversed(brackets)])

    def gate(self, literal: int) -> Pieces:
        kind, inputs, sign = self.formula.dag.kind(literal), self.formula.dag.inputs(literal), literal & 1
        if kind == AND:
            return self.junction(not sign, [each ^ sign for each in inputs])
        if kind == XOR:
            return self.xor(inputs[0], inputs[1] ^ sign)
        if kind == EXISTS:
            before, after = self.quantifier(not sign, inputs[1:])
            return [before, *self.scope(inputs[0] ^ sign), after]
        return self.ite(inputs[0], inputs[1] ^ sign, inputs[2] ^ sign)

    def scope(self, body: int) -> Pieces:
        dag, reached, pending = self.formula.dag, set(), [body & ~1]
        while pending:
            node = pending.pop()
            if node not in reached and dag.kind(node) != EXISTS:
                reached.add(node)
                pending += [each & ~1 for each in dag.inputs(node)]
        gates = {node: self.gate(node) for node in sorted(reached) if self.is_defined(node)}
        return self.definitions(gates, body) if gates else [body]


def separated(inputs: list[int], separator: str) -> Pieces:
    pieces: Pieces = [separator] * (2 * len(inputs) - 1)
    pieces[::2] = inputs
    return pieces
