"""AIGER 1.9, ASCII and binary (Biere, Heljanko and Wieringa, 2011), to and from a DAG.

A control character in a symbol is written as `\\x0a`, and read back, so that any name fits on its line.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from circuit.dag import Dag
from circuit.formula import FALSE, TRUE
from circuit.symbols import escaped, unescaped
from qcir.formats.and_gates import GateReader, Malformed, write_gates
from qcir.formats.decoding import narrowed, unix_lines
from qcir.formats.errors import ParseError

LONGEST_SYMBOL = 5 * 4096  # bytes: the longest name, escaped, and a QAIGER level
COMMENT = re.compile(rb"\s*+c(?!\d)[ \t\r]*+\n?")  # ABC puts binary extensions right after the c
UNSEEN_INPUTS = 100_000  # a binary file need not mention its inputs: it may claim this many beyond its size
CONTROLLABLE = "controllable_"  # how SYNTCOMP marks the controller's inputs

Ports = Sequence[tuple[str | None, int]]  # names and literals
Numbering = Callable[[int], int | None]  # from a file's literal to the DAG's, if the file defines it


class Signal(NamedTuple):
    name: str | None  # from the symbol table
    literal: int  # in the DAG


class Latch(NamedTuple):
    name: str | None
    literal: int
    next: int
    reset: bool | None  # None if it may start with either value, or has a reset function
    function: int | None = None  # the literal whose value it starts with

    @property
    def start(self) -> int:
        """Its reset as AIGER gives it: a constant, a function, or its own literal if it has none."""
        if self.reset is not None:
            return int(self.reset)
        return self.literal if self.function is None else self.function

    @property
    def is_free(self) -> bool:
        """Whether it may start with either value."""
        return self.start == self.literal


def latch_with(name: str | None, literal: int, following: int, start: int) -> Latch:
    if start <= TRUE:
        return Latch(name, literal, following, start == TRUE)
    return Latch(name, literal, following, None, None if start == literal else start)


class Aiger(NamedTuple):
    """Inputs and latches are variables of the DAG, which knows their symbols as names."""

    dag: Dag
    inputs: list[Signal]
    latches: list[Latch]
    outputs: list[Signal]
    bad: list[Signal]
    constraints: list[Signal]
    justice: list[list[int]]
    fairness: list[Signal]
    comment: str
    numbers: tuple[int, ...] = ()  # the file's variable for each input, and then for each output
    justice_names: tuple[str | None, ...] = ()

    @property
    def safety(self) -> list[Signal]:
        """The bad-state properties. Before AIGER 1.9 gave them a section, they were the outputs."""
        return self.bad or self.outputs

    @property
    def controls(self) -> list[Signal]:
        return [signal for signal in self.inputs if (signal.name or "").startswith(CONTROLLABLE)]

    @property
    def variables(self) -> list[int]:
        return [signal.literal for signal in self.inputs] + [latch.literal for latch in self.latches]

    @property
    def is_stratified(self) -> bool:
        """Whether the reset functions form no cycle. With one, there may be no initial state."""
        from graphlib import CycleError, TopologicalSorter

        resets = {latch.literal: latch.function for latch in self.latches if latch.function is not None}
        dag = self.dag
        needs = {node: [edge & ~1 for edge in dag.inputs(node)] for node in dag.cone(resets.values())}
        try:
            TopologicalSorter(needs | {latch: [reset & ~1] for latch, reset in resets.items()}).prepare()
        except CycleError:
            return False
        return True

    def starts(self) -> list[int]:
        """The first state, as functions of the first inputs and of the latches that start anywhere."""
        resets = self.dag.compose({each.literal: each.start for each in self.latches if not each.is_free})
        return [resets.get(latch.literal, latch.literal) for latch in self.latches]

    @property
    def is_combinational(self) -> bool:
        """Whether it has inputs, gates and outputs, and nothing else."""
        return not (self.latches or self.bad or self.constraints or self.justice or self.fairness)

    @property
    def roots(self) -> list[int]:
        """All literals that it refers to outside its gates."""
        signals = self.outputs + self.bad + self.constraints + self.fairness
        return [
            *(signal.literal for signal in signals),
            *(literal for latch in self.latches for literal in (latch.next, latch.start)),
            *(literal for literals in self.justice for literal in literals),
        ]


class Namer:
    """Makes variables with names that the DAG does not have yet."""

    def __init__(self, dag: Dag) -> None:
        self.dag, self.taken = dag, set(dag.names.values())

    def unused(self, name: str) -> str:
        while name in self.taken:
            name += "_"
        self.taken.add(name)
        return name

    def __call__(self, name: str) -> Signal:
        name = self.unused(name)
        return Signal(name, self.dag.variable(name))


class Row(NamedTuple):
    offset: int
    numbers: list[int]


class Lines:
    """The text parts of a file. Blank lines are skipped."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.start = self.end = 0  # of the last line taken

    def take(self) -> bytes:
        """The next line; empty at the end of the file."""
        while self.end < len(self.data):
            self.start = self.end
            self.end = self.data.find(b"\n", self.start) + 1 or len(self.data)
            if self.end - self.start > LONGEST_SYMBOL:
                raise Malformed(self.start, "the line is too long")
            line = self.data[self.start : self.end].rstrip(b"\r\n")
            if line.strip():
                return line
        self.start = self.end
        return b""

    def numbers(self, line: bytes, lengths: range, expected: str) -> list[int]:
        words = line.split()
        if len(words) not in lengths or not all(word.isdigit() for word in words):
            cut = self.start == len(self.data)
            raise Malformed(self.start, f"{'the file looks cut off: ' if cut else ''}expected {expected}")
        if any(len(word) > 10 or int(word) >> 32 for word in words):
            raise Malformed(self.start, "a number is too large")
        return [int(word) for word in words]

    def rows(self, count: int, expected: str, lengths: range = range(1, 2)) -> list[Row]:
        lines = (self.numbers(self.take(), lengths, expected) for _ in range(count))
        return [Row(self.start, numbers) for numbers in lines]


def read_aiger(data: bytes, name: str) -> Aiger:
    """Raises `ParseError`, under the file's name, for anything malformed."""
    return read_numbered(data, name)[0]


def read_numbered(data: bytes, name: str) -> tuple[Aiger, Numbering]:
    if not re.match(rb"\n*aig", data):
        data = unix_lines(narrowed(data, name))
    try:
        return parse(data)
    except Malformed as fault:
        offset, cause = fault.args
        line, column = data.count(b"\n", 0, offset) + 1, offset - data.rfind(b"\n", 0, offset)
        raise ParseError(name, line, column, cause) from None


def parse(data: bytes) -> tuple[Aiger, Numbering]:
    lines, dag = Lines(data), Dag()
    binary, largest, gate_count, counts = read_header(lines)
    if binary:
        inputs = [Row(0, [2 * (i + 1)]) for i in range(counts["i"])]
        short = lines.rows(counts["l"], "a latch: NEXT [RESET]", range(1, 3))
        latches = [Row(at, [2 * (i + 1), *rest]) for i, (at, rest) in enumerate(short, len(inputs))]
    else:
        inputs = lines.rows(counts["i"], "an input's literal")
        latches = lines.rows(counts["l"], "a latch: LITERAL NEXT [RESET]", range(2, 4))
    outputs = lines.rows(counts["o"], "an output's literal")
    bad = lines.rows(counts["b"], "a bad state's literal")
    constraints = lines.rows(counts["c"], "a constraint's literal")
    sizes = lines.rows(counts["j"], "a justice property's size")
    justice = [lines.rows(size.numbers[0], "a justice property's literal") for size in sizes]
    fairness = lines.rows(counts["f"], "a fairness constraint's literal")

    gates = GateReader(dag, data, largest)
    for row in inputs + latches:
        gates.declare(row.numbers[0], row.offset)
    lines.end = gates.scan(lines.end, gate_count, binary)
    gates.build()
    symbols = read_symbols(lines, counts)

    def signals(kind: str, rows: list[Row]) -> list[Signal]:
        return [Signal(symbols.get((kind, i)), gates.image(ns[0], at)) for i, (at, ns) in enumerate(rows)]

    model = Aiger(
        dag,
        signals("i", inputs),
        [
            latch_with(*signal, *(gates.image(number, row.offset) for number in [*row.numbers, 0][1:3]))
            for signal, row in zip(signals("l", latches), latches, strict=True)
        ],
        signals("o", outputs),
        signals("b", bad),
        signals("c", constraints),
        [[gates.image(numbers[0], at) for at, numbers in rows] for rows in justice],
        signals("f", fairness),
        text(data[lines.end :]),
        tuple(row.numbers[0] >> 1 for row in inputs + outputs),
        tuple(symbols.get(("j", i)) for i in range(len(justice))),
    )
    variables: list[Signal | Latch] = [*model.inputs, *model.latches]
    dag.names.update((each.literal, each.name) for each in variables if each.name is not None)

    def image(literal: int) -> int | None:
        try:
            return None if literal >> 32 else gates.image(literal, 0)
        except Malformed:
            return None

    return model, image


def read_header(lines: Lines) -> tuple[bool, int, int, dict[str, int]]:
    """Whether the file is binary, its largest variable, its gates, and each other count by symbol letter."""
    if not re.match(rb"\n*aig\s|\s*aag\s", lines.data):
        raise Malformed(0, "not an AIGER file: it must start with 'aag' or 'aig'")
    line = lines.take().lstrip()
    numbers = lines.numbers(line[3:], range(5, 10), "a header: M I L O A [B C J F]")
    largest, gates, binary = numbers.pop(0), numbers.pop(3), line.startswith(b"aig")
    counts = dict(zip("ilobcjf", numbers + [0] * 4, strict=False))
    defined = counts["i"] + counts["l"] + gates
    if largest < defined or (binary and largest != defined):
        raise Malformed(lines.start, f"the header's M is {largest}, but I + L + A is {defined}")
    if binary and counts["i"] > len(lines.data) + UNSEEN_INPUTS:
        raise Malformed(lines.start, f"{counts['i']} inputs are too many for a file of this size")
    return binary, largest, gates, counts


def read_symbols(lines: Lines, counts: dict[str, int]) -> dict[tuple[str, int], str]:
    """Reads up to the comment."""
    symbols: dict[tuple[str, int], str] = {}
    while not (comment := COMMENT.match(lines.data, lines.end)) and (line := lines.take()):
        match = re.fullmatch(rb"[ \t]*([ilobcjf])(\d{1,10})[ \t]+(.*)", line, re.DOTALL)
        if match is None:
            raise Malformed(
                lines.start, "expected a symbol or 'c': are there more gates than the header says?"
            )
        kind, position = match[1].decode(), int(match[2])
        if kind == "o" and not counts["o"] and position < counts["b"] + counts["c"]:
            # ABC names bad states and constraints as the outputs that they are to it.
            kind, position = ("b", position) if position < counts["b"] else ("c", position - counts["b"])
        if position >= counts[kind]:
            raise Malformed(lines.start, f"there is no {kind}{position} to name")
        if (kind, position) in symbols:
            raise Malformed(lines.start, f"{kind}{position} is named twice")
        symbols[kind, position] = unescaped(text(match[3].rstrip()))
    if comment:
        lines.end = comment.end()
    return symbols


def text(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def combinational(dag: Dag, inputs: Ports, outputs: Ports, comment: str = "") -> Aiger:
    given, defined = ([Signal(*port) for port in ports] for ports in (inputs, outputs))
    return Aiger(dag, given, [], defined, [], [], [], [], comment)


def write_aiger(dag: Dag, inputs: Ports, outputs: Ports, binary: bool = False, comment: str = "") -> bytes:
    return aiger_bytes(combinational(dag, inputs, outputs, comment), binary)


def aiger_bytes(circuit: Aiger, binary: bool) -> bytes:
    """Its gates are quantifier-free, and use no variables but the inputs and latches."""
    comment = ["c", circuit.comment.removesuffix("\n")] if circuit.comment else []
    return write_numbered(circuit, binary, [])[0] + encoded(comment)


def write_numbered(circuit: Aiger, binary: bool, further: Sequence[int]) -> tuple[bytes, list[int]]:
    """The file up to its comment, with the gates of some further roots, and the file's literals for those."""
    inputs, latches, variables = circuit.inputs, circuit.latches, circuit.variables
    roots = [*circuit.roots, *further]
    gates, count, images = write_gates(circuit.dag, variables, variables + roots, binary)
    number = dict(zip(variables + roots, images, strict=True))

    sizes = [len(variables) + count, len(inputs), len(latches), len(circuit.outputs), count]
    sizes += [len(circuit.bad), len(circuit.constraints), len(circuit.justice), len(circuit.fairness)]
    while len(sizes) > 5 and not sizes[-1]:
        sizes.pop()
    head = [" ".join(["aig" if binary else "aag", *map(str, sizes)])]
    if not binary:
        head += [str(number[signal.literal]) for signal in inputs]
    for latch in latches:
        row = [latch.next] if binary else [latch.literal, latch.next]
        if latch.start != FALSE:
            row.append(latch.start)
        head.append(" ".join(str(number[literal]) for literal in row))
    head += [str(number[signal.literal]) for signal in circuit.outputs + circuit.bad + circuit.constraints]
    head += [str(len(literals)) for literals in circuit.justice]
    head += [str(number[literal]) for literals in circuit.justice for literal in literals]
    head += [str(number[signal.literal]) for signal in circuit.fairness]

    return encoded(head) + gates + symbol_table(circuit), [number[literal] for literal in further]


def symbols_by_kind(circuit: Aiger) -> dict[str, list[str | None]]:
    sections: list[Sequence[Signal | Latch]] = [circuit.inputs, circuit.latches, circuit.outputs]
    sections += [circuit.bad, circuit.constraints]
    names = {kind: [each.name for each in section] for kind, section in zip("ilobc", sections, strict=True)}
    justice = list(circuit.justice_names) or [None] * len(circuit.justice)
    return names | {"j": justice, "f": [signal.name for signal in circuit.fairness]}


def symbol_table(circuit: Aiger) -> bytes:
    kinds = symbols_by_kind(circuit).items()
    return encoded([f"{k}{i} {escaped(name)}" for k, names in kinds for i, name in enumerate(names) if name])


def encoded(lines: Sequence[str]) -> bytes:
    return "\n".join([*lines, ""]).encode(errors="backslashreplace")
