"""Exact synthesis: ∃ a circuit of two-input gates ∀ inputs ∃ the gates' values, the outputs are right.

The normal form and the symmetry breaking are those of Knuth (TAOCP 7.1.2 and 7.2.2.2): every gate is false
when all inputs are, and an output may be inverted. Signal 0 is false, then come the inputs, then the gates.
"""

import os
from collections import deque
from collections.abc import Mapping
from itertools import combinations, pairwise
from typing import NamedTuple

from circuit.dag import Dag
from circuit.errors import Unsupported
from circuit.formula import AND, FALSE, TRUE, VAR, XOR, Block, Formula, merged
from circuit.words.gates import Word, at_least, constant, fresh, less, select
from qcir.formats.aiger import Aiger, aiger_bytes, combinational
from qcir.formats.errors import escaped
from qcir.problems.specification import Labels, Specification, tabulated

# The gates that need both inputs, by their values on (a, b) = (1, 0), (0, 1) and (1, 1), lowest bit first.
OPERATIONS = {0b100: "{} & {}", 0b001: "{} & ~{}", 0b010: "~{} & {}", 0b011: "{} ^ {}", 0b111: "{} | {}"}
EXCLUSIVE_OR, LEFT = 0b011, 0b101
BASES = {"all": set(OPERATIONS), "aig": set(OPERATIONS) - {EXCLUSIVE_OR}}
DEEPEST_TREE = 16


class Gate(NamedTuple):
    operation: int
    left: int
    right: int


class Chain(NamedTuple):
    """A circuit. An output is a signal, and whether it is inverted."""

    inputs: int
    gates: list[Gate]
    outputs: list[tuple[int, bool]]

    @property
    def labels(self) -> Labels:
        return [f"x{i}" for i in range(self.inputs)], [f"y{i}" for i in range(len(self.outputs))]

    @property
    def depth(self) -> int:
        """The most gates on a path."""
        depths = [0] * (1 + self.inputs)
        for _, left, right in self.gates:
            depths.append(1 + max(depths[left], depths[right]))
        return max(depths[signal] for signal, _ in self.outputs)

    def __str__(self) -> str:
        inputs, outputs = (list(map(escaped, names)) for names in self.labels)
        stem = "g"
        while any(name.startswith(stem) and name[len(stem) :].isdigit() for name in inputs + outputs):
            stem += "_"
        names = ["0", *inputs, *(f"{stem}{i}" for i in range(len(self.gates)))]
        lines = [
            f"{stem}{i} = " + OPERATIONS[operation].format(names[left], names[right])
            for i, (operation, left, right) in enumerate(self.gates)
        ]
        for output, (signal, inverted) in zip(outputs, self.outputs, strict=True):
            lines.append(f"{output} = {'~' * inverted + names[signal] if signal else int(inverted)}")
        return "\n".join(lines)

    def build(self, dag: Dag, inputs: Word) -> list[int]:
        """The outputs' literals. On constants this evaluates the circuit."""
        signals = [FALSE, *inputs]
        for operation, left, right in self.gates:
            signals.append(apply(dag, constant(operation, 3), signals[left], signals[right]))
        return [signals[signal] ^ inverted for signal, inverted in self.outputs]

    def tables(self) -> list[int]:
        dag = Dag()
        positions = {dag.variable(): i for i in range(self.inputs)}
        return tabulated(dag, self.build(dag, list(positions)), positions, self.inputs)

    def circuit(self) -> Aiger:
        dag, (given, defined) = Dag(), self.labels
        inputs = [(name, dag.variable()) for name in given]
        outputs = self.build(dag, [literal for _, literal in inputs])
        return combinational(dag, inputs, list(zip(defined, outputs, strict=True)))

    def aiger(self, binary: bool) -> bytes:
        return aiger_bytes(self.circuit(), binary)

    def write(self, path: str | os.PathLike[str]) -> None:
        """As AIGER (.aag, .aig) or Verilog (.v). It never replaces a formula."""
        from qcir.formats.circuits import write_circuit
        from qcir.formats.overwriting import check_outputs

        check_outputs(evidence=[os.fspath(path)])
        write_circuit(self.circuit(), os.fspath(path), subscripts=True)


class NamedChain(Chain):
    """With the names of its specification."""

    names: Labels

    @property
    def labels(self) -> Labels:
        return self.names


def as_chain(dag: Dag, inputs: list[int], roots: list[int], has_xor: bool) -> Chain:
    """The roots as a chain. A value on the way is a signal, and whether it is inverted."""
    gates: dict[Gate, int] = {}
    values = {node: (signal, False) for signal, node in enumerate([FALSE, *inputs])}

    def value(literal: int) -> tuple[int, bool]:
        signal, inverted = values[literal & ~1]
        return signal, inverted ^ bool(literal & 1)

    def negated(a: tuple[int, bool]) -> tuple[int, bool]:
        return a[0], not a[1]

    def gate(a: tuple[int, bool], b: tuple[int, bool], is_xor: bool = False) -> tuple[int, bool]:
        (left, p), (right, q) = sorted([a, b])
        rows = [(x ^ p) ^ (y ^ q) if is_xor else (x ^ p) & (y ^ q) for y in (0, 1) for x in (0, 1)]
        operation = sum((row ^ rows[0]) << i for i, row in enumerate(rows[1:]))
        return gates.setdefault(Gate(operation, left, right), 1 + len(inputs) + len(gates)), bool(rows[0])

    for node in dag.cone(roots):
        kind, operands = dag.kind(node), deque(map(value, dag.inputs(node)))
        if kind == AND:
            while len(operands) > 1:
                operands.append(gate(operands.popleft(), operands.popleft()))
            values[node] = operands[0]
        elif kind == XOR and has_xor:
            values[node] = gate(operands[0], operands[1], is_xor=True)
        elif kind > VAR:
            then = gate(operands[0], negated(operands[1]) if kind == XOR else operands[1])
            values[node] = negated(gate(negated(then), negated(gate(negated(operands[0]), operands[-1]))))
    return Chain(len(inputs), list(gates), [value(root) for root in roots])


def checked(chain: Chain, specification: Specification) -> Chain:
    """The chain under the specification's names, after a check of every row."""
    if not specification.is_met_by(chain.tables()):
        raise AssertionError("the synthesised circuit does not compute the tables")
    if specification.labels is None:
        return chain
    named = NamedChain(*chain)
    named.names = specification.labels
    return named


def inversions(dag: Dag, specification: Specification) -> list[int]:
    """Whether each output is inverted: its first row, or a variable if that row does not matter."""
    pairs = enumerate(zip(specification.tables, specification.cares, strict=True))
    return [table & 1 if care & 1 else dag.variable(f"inverted{i}") for i, (table, care) in pairs]


def agrees(dag: Dag, inputs: Word, table: int, care: int, value: int, inverted: int) -> int:
    rows, flip = 1 << len(inputs), inverted & 1
    bits = zip(constant(table, rows), constant(care, rows), strict=True)
    normal, matters = select(dag, inputs, [[bit ^ flip, matters] for bit, matters in bits])
    return dag.or2(matters ^ 1, dag.xor(dag.xor(value, inverted ^ flip), normal) ^ 1)


def chosen(dag: Dag, choice: Word, signals: Word) -> int:
    return dag.or_([dag.and2(pick, signal) for pick, signal in zip(choice, signals, strict=False)])


def exactly_one(dag: Dag, choice: Word) -> int:
    return dag.and2(dag.or_(choice), at_least(dag, 2, choice) ^ 1)


def is_among(dag: Dag, operation: Word, codes: set[int]) -> int:
    return select(dag, operation, [[int(code in codes)] for code in range(8)])[0]


def picked(choice: Word, move: Mapping[int, bool]) -> int:
    return next(signal for signal, variable in enumerate(choice) if move.get(variable))


def number(word: Word, move: Mapping[int, bool]) -> int:
    return sum(move.get(bit, bit == TRUE) << i for i, bit in enumerate(word))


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
    """The formula that says: at most `size` gates compute the tables, with at most `depth` on a path."""

    def __init__(
        self, specification: Specification, size: int, basis: str = "all", depth: int | None = None
    ) -> None:
        if size < 0:
            raise Unsupported(f"the number of gates cannot be {size}")
        if depth is not None and depth < 0:
            raise Unsupported(f"the depth cannot be {depth}")
        self.specification, self.operations = specification, BASES[basis]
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
        self.inversions = inversions(dag, specification)
        circuit = list(dag.names)
        inputs, values = fresh(dag, "x", specification.inputs), fresh(dag, "value", size)
        prefix = merged([Block(True, circuit), Block(False, inputs), Block(True, values)])
        rules = [*self.well_formed(), *self.canonical(), *self.correct(inputs, values)]
        if depth is not None and depth < size:
            rules += self.shallow(depth)
        self.formula = Formula(dag, prefix, dag.and_(rules))

    def well_formed(self) -> list[int]:
        dag = self.dag
        choices = [*self.taps, *(side for slot in self.slots for side in (slot.left, slot.right))]
        rules = [exactly_one(dag, choice) for choice in choices]
        for signal, slot in enumerate(self.slots, self.first):
            rules += [dag.or2(slot.left[a] ^ 1, dag.or_(slot.right[a + 1 :])) for a in range(signal)]
            rules += [dag.or2(slot.present, tap[signal] ^ 1) for tap in self.taps]
            rules.append(is_among(dag, slot.operation, self.operations))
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

    def shallow(self, depth: int) -> list[int]:
        """`deep` says of each signal whether a path to it has more gates than the rounds so far."""
        dag = self.dag
        deep = [FALSE] * self.first + [slot.present for slot in self.slots]
        for _ in range(depth):
            deep[self.first :] = [
                dag.and2(slot.present, dag.or2(chosen(dag, slot.left, deep), chosen(dag, slot.right, deep)))
                for slot in self.slots
            ]
        return [literal ^ 1 for literal in deep]

    def correct(self, inputs: Word, values: Word) -> list[int]:
        dag, signals, rules = self.dag, [FALSE, *inputs, *values], []
        for value, slot in zip(values, self.slots, strict=True):
            left, right = chosen(dag, slot.left, signals), chosen(dag, slot.right, signals)
            rules.append(dag.xor(value, apply(dag, slot.operation, left, right)) ^ 1)
        tables, cares = self.specification.tables, self.specification.cares
        for table, care, tap, inverted in zip(tables, cares, self.taps, self.inversions, strict=True):
            rules.append(agrees(dag, inputs, table, care, chosen(dag, tap, signals), inverted))
        return rules

    def chain(self, move: Mapping[int, bool]) -> Chain:
        """The circuit that a winning move describes."""
        gates = [
            Gate(number(operation, move), picked(left, move), picked(right, move))
            for present, operation, left, right in self.slots
            if move[present]
        ]
        pairs = zip(self.taps, self.inversions, strict=True)
        outputs = [(picked(tap, move), number([inverted], move) == 1) for tap, inverted in pairs]
        return checked(Chain(self.specification.inputs, gates, outputs), self.specification)


class Trees:
    """The formula that says: a circuit of that depth computes the tables, with any number of gates.

    Gates then need not be shared, so each output is a full tree. A gate there may pass its left input on.
    """

    def __init__(self, specification: Specification, depth: int, basis: str = "all") -> None:
        if not 0 <= depth <= DEEPEST_TREE:
            raise Unsupported(f"the depth is from 0 to {DEEPEST_TREE}, not {depth}")
        self.specification, dag = specification, Dag()
        width, outputs = 1 << depth, range(len(specification.tables))
        self.leaves = [
            [fresh(dag, f"leaf{k}_{i}", 1 + specification.inputs) for i in range(width)] for k in outputs
        ]
        # Gate i of a tree reads its signals 2i and 2i + 1, of which the leaves are the first.
        self.gates = [[fresh(dag, f"operation{k}_{i}", 3) for i in range(width - 1)] for k in outputs]
        self.inversions = inversions(dag, specification)
        circuit = list(dag.names)
        inputs, rules = fresh(dag, "x", specification.inputs), []
        for k, (table, care) in enumerate(zip(specification.tables, specification.cares, strict=True)):
            rules += [exactly_one(dag, leaf) for leaf in self.leaves[k]]
            signals = [chosen(dag, leaf, [FALSE, *inputs]) for leaf in self.leaves[k]]
            for i, operation in enumerate(self.gates[k]):
                rules.append(is_among(dag, operation, BASES[basis] | {LEFT}))
                signals.append(apply(dag, operation, signals[2 * i], signals[2 * i + 1]))
            rules.append(agrees(dag, inputs, table, care, signals[-1], self.inversions[k]))
        self.formula = Formula(dag, merged([Block(True, circuit), Block(False, inputs)]), dag.and_(rules))

    def chain(self, move: Mapping[int, bool]) -> Chain:
        """The circuit that a winning move describes, without the gates that do nothing."""
        dag, roots = Dag(), []
        inputs = [dag.variable() for _ in range(self.specification.inputs)]
        for leaves, gates, inverted in zip(self.leaves, self.gates, self.inversions, strict=True):
            signals = [[FALSE, *inputs][picked(leaf, move)] for leaf in leaves]
            for i, operation in enumerate(gates):
                code = constant(number(operation, move), 3)
                signals.append(apply(dag, code, signals[2 * i], signals[2 * i + 1]))
            roots.append(signals[-1] ^ number([inverted], move))
        return checked(as_chain(dag, inputs, roots, True), self.specification)
