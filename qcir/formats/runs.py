"""Runs of a sequential circuit: their simulation, and AIGER's witness format for them."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from circuit.dag import Dag
from qcir.formats.aiger import Aiger
from qcir.formats.decoding import narrowed, unix_lines
from qcir.formats.errors import ParseError

PROPERTIES = re.compile(r"(?:\s*[bj][0-9]{1,9})+")


class Run:
    """Of `start`, only the latches without a reset count. The others take the values of their resets."""

    def __init__(self, circuit: Aiger, start: Sequence[bool], inputs: Sequence[Sequence[bool]]) -> None:
        self.circuit, self.inputs = circuit, [list(map(bool, row)) for row in inputs]
        self.variables, self.scratch = circuit.variables, Dag()
        first = self.inputs[0] if self.inputs else [False] * len(circuit.inputs)
        self.states = [
            self.evaluated(circuit.starts(), list(start), first)
        ]  # and one more than there are steps
        following = [latch.next for latch in circuit.latches]
        for row in self.inputs:
            self.states.append(self.evaluated(following, self.states[-1], row))

    def evaluated(self, roots: Sequence[int], state: list[bool], inputs: list[bool]) -> list[bool]:
        mapping = dict(zip(self.variables, map(int, inputs + state), strict=True))
        return list(map(bool, self.scratch.adopt(self.circuit.dag, roots, mapping)))

    def values(self, roots: Sequence[int]) -> Iterator[list[bool]]:
        """Of the roots, in each step."""
        return (
            self.evaluated(roots, state, row) for state, row in zip(self.states, self.inputs, strict=False)
        )

    @cached_property
    def allowed(self) -> int:
        """The number of steps before a constraint fails."""
        rows = self.values([signal.literal for signal in self.circuit.constraints])
        return next((step for step, row in enumerate(rows) if not all(row)), len(self.inputs))

    @cached_property
    def loop(self) -> int | None:
        """The first step whose state comes again after the last step."""
        first = self.states.index(self.states[-1])
        return first if first < len(self.inputs) else None

    def failed(self, kind: str) -> list[int]:
        """The bad-state properties (b) that fail in the last step, or those of justice (j) in the loop."""
        if not self.inputs or self.allowed < len(self.inputs):
            return []
        if kind == "b":
            roots = [signal.literal for signal in self.circuit.safety]
            return [n for n, bad in enumerate(self.evaluated(roots, self.states[-2], self.inputs[-1])) if bad]
        if self.loop is None:
            return []
        fair = [signal.literal for signal in self.circuit.fairness]
        roots = fair + [root for roots in self.circuit.justice for root in roots]
        rows = list(self.values(roots))[self.loop :]
        met = {root for row in rows for root, value in zip(roots, row, strict=True) if value}
        return [n for n, roots in enumerate(self.circuit.justice) if met.issuperset(fair + roots)]


class Witness(NamedTuple):
    properties: list[tuple[str, int]]  # b or j, and the number
    start: Sequence[bool | None]  # None for x
    inputs: Sequence[Sequence[bool]]


def write_witness(witness: Witness) -> str:
    rows = ("".join("01"[bool(bit)] for bit in row) for row in [witness.start, *witness.inputs])
    return "\n".join(["1", "".join(f"{kind}{number}" for kind, number in witness.properties), *rows, ".", ""])


def read_witnesses(data: bytes, name: str, circuit: Aiger) -> list[Witness]:
    """The traces in a file. Answers without one (0 or 2) are skipped, and an input x counts as 0."""
    text = unix_lines(narrowed(data, name)).decode("latin-1")
    numbered = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1)]
    lines, witnesses = iter([(n, line) for n, line in numbered if not line.startswith("c")]), []
    place = 1

    def take(has_text: bool) -> str:
        """Blank lines count only as the rows of a circuit without latches or inputs."""
        nonlocal place
        for place, line in lines:  # noqa: B007
            if line or not has_text:
                return line
        raise ParseError(name, place, 1, "the file looks cut off: a witness ends with a dot")

    def row(line: str, width: int, what: str) -> str:
        if len(line) != width or line.strip("01x"):
            raise ParseError(name, place, 1, f"expected 0, 1 or x for each of the model's {width} {what}")
        return line

    for place, status in lines:
        if not status:
            continue
        if status not in ("0", "1", "2"):
            raise ParseError(name, place, 1, "expected the status of a witness: 0, 1 or 2")
        if not PROPERTIES.fullmatch(listed := take(True)):
            raise ParseError(name, place, 1, "expected properties, such as b0 or j1")
        if status != "1":
            if take(True) != ".":
                raise ParseError(name, place, 1, "expected a dot")
            continue
        first = row(take(bool(circuit.latches)), len(circuit.latches), "latches")
        inputs = []
        while (line := take(bool(circuit.inputs))) != ".":
            inputs.append([bit == "1" for bit in row(line, len(circuit.inputs), "inputs")])
        properties = [(kind, int(number)) for kind, number in re.findall(r"([bj])([0-9]+)", listed)]
        witnesses.append(Witness(properties, [None if bit == "x" else bit == "1" for bit in first], inputs))
    return witnesses
