"""What exact synthesis is asked for: truth tables, from text, numbers, lists, files or circuits."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from circuit.dag import Dag
from circuit.errors import Unsupported
from circuit.formula import Formula
from qcir.formats.decoding import display_name, narrowed, read_raw, unix_lines
from qcir.formats.errors import ParseError

MOST_INPUTS = 16
Labels = tuple[list[str], list[str]]  # of the inputs and the outputs


class Specification(NamedTuple):
    """Bit r of a table is the output when the inputs spell r, with the first input as the lowest bit."""

    inputs: int
    tables: list[int]
    free: Sequence[int] = ()  # for each table, if any has some: the rows that do not matter, which are 0
    labels: Labels | None = None

    @property
    def cares(self) -> list[int]:
        return [(1 << (1 << self.inputs)) - 1 & ~rows for rows in self.free or [0] * len(self.tables)]

    def is_met_by(self, tables: list[int]) -> bool:
        return [table & care for table, care in zip(tables, self.cares, strict=True)] == self.tables


class Table(NamedTuple):
    inputs: int
    ones: int
    free: int = 0


def joined(tables: Sequence[Table]) -> Specification:
    if len({table.inputs for table in tables}) != 1:
        raise Unsupported("give one or more truth tables, all with the same number of digits")
    free = [table.free for table in tables]
    return Specification(tables[0].inputs, [table.ones for table in tables], free if any(free) else ())


def from_binary(digits: str) -> Table:
    """The last row comes first, and `-` is one that does not matter."""
    if len(digits).bit_count() != 1 or not 2 <= len(digits) <= 1 << MOST_INPUTS:
        raise Unsupported(
            f"the truth table {digits[:40]!a} has {len(digits)} rows:"
            f" 2, 4, 8, 16 ... rows stand for 1, 2, 3, 4 ... inputs, up to {MOST_INPUTS}"
        )
    ones, free = digits.replace("-", "0"), digits.replace("1", "0").replace("-", "1")
    return Table(len(digits).bit_length() - 1, int(ones, 2), int(free, 2))


def from_text(text: str, note: Callable[[str], object] = lambda _: None) -> Table:
    """Hexadecimal, or binary after 0b. What can be either, such as 0b11, is hexadecimal."""
    digits, shown = text.lower().removeprefix("0x"), ascii(text[:40])
    is_hex = re.fullmatch("[0-9a-f]+", digits)
    if re.fullmatch("0b[01-]+", text.lower()) and not (is_hex and len(digits).bit_count() == 1):
        return from_binary(text[2:])
    if not is_hex:
        raise Unsupported(f"the truth table {shown} is not hexadecimal, nor binary as in 0b1110-000")
    if len(digits).bit_count() != 1 or 4 * len(digits) > 1 << MOST_INPUTS:
        raise Unsupported(
            f"the truth table {shown} has {len(digits)} digits:"
            f" 1, 2, 4, 8 ... digits stand for 2, 3, 4, 5 ... inputs, up to {MOST_INPUTS}"
        )
    inputs = len(digits).bit_length() + 1
    if len(text) >= 4 and re.fullmatch("(0b)?[01]+", text):
        advice = "for binary, give at least four rows" if "b" in text else "for binary, put 0b before it"
        note(f"qcir: note: {shown} is read as hexadecimal, with {inputs} inputs; {advice}")
    return Table(inputs, int(digits, 16))


def from_number(number: int, inputs: int) -> Table:
    if not 1 <= inputs <= MOST_INPUTS:
        raise Unsupported(f"a truth table has from 1 to {MOST_INPUTS} inputs, not {inputs}")
    if number < 0 or number.bit_length() > 1 << inputs:
        raise Unsupported(f"a truth table of {inputs} inputs is a number from 0 to 2^{1 << inputs} - 1")
    return Table(inputs, number)


def read_tables(texts: Sequence[str], note: Callable[[str], object] = lambda _: None) -> Specification:
    return joined([from_text(text, note) for text in texts])


def read_arguments(texts: Sequence[str], note: Callable[[str], object]) -> Specification:
    """Tables, or else one file."""
    return read_specification(texts[0]) if names_file(texts) else read_tables(texts, note)


def names_file(texts: Sequence[str]) -> bool:
    if len(texts) != 1 or re.fullmatch("(0x)?[0-9a-f]*|0b[01-]+", texts[0].lower()):
        return False
    return texts[0] == "-" or os.path.exists(texts[0]) or bool(re.search("[./]", texts[0]))


def read_specification(path: str) -> Specification:
    """A .truth file, an AIGER circuit, or a formula without quantifiers."""
    from qcir.formats.aiger import read_aiger
    from qcir.formats.reading import read_bytes

    data, name = read_raw(path), display_name(path)
    text = data if data.lstrip().startswith(b"aig") else unix_lines(narrowed(data, name))
    if re.match(rb"\s*[01-]+[ \t]*(\n|$)", text):
        return read_truth(text, name)
    if not re.match(rb"\s*a[ai]g\s", text):
        return of_formulas([read_bytes(data, name).formula])
    circuit = read_aiger(data, name)
    if not circuit.is_combinational or not circuit.outputs:
        raise Unsupported(f"{name}: a specification has outputs, and no latches or properties")
    positions = {signal.literal: i for i, signal in enumerate(circuit.inputs)}
    tables = tabulated(circuit.dag, [signal.literal for signal in circuit.outputs], positions, len(positions))
    inputs = [signal.name or f"x{i}" for i, signal in enumerate(circuit.inputs)]
    outputs = [signal.name or f"y{i}" for i, signal in enumerate(circuit.outputs)]
    return Specification(len(inputs), tables, (), (inputs, outputs))


def read_truth(text: bytes, name: str) -> Specification:
    """One table a line, in binary, as in the IWLS contests."""
    tables: list[Table] = []
    for number, line in enumerate(text.decode("latin-1").split("\n"), 1):
        if not line.strip(" \t"):
            continue
        if fault := re.search(r"[^01 \t-]|(?<=[01-])[ \t]+[01-]", line):
            raise ParseError(name, number, fault.start() + 1, "a line is one truth table, of 0, 1 and -")
        try:
            tables.append(from_binary(line.strip()))
            joined([tables[0], tables[-1]])
        except Unsupported as refusal:
            raise ParseError(name, number, 1, str(refusal)) from None
    if not tables:
        raise ParseError(name, 1, 1, "there is no truth table")
    return joined(tables)


def of_formulas(formulas: Sequence[Formula]) -> Specification:
    """The inputs are their variables, in the order of the names, with numbers by value."""
    if any(f.dag.quantified(f.root) or f.variables(exists=False) for f in formulas):
        raise Unsupported("a specification has no quantifiers: `eliminate` removes them")

    def spelling(name: str) -> list[tuple[int, str]]:
        return [(len(part) * part.isdigit(), part) for part in re.split("([0-9]+)", name)]

    names = sorted({f.dag.names[v] for f in formulas for v in f.variables()}, key=spelling)
    position, tables = {name: i for i, name in enumerate(names)}, []
    for f in formulas:
        tables += tabulated(f.dag, [f.root], {v: position[f.dag.names[v]] for v in f.variables()}, len(names))
    return Specification(len(names), tables, (), (names, [f"y{i}" for i in range(len(tables))]))


def tabulated(dag: Dag, roots: list[int], positions: Mapping[int, int], inputs: int) -> list[int]:
    """The roots' truth tables. `positions` says which of the inputs each variable is."""
    from circuit.sat.sweep import Simulator

    if inputs > MOST_INPUTS:
        raise Unsupported(f"a specification has at most {MOST_INPUTS} inputs, not {inputs}")
    simulator, tables, rows = Simulator(dag, roots), [0] * len(roots), 1 << inputs
    columns = [sum(1 << row for row in range(64) if row >> i & 1) for i in range(6)]
    for first in range(0, rows, 64):
        words = {v: columns[i] if i < 6 else (first >> i & 1) * (2**64 - 1) for v, i in positions.items()}
        for k, word in enumerate(simulator.evaluate(words)):
            tables[k] |= word << first
    return [table & (1 << rows) - 1 for table in tables]
