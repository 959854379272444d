"""A combinational circuit as functions that can be evaluated, composed and written."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from itertools import count, takewhile
from typing import Any

from circuit.errors import Unsupported, suggestion
from qcir.api.certificate import Functions
from qcir.api.files import Path
from qcir.formats.aiger import Aiger, aiger_bytes, combinational, read_aiger
from qcir.formats.circuits import and_count, write_circuit
from qcir.formats.decoding import display_name, read_raw
from qcir.formats.overwriting import check_outputs
from qcir.terms.assignment import Assignment
from qcir.terms.formula import Formula, Operand, Variables, as_formula, flattened, gates, name_of, variables
from qcir.terms.signals import as_terms, distinct
from qcir.terms.store import LOCK, Store
from qcir.terms.values import Values, bitwise, is_number
from qcir.terms.vectors import BitVector

VERSION = 1  # of its pickle


class Ports(Functions):
    """The bits `a[0]`, `a[1]`, … or `a_0`, `a_1`, … can also be looked up as the word `a`."""

    def __missing__(self, key: object) -> Any:
        if is_number(key):
            return self[str(key)]
        if not isinstance(key, str):
            return super().__missing__(key)
        for pattern in ("{}[{}]", "{}_{}"):
            if bits := list(takewhile(self.__contains__, (pattern.format(key, i) for i in count()))):
                return BitVector(self[bit] for bit in bits)
        raise KeyError(f"there is no {key!r} here{suggestion(key, self)}")

    def __getitem__(self, key: str | int | Formula | BitVector) -> Any:
        return super().__getitem__(key)  # type: ignore[index]


class Circuit(Ports):
    """A dictionary from the names of the outputs to formulas over the `inputs`. Words can be looked up too.

    >>> from qcir import BitVector, solve
    >>> a, b = BitVector.named("a", 4), BitVector.named("b", 4)
    >>> adder = Circuit({"sum": a + b})
    >>> adder({a: 3, b: 4})["sum"]
    7
    >>> solve(adder.substitute({"b": adder["sum"]})["sum"] != 2 * a + b).value
    False
    """

    def __init__(self, outputs: Mapping[Any, Operand | BitVector], inputs: Variables = ()) -> None:
        """A key is a name, a variable or a word of variables. `inputs` come first, even if unused."""
        for key, value in outputs.items():
            if isinstance(key, str) and isinstance(value, BitVector):
                self.update((f"{key}[{i}]", bit) for i, bit in enumerate(value))
            else:
                self.update((name_of(bit), as_formula(gate)) for bit, gate in bitwise({key: value}))
        names = dict.fromkeys([*map(name_of, flattened(inputs)), *support_of(self.values())])
        self.inputs = Ports(zip(names, variables(list(names)), strict=True))

    def __call__(self, values: Values) -> Assignment:
        """The outputs, for values of the inputs: by name, variable or word.

        >>> from qcir import variables
        >>> x, y = variables("x y")
        >>> Circuit({"both": x & y, "one": x ^ y})({"x": True, y: False})
        {'both': False, 'one': True}
        """
        rest = self.substitute(values)
        if missing := support_of(rest.values()):
            raise ValueError(f"the circuit needs a value for {', '.join(missing[:5])}")
        return Assignment({name: gate._literal == 1 for name, gate in rest.items()})

    def substitute(self, replacements: Values) -> Circuit:
        """The circuit with formulas, words or numbers in place of some inputs, all at once.

        >>> from qcir import variables
        >>> x, y, z = variables("x y z")
        >>> Circuit({"both": x & y}).substitute({x: ~z, y: True})["both"]
        ~z
        """
        spelt = {self.inputs[k] if isinstance(k, str) else k: value for k, value in replacements.items()}
        images = {name_of(variable): as_formula(image) for variable, image in bitwise(spelt)}
        if any(image._store.dag.quantified(image._literal) for image in images.values()):
            raise Unsupported("a circuit has no quantifiers: call qcir.eliminate first")
        results = gates(
            lambda dag, roots, old, new: dag.substitute(roots, dict(zip(old, new, strict=True))),
            self.values(),
            variables(list(images)),
            images.values(),
        )
        return Circuit(dict(zip(self, results, strict=True)), [v for v in self.inputs if v not in images])

    @property
    def gates(self) -> int:
        """How many AND gates it takes in AIGER.

        >>> from qcir import variables
        >>> x, y = variables("x y")
        >>> Circuit({"one": x ^ y}).gates
        3
        """
        return and_count(self._aiger())

    def write(self, path: Path) -> None:
        """As AIGER (.aag, .aig) or Verilog (.v), with words as buses. It never replaces a formula.

        >>> from qcir import BitVector
        >>> Circuit({"next": BitVector.named("a", 4) + 1}).write("increment.aag")
        >>> load_circuit("increment.aag")({"a": 15})["next"]
        0
        """
        check_outputs(evidence=[os.fspath(path)])
        write_circuit(self._aiger(), os.fspath(path), subscripts=True)

    _comment = ""  # tells `qcir check` what the file is

    def _aiger(self) -> Aiger:
        """In a DAG of its own."""
        own, names = Store(), dict.fromkeys([*self.inputs, *support_of(self.values())])
        inputs, together = (
            [(name, own.variable(name)) for name in names],
            gates(lambda _, roots: roots, self.values()),
        )
        with LOCK:
            dag = together[0]._store.dag if together else own.dag
            literals = [gate._literal for gate in together]
            roots = own.dag.adopt(
                dag, literals, {v: own.variable(dag.names[v]) for v in dag.support(literals)}
            )
        return combinational(own.dag, inputs, list(zip(self, roots, strict=True)), self._comment)

    def __reduce__(self) -> tuple[Callable[[int, bytes], Circuit], tuple[int, bytes]]:
        return restored, (VERSION, aiger_bytes(self._aiger(), True))

    def __repr__(self) -> str:
        return f"<circuit from {len(self.inputs)} to {len(self)} bits>"


def support_of(formulas: Iterable[Formula]) -> list[str]:
    if not (together := gates(lambda _, roots: roots, formulas)):
        return []
    with LOCK:
        dag, roots = together[0]._store.dag, [formula._literal for formula in together]
        if any(map(dag.quantified, roots)):
            raise Unsupported("a circuit has no quantifiers: call qcir.eliminate first")
        return [dag.names[v] for v in sorted(dag.support(roots))]


def circuit_of(model: Aiger) -> Circuit:
    inputs = distinct("i", [signal.name for signal in model.inputs])
    outputs = distinct("o", [signal.name for signal in model.outputs])
    model.dag.names.update(zip((signal.literal for signal in model.inputs), inputs, strict=True))
    formulas = as_terms(model.dag, [signal.literal for signal in model.outputs])
    circuit = Circuit(dict(zip(outputs, formulas, strict=True)), inputs)
    circuit._comment = model.comment if model.comment.startswith("qcir-skolem") else ""
    return circuit


def restored(version: int, data: bytes) -> Circuit:
    if version != VERSION:
        raise Unsupported(
            f"this circuit was stored in version {version}, and this qcir reads version {VERSION}"
        )
    return circuit_of(read_aiger(data, "circuit"))


def load_circuit(path: Path) -> Circuit:
    """Reads combinational AIGER. A port with no name, or with one that is taken, is called `i3` or `o3`.

    >>> import pathlib
    >>> _ = pathlib.Path("nand.aag").write_text("aag 3 2 0 1 1\\n2\\n4\\n7\\n6 2 4\\ni0 a\\ni1 b\\n")
    >>> load_circuit("nand.aag")["o0"]
    ~a | ~b
    """
    name = display_name(os.fspath(path))
    model = read_aiger(read_raw(os.fspath(path)), name)
    if not model.is_combinational:
        raise Unsupported(f"{name} has latches or properties: qcir.load_model reads those")
    return circuit_of(model)
