"""Exact synthesis: ∃ a circuit of two-input gates ∀ inputs ∃ the gates' values, the outputs are right.

The normal form and the symmetry breaking are those of Knuth (TAOCP 7.1.2 and 7.2.2.2): every gate is false
when all inputs are, and an output may be inverted. Signal 0 is false, then come the inputs, then the gates.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import combinations, count, pairwise
from typing import NamedTuple

from circuit.dag import Dag
from circuit.errors import Unsupported
from circuit.formula import FALSE, Block, Formula, merged
from circuit.words.gates import Word, at_least, constant, fresh, less, select
from qcir.formats.aiger import write_aiger

MOST_INPUTS = 16
# The gates that need both inputs, by their values on (a, b) = (1, 0), (0, 1) and (1, 1), lowest bit first.
OPERATIONS = {0b100: "{} & {}", 0b001: "{} & ~{}", 0b010: "~{} & {}", 0b011: "{} ^ {}", 0b111: "{} | {}"}


class Specification(NamedTuple):
    """Bit r of a table is the output when the inputs spell r, with x0 as the lowest bit."""

    inputs: int
    tables: list[int]


def read_tables(texts: Sequence[str]) -> Specification:
    digits = [text.lower().removeprefix("0x") for text in texts]
    for text, table in zip(texts, digits, strict=True):
        shown = ascii(text[:40])
        if not re.fullmatch("[0-9a-f]+", table):
            raise Unsupported(f"the truth table {shown} is not hexadecimal")
        if len(table).bit_count() != 1 or 4 * len(table) > 1 << MOST_INPUTS:
            raise Unsupported(
                f"the truth table {shown} has {len(table)} digits:"
                f" 1, 2, 4, 8 ... digits stand for 2, 3, 4, 5 ... inputs, up to {MOST_INPUTS}"
            )
    if len({len(table) for table in digits}) != 1:
        raise Unsupported("give one or more truth tables, all with the same number of digits")
    return Specification(len(digits[0]).bit_length() + 1, [int(table, 16) for table in digits])


class Gate(NamedTuple):
    operation: int
    left: int
    right: int


class Chain(NamedTuple):
    """A circuit. An output is a signal, and whether it is inverted."""

    inputs: int
    gates: list[Gate]
    outputs: list[tuple[int, bool]]

    def __str__(self) -> str:
        names = ["0", *(f"x{i}" for i in range(self.inputs)), *(f"g{i}" for i in range(len(self.gates)))]
        lines = [
            f"g{i} = " + OPERATIONS[operation].format(names[left], names[right])
            for i, (operation, left, right) in enumerate(self.gates)
        ]
        lines += [f"y{i} = {'~' * inverted}{names[s]}" for i, (s, inverted) in enumerate(self.outputs)]
        return "\n".join(lines).replace("~0", "1")

    def build(self, dag: Dag, inputs: Word) -> list[int]:
        """The outputs' literals. On constants this evaluates the circuit."""
        signals = [FALSE, *inputs]
        for operation, left, right in self.gates:
            signals.append(apply(dag, constant(operation, 3), signals[left], signals[right]))
        return [signals[signal] ^ inverted for signal, inverted in self.outputs]

    def tables(self) -> list[int]:
        dag = Dag()
        rows = [self.build(dag, constant(row, self.inputs)) for row in range(1 << self.inputs)]
        return [sum(bit << row for row, bit in enumerate(column)) for column in zip(*rows, strict=True)]

    def aiger(self, binary: bool) -> bytes:
        dag = Dag()
        inputs = [(f"x{i}", dag.variable()) for i in range(self.inputs)]
        outputs = self.build(dag, [literal for _, literal in inputs])
        return write_aiger(dag, inputs, [(f"y{i}", literal) for i, literal in enumerate(outputs)], binary)


def apply(dag: Dag, operation: Word, a: int, b: int) -> int:
    return dag.ite(a, dag.ite(b, operation[2], operation[0]), dag.and2(b, operation[1]))


class Slot(NamedTuple):
    """The variables that describe a gate. `left` and `right` have one for each earlier signal."""

    present: int
    operation: list[int]
    left: list[int]
    right: list[int]

    def reads(self, dag: Dag, signal: int) -> int:
        return dag.and2(self.present, dag.or2(self.left[signal], self.right[signal]))


class Synthesis:
    """The formula that says: at most `size` gates compute the tables."""

    def __init__(self, specification: Specification, size: int) -> None:
        if size < 0:
            raise Unsupported(f"the number of gates cannot be {size}")
        self.specification = specification
        self.dag = dag = Dag()
        self.first = first = 1 + specification.inputs  # the first gate's signal

        def sources(name: str, signals: int) -> list[int]:
            return [FALSE] + [dag.variable(f"{name}_{signal}") for signal in range(1, signals)]

        self.slots = [
            Slot(
                dag.variable(f"present{i}"),
                fresh(dag, f"operation{i}", 3),
                sources(f"left{i}", first + i),
                sources(f"right{i}", first + i),
            )
            for i in range(size)
        ]
        self.taps = [fresh(dag, f"output{i}", first + size) for i in range(len(specification.tables))]
        circuit = list(dag.names)
        inputs, values = fresh(dag, "x", specification.inputs), fresh(dag, "value", size)
        prefix = merged([Block(True, circuit), Block(False, inputs), Block(True, values)])
        root = dag.and_([*self.well_formed(), *self.canonical(), *self.correct(inputs, values)])
        self.formula = Formula(dag, prefix, root)

    def well_formed(self) -> list[int]:
        dag = self.dag
        choices = [*self.taps, *(side for slot in self.slots for side in (slot.left, slot.right))]
        rules = [dag.and2(dag.or_(choice), at_least(dag, 2, choice) ^ 1) for choice in choices]
        for signal, slot in enumerate(self.slots, self.first):
            rules += [dag.or2(slot.left[a] ^ 1, dag.or_(slot.right[a + 1 :])) for a in range(signal)]
            rules += [dag.or2(slot.present, tap[signal] ^ 1) for tap in self.taps]
            is_operation = [[int(code in OPERATIONS)] for code in range(8)]
            rules += select(dag, slot.operation, is_operation)
        return rules + [dag.or2(early.present, late.present ^ 1) for early, late in pairwise(self.slots)]

    def canonical(self) -> list[int]:
        """Some smallest circuit obeys all of these."""
        dag, rules = self.dag, []
        for i, slot in enumerate(self.slots):
            # Every gate is used.
            uses = [later.reads(dag, self.first + i) for later in self.slots[i + 1 :]]
            rules.append(dag.or_([slot.present ^ 1, *uses, *(tap[self.first + i] for tap in self.taps)]))
        for (i, early), (_, late) in combinations(enumerate(self.slots), 2):
            # No gate combines another with one of that one's own inputs.
            again = [dag.and2(early.reads(dag, s), late.left[s]) for s in range(self.first + i)]
            rules.append(dag.and_([late.present, late.right[self.first + i], dag.or_(again)]) ^ 1)
        for early, late in pairwise(self.slots):
            # Gates are sorted by right input, then left input, then operation.
            before = [*early.operation, *early.left, FALSE, *early.right, FALSE]
            after = [*late.operation, *late.left, *late.right]
            rules.append(dag.or2(late.present ^ 1, less(dag, before, after)))
        return rules

    def correct(self, inputs: Word, values: Word) -> list[int]:
        dag, signals = self.dag, [FALSE, *inputs, *values]

        def chosen(choice: Word) -> int:
            return dag.or_([dag.and2(pick, signal) for pick, signal in zip(choice, signals, strict=False)])

        rules = [
            dag.xor(value, apply(dag, slot.operation, chosen(slot.left), chosen(slot.right))) ^ 1
            for value, slot in zip(values, self.slots, strict=True)
        ]
        for table, tap in zip(self.specification.tables, self.taps, strict=True):
            [normal] = select(dag, inputs, [[bit ^ table & 1] for bit in constant(table, 1 << len(inputs))])
            rules.append(dag.xor(chosen(tap), normal) ^ 1)
        return rules

    def chain(self, move: Mapping[int, bool]) -> Chain:
        """The circuit that a winning move describes, checked on every row of the tables."""

        def picked(choice: Word) -> int:
            return next(signal for signal, variable in enumerate(choice) if move.get(variable))

        gates = [
            Gate(sum(move[v] << i for i, v in enumerate(operation)), picked(left), picked(right))
            for present, operation, left, right in self.slots
            if move[present]
        ]
        inputs, tables = self.specification
        outputs = [(picked(tap), table & 1 == 1) for tap, table in zip(self.taps, tables, strict=True)]
        chain = Chain(inputs, gates, outputs)
        if chain.tables() != tables:
            raise AssertionError("the synthesised circuit does not compute the tables")
        return chain


def smallest(specification: Specification, win: Callable[[Formula, int], Mapping[int, bool] | None]) -> Chain:
    """Tries each size in turn. `win` gets the formula and its size, and gives a winning move or None."""
    attempts = (Synthesis(specification, size) for size in count())
    return next(
        each.chain(move) for each in attempts if (move := win(each.formula, len(each.slots))) is not None
    )
