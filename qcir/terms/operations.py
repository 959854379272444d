"""The operations on words that a store's gates were made for.

Python's words show their bits at once: in a `repr`, a length or a comparison that folds. So an operation is
turned into gates when it is built, and noted here, from where `qcir.solve` gets the terms back. A note says
that two functions are equal. It therefore holds under any quantifier, and after any substitution.

A phrase, such as `>=` or `at_most 2`, is noted likewise, but only so that it prints as it was written.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import NamedTuple, TypeAlias

from circuit.dag import Dag
from circuit.formula import TRUE
from circuit.words import gates
from circuit.words.blast import CIRCUITS
from circuit.words.semantics import ADD, EXISTS
from circuit.words.terms import Terms

Bits: TypeAlias = tuple[int, ...]
SUB = "sub"  # terms have a sum with a negative operand instead, whose gates differ
BUILDERS = CIRCUITS | {ADD: gates.add, SUB: gates.subtract}


class Operation(NamedTuple):
    """Its operands are as for a term, except that a shift's amount may have any width."""

    op: str
    operands: tuple[Bits, ...]
    result: Bits

    @property
    def newest_input(self) -> int:
        """The literals above this one are not among its operands, nor below them."""
        return max(chain(*self.operands), default=0) | 1


class Run(NamedTuple):
    source: Operation | int  # or else a node
    low: int = 0
    length: int = 1
    negated: bool = False


class Operations:
    """It holds only those that made a gate, so none rests on itself."""

    def __init__(self) -> None:
        self.by_result: dict[Bits, Operation] = {}
        self.by_node: dict[int, tuple[Operation, int]] = {}  # the first that has it, and at which bit
        self.phrases: dict[int, Operation] = {}  # by the result's newest node: the last one written

    def apply(self, dag: Dag, op: str, *operands: list[int]) -> list[int]:
        result = BUILDERS[op](dag, *operands)
        self.note(Operation(op, tuple(map(tuple, operands)), tuple(result)))
        return result

    def note(self, operation: Operation) -> None:
        newest = operation.newest_input
        if not all(operation.operands) or max(operation.result, default=0) <= newest:
            return
        if operation.op not in BUILDERS:
            self.phrases[max(operation.result) & ~1] = operation
            return
        self.by_result.setdefault(operation.result, operation)
        for index, bit in enumerate(operation.result):
            if bit > newest:
                self.by_node.setdefault(bit & ~1, (operation, index))

    def note_phrase(self, phrase: str, operands: tuple[Bits, ...], gate: int) -> None:
        """A shorter way than `note`, for one gate that is known to be newer than the operands."""
        self.phrases[gate & ~1] = Operation(phrase, operands, (gate,))

    def runs(self, word: Bits) -> Iterator[Run]:
        """Highest first."""
        for negated in (False, True):
            if whole := self.by_result.get(tuple(bit ^ negated for bit in word)):
                yield Run(whole, 0, len(word), negated)
                return
        end = len(word)
        while end:
            if (found := self.by_node.get(word[end - 1] & ~1)) is None:
                run = Run(word[end - 1] & ~1, negated=bool(word[end - 1] & 1))
            else:
                operation, top = found
                sign, length = operation.result[top] ^ word[end - 1], 1
                while (
                    length < min(end, top + 1)
                    and operation.result[top - length] ^ sign == word[end - 1 - length]
                ):
                    length += 1
                run = Run(operation, top + 1 - length, length, bool(sign))
            yield run
            end -= run.length

    def below(self, dag: Dag, root: int) -> list[Operation]:
        nodes = dag.cone([root]) if self.by_node or self.phrases else []
        found = [self.by_node[node][0] for node in nodes if node in self.by_node]
        found += [self.phrases[node] for node in nodes if node in self.phrases]
        return list({id(operation): operation for operation in found}.values())

    def carry(
        self, dag: Dag, operations: Iterable[Operation], images: Callable[[Sequence[int]], list[int]]
    ) -> None:
        """Notes operations of `dag` with their literals replaced. A quantifier among those could capture."""
        kept = [each for each in operations if not any(map(dag.quantified, literals_of(each)))]
        replaced = iter(images([bit for each in kept for bit in literals_of(each)]) if kept else ())
        for op, operands, result in kept:
            *words, outcome = (tuple(islice(replaced, len(word))) for word in (*operands, result))
            self.note(Operation(op, tuple(words), outcome))


def operations_of(terms: Terms, bits: Mapping[int, Sequence[int]]) -> list[Operation]:
    """From the bits that terms were given. Those of one bit throughout are gates already."""
    operations = []
    for term in sorted(bits):
        op, _, operands, _ = terms.nodes[term]
        if op in BUILDERS and op != EXISTS and any(terms.width(operand) > 1 for operand in operands):
            operations.append(Operation(op, tuple(tuple(bits[each]) for each in operands), tuple(bits[term])))
    return operations


def unextended(word: Bits) -> Bits:
    """Without the copies of a sign on top."""
    end = len(word)
    while end > 1 and word[end - 1] == word[end - 2] > TRUE:
        end -= 1
    return word[:end]


def literals_of(operation: Operation) -> list[int]:
    return [bit for word in (*operation.operands, operation.result) for bit in word]
