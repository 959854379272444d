"""The hash-consed store of bit-vector terms.

A term is the number of its node, and its operands have smaller numbers. Terms 0 and 1 are false and true.
As in the DAG of gates, `forall x. f` is `not exists x. not f`, and a variable belongs to the nearest
quantifier above it. Building folds constants and little else: `rewrite.py` does the rest.
"""

from collections.abc import Container, Iterable, Mapping, Sequence

from circuit.errors import Unsupported
from circuit.formula import FALSE, TRUE
from circuit.words.semantics import (
    ADD,
    AND,
    COMMUTATIVE,
    CONCAT,
    CONST,
    EQ,
    EXISTS,
    EXTRACT,
    ITE,
    NEG,
    NOT,
    SEXT,
    SLT,
    ULT,
    VAR,
    Node,
    ones,
    value_of,
)


class Terms:
    """Its methods trust that widths fit. `operators.apply` checks them."""

    def __init__(self) -> None:
        self.nodes = [Node(CONST, 1, (), FALSE), Node(CONST, 1, (), TRUE)]
        self.numbers = {node: term for term, node in enumerate(self.nodes)}
        self.names: dict[int, str] = {}
        self.quantified: set[int] = set()  # the terms with a quantifier at or below them

    def __len__(self) -> int:
        return len(self.nodes)

    # Building

    def intern(self, node: Node) -> int:
        term = self.numbers.setdefault(node, len(self.nodes))
        if term == len(self.nodes):
            self.nodes.append(node)
            if node.op == EXISTS or not self.quantified.isdisjoint(node.operands):
                self.quantified.add(term)
        return term

    def constant(self, value: int, width: int) -> int:
        """The value is taken modulo 2^width."""
        return self.intern(Node(CONST, width, (), value & ones(width)))

    def variable(self, name: str | None, width: int) -> int:
        """A new variable, whatever its name."""
        term = self.intern(Node(VAR, width, (), len(self.nodes)))
        if name is not None:
            self.names[term] = name
        return term

    def make(self, op: str, width: int, operands: Iterable[int], number: int = 0) -> int:
        nodes, listed = self.nodes, tuple(sorted(operands) if op in COMMUTATIVE else operands)
        node, first = Node(op, width, listed, number), nodes[listed[0]]
        if first.op == CONST:
            if op == ITE:
                return listed[1 if first.number else 2]
            below = [nodes[operand] for operand in (listed[:1] if op == EXISTS else listed)]
            if len(values := [each.number for each in below if each.op == CONST]) == len(below):
                return self.constant(value_of(node, values, [each.width for each in below]), width)
        elif len(listed) == 1:
            if op not in (NOT, NEG) and first.width == width:
                return listed[0]
            if op in (NOT, NEG) and first.op == op:
                return first.operands[0]
        return self.simplified(node)

    def simplified(self, node: Node) -> int:
        """A term for a node that is not constant. This is where a subclass applies its rules."""
        return self.intern(node)

    def apply(self, op: str, *operands: int) -> int:
        """Any operator but EXTRACT, SEXT and EXISTS."""
        if op == CONCAT:
            return self.make(op, sum(map(self.width, operands)), operands)
        return self.make(op, 1 if op in (EQ, ULT, SLT) else self.nodes[operands[-1]].width, operands)

    def not_(self, term: int) -> int:
        return self.make(NOT, self.nodes[term].width, (term,))

    def and_(self, operands: Iterable[int]) -> int:
        """Bit by bit. Of no operands, it is true."""
        listed = list(operands)
        return self.apply(AND, *listed) if listed else TRUE

    def or_(self, operands: Iterable[int]) -> int:
        return self.not_(self.and_(map(self.not_, operands)))

    def subtract(self, a: int, b: int) -> int:
        return self.apply(ADD, a, self.apply(NEG, b))

    def extract(self, term: int, high: int, low: int) -> int:
        return self.make(EXTRACT, high - low + 1, (term,), low)

    def sign(self, term: int) -> int:
        return self.make(EXTRACT, 1, (term,), self.width(term) - 1)

    def resized(self, term: int, width: int, signed: bool = False) -> int:
        """Its low bits, or itself with zeros or copies of its sign on top."""
        extra = width - self.width(term)
        if extra <= 0:
            return self.extract(term, width - 1, 0)
        return (
            self.make(SEXT, width, (term,)) if signed else self.apply(CONCAT, self.constant(0, extra), term)
        )

    def quantify(self, exists: bool, variables: Iterable[int], body: int) -> int:
        if not exists:
            return self.not_(self.quantify(True, variables, self.not_(body)))
        return self.make(EXISTS, 1, (body, *sorted(set(variables))))

    # Looking

    def width(self, term: int) -> int:
        return self.nodes[term].width

    def value(self, term: int) -> int | None:
        """That of a constant."""
        node = self.nodes[term]
        return node.number if node.op == CONST else None

    def cone(self, roots: Iterable[int], known: Container[int] = ()) -> list[int]:
        """The terms that the roots reach without passing a known one, operands first."""
        pending = [root for root in set(roots) if root not in known]
        seen = set(pending)
        while pending:
            for operand in self.nodes[pending.pop()].operands:
                if operand not in seen and operand not in known:
                    seen.add(operand)
                    pending.append(operand)
        return sorted(seen)

    def support(self, roots: Iterable[int]) -> list[int]:
        """All variables that the roots reach, bound ones too."""
        return [term for term in self.cone(roots) if self.nodes[term].op == VAR]

    def evaluate(self, roots: Sequence[int], values: Mapping[int, int]) -> list[int]:
        """Unsigned values of terms without quantifiers. A variable that is left out is 0."""
        if not self.quantified.isdisjoint(roots):
            raise Unsupported("a term with quantifiers cannot be evaluated")
        nodes, found = self.nodes, dict[int, int]()
        for term in self.cone(roots):
            node = nodes[term]
            if node.operands:
                widths = [nodes[operand].width for operand in node.operands]
                found[term] = value_of(node, [found[operand] for operand in node.operands], widths)
            else:
                found[term] = node.number if node.op == CONST else values.get(term, 0)
        return [found[root] for root in roots]

    # Rebuilding

    def substitute(self, roots: Sequence[int], mapping: Mapping[int, int]) -> list[int]:
        """The roots with each term in `mapping` replaced, all at once.

        A variable that is bound below the roots may only be renamed, and must not be free in a replacement.
        """
        images = dict(mapping)
        for term in self.cone(roots, mapping):
            op, width, operands, number = self.nodes[term]
            replaced = tuple([images[operand] for operand in operands])
            images[term] = term if replaced == operands else self.make(op, width, replaced, number)
        return [images[root] for root in roots]

    def adopt(self, source: "Terms", roots: Sequence[int], images: dict[int, int]) -> list[int]:
        """Copies terms from another store. Whatever is not in `images` is made anew and entered there."""
        for term in source.cone(roots, images):
            op, width, operands, number = source.nodes[term]
            if op == VAR:
                images[term] = self.variable(source.names.get(term), width)
            elif op == CONST:
                images[term] = self.constant(number, width)
            else:
                images[term] = self.make(op, width, [images[operand] for operand in operands], number)
        return [images[root] for root in roots]
