"""A run of a model, as a table by name and step."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from circuit.errors import Unsupported
from qcir.formats.aiger import symbols_by_kind
from qcir.formats.output import replacing
from qcir.formats.runs import Run, Witness, write_witness
from qcir.terms.formula import Formula
from qcir.terms.netlist import taken_in
from qcir.terms.sections import Sections, Term
from qcir.terms.signals import Wires, distinct
from qcir.terms.values import Values, by_name
from qcir.terms.vectors import BitVector


class Trace:
    """`trace[signal]` lists the values of a name, a formula or a word of the model, one for each step.

    >>> from qcir import BitVector, Model, variables
    >>> [go], count = variables("go"), BitVector.named("count", 2)
    >>> model = Model([go], next={count: count + go}, bad={"two": count == 2})
    >>> trace = model.simulate([{go: 1}, {go: 0}, {go: 1}, {}])
    >>> trace["count"], trace[go & (count == 1)], trace.failed
    ([0, 1, 1, 2], [False, False, True, False], ['two'])
    >>> print(trace)
    step   0 1 2 3
    go     1 0 1 0
    count  0 1 1 2
    two    0 0 0 1
    """

    def __init__(
        self,
        model: Sections,
        start: Sequence[bool],
        inputs: Sequence[Sequence[bool]],
        claim: tuple[str, Sequence[int]] | None = None,
    ) -> None:
        """Not for users. The claim has the kind and the numbers of the properties that were asked about."""
        self.model = model
        self._run = Run(model._circuit, start, inputs)
        self._claim = claim or ("b", range(len(model._circuit.safety)))

    def __reduce__(self) -> tuple[Any, ...]:
        kind, numbers = self._claim
        return Trace, (self.model, self._run.states[0], self._run.inputs, (kind, list(numbers)))

    def __len__(self) -> int:
        """The number of steps."""
        return len(self._run.inputs)

    __iter__ = None

    def __getitem__(self, signal: Term) -> list[Any]:
        if isinstance(signal, Formula | BitVector):
            bits = taken_in(
                self.model._circuit.dag, [signal] if isinstance(signal, Formula) else list(signal)
            )
            return self._columns([bits[0] if isinstance(signal, Formula) else bits])[0]
        if not isinstance(signal, str):
            raise TypeError("a trace is indexed by signal and then by step, as in trace['count'][3]")
        return self._columns([self.model._wires(signal)])[0]

    def _columns(self, signals: Sequence[Wires]) -> list[list[Any]]:
        roots = [bit for wires in signals for bit in ([wires] if isinstance(wires, int) else wires)]
        columns: list[list[Any]] = [[] for _ in signals]
        for row in self._run.values(roots):
            bits = iter(row)
            for column, wires in zip(columns, signals, strict=True):
                is_bit = isinstance(wires, int)
                column.append(next(bits) if is_bit else sum(next(bits) << i for i in range(width_of(wires))))
        return columns

    @cached_property
    def _signals(self) -> dict[str, Wires]:
        """A name that two sections have is listed once, or else with the later section's letter."""
        signals: dict[str, Wires] = {}
        for section in self.model._sections:
            if section is self.model.bad and not self.model._circuit.bad:
                continue
            for name, wires in section._grouped.items():
                while signals.setdefault(name, wires) != wires:
                    name = f"{section._kind}:{name}"
        return signals

    @cached_property
    def table(self) -> dict[str, list[Any]]:
        """The inputs, latches, outputs, properties and constraints, with words in the place of their bits."""
        return dict(zip(self._signals, self._columns(list(self._signals.values())), strict=True))

    @cached_property
    def _failed(self) -> list[int]:
        kind, numbers = self._claim
        return [number for number in self._run.failed(kind) if number in numbers]

    @property
    def failed(self) -> list[str]:
        """The properties that fail in the last step or, for justice, in the loop."""
        kind, circuit = self._claim[0], self.model._circuit
        names = list(self.model.bad) if kind == "b" else distinct("j", symbols_by_kind(circuit)["j"])
        return [names[number] for number in self._failed]

    @property
    def loop(self) -> int | None:
        """For a justice property, the step that comes again after the last one."""
        return self._run.loop if self._claim[0] == "j" else None

    def witness(self) -> str:
        """In AIGER's witness format."""
        if not self._failed:
            raise Unsupported("no property fails at the end of this trace, so it is no witness")
        properties = [(self._claim[0], number) for number in self._failed]
        return write_witness(Witness(properties, self._run.states[0], self._run.inputs))

    def vcd(self) -> str:
        """As a waveform, in the value change dump format."""
        from qcir.formats.vcd import write_vcd

        widths = {name: width_of(wires) for name, wires in self._signals.items()}
        return write_vcd(self.table, widths, len(self), self.loop)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes a waveform if the name ends with .vcd, and otherwise the witness."""
        text = self.vcd() if os.fspath(path).lower().endswith(".vcd") else self.witness()
        with replacing(os.fspath(path)) as stream:
            stream.write(text.encode())

    def __str__(self) -> str:
        from qcir.formats.errors import escaped

        rows = [("step", list(range(len(self)))), *((escaped(n), v) for n, v in self.table.items())]
        cells = [[f"{value:#x}" if value >> 64 else f"{value:d}" for value in values] for _, values in rows]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        margin = max(len(name) for name, _ in rows) + 1
        lines = [
            " ".join([name.ljust(margin), *map(str.rjust, row, widths)]).rstrip()
            for (name, _), row in zip(rows, cells, strict=True)
        ]
        return "\n".join(lines + [f"then again from step {self.loop}"] * (self.loop is not None))

    def __repr__(self) -> str:
        return f"Trace(steps={len(self)}, failed={self.failed})"


def width_of(wires: Wires) -> int:
    return 1 if isinstance(wires, int) else len(wires)


def simulated(model: Sections, inputs: Iterable[Values], start: Values) -> Trace:
    circuit = model._circuit
    names = circuit.dag.names

    def row(values: Values, variables: list[int], what: str) -> list[bool]:
        given = by_name({model[key] if isinstance(key, str) else key: value for key, value in values.items()})
        for name in given.keys() - {names[v] for v in variables}:
            raise Unsupported(f"{name} is not {what}")
        return [given.get(names[v], False) for v in variables]

    free = [latch.literal for latch in circuit.latches if latch.is_free]
    chosen = dict(zip(free, row(start, free, "a latch without a reset"), strict=True))
    rows = [row(values, [signal.literal for signal in circuit.inputs], "an input") for values in inputs]
    return Trace(model, [chosen.get(latch.literal, False) for latch in circuit.latches], rows)
