"""The parts of a model, by name."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, TypeAlias

from qcir.formats.aiger import Aiger, Signal, symbols_by_kind
from qcir.terms.formula import Formula
from qcir.terms.signals import Signals, Wires, as_term, as_terms, distinct, unknown_name
from qcir.terms.vectors import BitVector

Term: TypeAlias = str | Formula | BitVector
TITLES = {
    "i": "inputs", "l": "latches", "o": "outputs", "b": "bad", "c": "constraints", "j": "justice",
    "f": "fairness",
}  # fmt: skip


class Sections:
    """A `Model` without its steps in time."""

    _circuit: Aiger  # each variable of its DAG has a name of its own

    def __repr__(self) -> str:
        sizes = {TITLES[kind]: len(names) for kind, names in symbols_by_kind(self._circuit).items() if names}
        return f"Model({', '.join(f'{title}={size}' for title, size in sizes.items())})"

    def _section(self, kind: str, signals: Iterable[Signal]) -> Signals:
        listed = list(signals)
        return Signals(self._circuit.dag, kind, [name for name, _ in listed], [gate for _, gate in listed])

    @cached_property
    def inputs(self) -> Signals:
        """All inputs, the controllable ones too."""
        return self._section("i", self._circuit.inputs)

    @cached_property
    def controllable(self) -> Signals:
        """The inputs whose symbols start with `controllable_`. They can be looked up without that."""
        return self._section("controllable_", self._circuit.controls)

    @cached_property
    def latches(self) -> Signals:
        return self._section("l", (Signal(latch.name, latch.literal) for latch in self._circuit.latches))

    @cached_property
    def next(self) -> Signals:
        """For each latch, its value in the next step."""
        return self._section("l", (Signal(latch.name, latch.next) for latch in self._circuit.latches))

    @cached_property
    def outputs(self) -> Signals:
        return self._section("o", self._circuit.outputs)

    @cached_property
    def bad(self) -> Signals:
        """The safety properties, each true where it fails. If the model has none, these are its outputs."""
        return self._section("b", self._circuit.safety)

    @cached_property
    def constraints(self) -> Signals:
        """Only runs count in which these hold in every step, the last one included."""
        return self._section("c", self._circuit.constraints)

    @cached_property
    def fairness(self) -> Signals:
        """Only runs in which each of these holds again and again count against a justice property."""
        return self._section("f", self._circuit.fairness)

    @property
    def justice(self) -> dict[str, list[Formula]]:
        """Each property fails if there is an endless run in which all its formulas hold again and again."""
        names, dag = distinct("j", symbols_by_kind(self._circuit)["j"]), self._circuit.dag
        return {name: as_terms(dag, roots) for name, roots in zip(names, self._circuit.justice, strict=True)}

    @property
    def _sections(self) -> list[Signals]:
        return [self.inputs, self.latches, self.outputs, self.bad, self.constraints, self.fairness]

    def _wires(self, name: str) -> Wires:
        """A symbol comes before any other way to name a signal."""
        exact = [
            section for section in self._sections if name in section._grouped or name in section._literals
        ]
        for section in exact or self._sections:
            if name in section:
                return section._wires[name]
        raise unknown_name(str(name), (known for section in self._sections for known in section._wires))

    def __getitem__(self, name: str) -> Any:
        """A signal of any section, as a formula or a word over the inputs and latches."""
        return as_term(self._circuit.dag, self._wires(name))

    def __contains__(self, name: object) -> bool:
        return any(name in section for section in self._sections)

    __iter__ = None
