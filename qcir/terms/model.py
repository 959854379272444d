"""Sequential circuits that users can take apart, and their copies for each step of time."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from copy import deepcopy
from functools import cached_property
from typing import Any, TypeAlias

from circuit.dag import Dag
from circuit.errors import Unsupported
from qcir.formats.aiger import Aiger, Latch, Namer, Signal, aiger_bytes, read_aiger
from qcir.terms.connectives import all_of, any_of
from qcir.terms.formula import Formula, Operand, Variables, gates, variables
from qcir.terms.netlist import Justice, Section, name_variables, with_sections, with_variables
from qcir.terms.scalars import whole
from qcir.terms.sections import Sections, Term
from qcir.terms.trace import Trace, simulated
from qcir.terms.values import Values
from qcir.terms.vectors import BitVector

Label: TypeAlias = int | str
PICKLE_VERSION = 1


class Model(Sections):
    """A sequential circuit with its properties, as in AIGER 1.9. It never changes.

    >>> from qcir import BitVector, ite, variables
    >>> [go], count = variables("go"), BitVector.named("count", 2)
    >>> model = Model([go], next={count: ite(go, count + 1, count)}, bad={"full": count == 3})
    >>> model.latches, model.bad["full"]
    (Signals(count[1:0]), count == 3)
    >>> model.simulate([{"go": True}] * 3)["count"]
    [0, 1, 2]

    The keys of `next` are the latches. One starts at 0 unless `initial` gives it a value, a formula, or None
    for any value. A section is a formula, a list of them, or a dictionary by name; a justice property is such
    a section too. The `controllable` inputs make the model a game.
    """

    def __init__(
        self,
        inputs: Variables = (),
        next: Values | None = None,
        *,
        initial: Values | None = None,
        outputs: Section = (),
        bad: Section = (),
        constraints: Section = (),
        justice: Justice = (),
        fairness: Section = (),
        controllable: Variables = (),
    ) -> None:
        circuit = with_variables(inputs, controllable, next or {}, initial or {})
        sections = {"outputs": outputs, "bad": bad, "constraints": constraints, "fairness": fairness}
        self._hold(with_sections(circuit, sections | {"justice": justice}), None)

    def _hold(self, circuit: Aiger, source: bytes | None) -> None:
        if not circuit.is_stratified:
            raise Unsupported("the reset functions of the model's latches form a cycle")
        self._circuit = circuit
        self._source = source  # the AIGER file, whose numbers evidence may refer to

    def __reduce__(self) -> tuple[Any, ...]:
        names = [self._circuit.dag.names[v] for v in self._circuit.variables]
        return restored, (PICKLE_VERSION, self._aiger(), names)

    def _aiger(self) -> bytes:
        return self._source or aiger_bytes(self._circuit, binary=False)

    def replace(self, **sections: Section | Justice) -> Model:
        """The model with other `outputs`, `bad`, `constraints`, `justice` or `fairness`.

        >>> from qcir import variables
        >>> [x] = variables("x")
        >>> Model(next={x: ~x}).replace(bad={"set": x})
        Model(latches=1, bad=1)
        """
        for name in sections.keys() - {"outputs", "bad", "constraints", "justice", "fairness"}:
            raise TypeError(f"unexpected keyword argument {name!r}")
        circuit = self._circuit._replace(dag=deepcopy(self._circuit.dag), comment="")
        return holding(with_sections(circuit, sections))

    def with_plain_resets(self) -> Model:
        """The same runs without reset functions: these become a constraint, under a latch for the first step.

        Then `start().state` holds only constants and variables, and does not depend on the inputs.
        """
        circuit = self._circuit
        computed = [latch for latch in circuit.latches if latch.function is not None]
        if not computed:
            return self
        dag = deepcopy(circuit.dag)
        first = Namer(dag)("first")
        agree = dag.and_([dag.xor(latch.literal, latch.start) ^ 1 for latch in computed])
        latches = [*(latch._replace(function=None) for latch in circuit.latches), Latch(*first, 0, True)]
        constraints = [*circuit.constraints, Signal(None, dag.or2(first.literal ^ 1, agree))]
        return holding(circuit._replace(dag=dag, latches=latches, constraints=constraints))

    def step(self, label: Label, state: Iterable[Operand] | None = None) -> Step:
        """A copy of the circuit over the variables `NAME@label`. A given state takes the latches' place."""
        names = self._circuit.dag.names
        own = (
            [each.literal for each in self._circuit.inputs] if state is not None else self._circuit.variables
        )
        made, count = variables(f"{names[v]}@{label}" for v in own), len(self._circuit.inputs)
        latches = made[count:] if state is None else list(state)
        if len(latches) != len(self._circuit.latches):
            raise ValueError(
                f"a state of this model has {len(self._circuit.latches)} bits, not {len(latches)}"
            )
        return Step(self, made[:count], latches, [*made[count:], *made[:count]])

    def start(self, label: Label = 0) -> Step:
        """A step in an initial state. Of the latches, only those that may start anywhere are variables."""
        step, latches = self.step(label), self._circuit.latches
        state = step._copies(self._circuit.starts())
        free = [bit for bit, latch in zip(state, latches, strict=True) if latch.is_free]
        return Step(self, step.inputs, state, [*free, *step.inputs])

    def unroll(self, last: int, prefix: str = "") -> list[Step]:
        """Steps 0 to `last` of a run from the start. Each state is a function of what was chosen before."""
        steps = [self.start(f"{prefix}0")]
        for number in range(1, whole(last, "the last step") + 1):
            steps.append(self.step(f"{prefix}{number}", steps[-1].next))
        return steps

    def at(self, signal: Term, step: Label) -> Any:
        """A signal by name, or a formula or word over the inputs and latches, in that step.

        >>> from qcir import variables
        >>> x, y = variables("x y")
        >>> model = Model([x], next={y: x & y}, initial={y: True})
        >>> model.at("y", 3), model.at(x | y, "last"), model.initial(), model.transition(0)
        (y@3, x@last | y@last, y@0, ~((x@0 & y@0) ^ y@1))
        """
        return self.step(step)[signal]

    def initial(self, step: Label = 0) -> Formula:
        """That the latches are in an initial state in that step."""
        return self.step(step).initial

    def transition(self, step: Label, to: Label | None = None) -> Formula:
        """That the constraints hold in the step, and it leads to the state of the next one, or of `to`."""
        now = self.step(step)
        to = whole(step, "without `to`, the step") + 1 if to is None else to
        return now.allowed & (now.next == self.step(to).state)

    def simulate(self, inputs: Iterable[Values], start: Values | None = None) -> Trace:
        """The run under these inputs, one mapping for each step. `start` is for latches that have no reset.

        Keys are names, variables or words. What is left out is 0. Constraints are shown, and not enforced.
        """
        return simulated(self, inputs, start or {})

    def trace(self, move: Values, last: int) -> Trace:
        """The run of steps 0 to `last` that a solver's move spells in the variables `NAME@step`."""
        if move is None:
            raise TypeError("expected a move, not None: a result has a witness only if the formula is true")
        circuit, names = self._circuit, self._circuit.dag.names

        def row(signals: Iterable[Any], step: int) -> list[bool]:
            return [bool(move.get(f"{names[each.literal]}@{step}")) for each in signals]

        return Trace(self, row(circuit.latches, 0), [row(circuit.inputs, k) for k in range(last + 1)])

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes ASCII or binary AIGER, or Verilog, by the ending: .aag, .aig or .v."""
        from qcir.formats.circuits import write_circuit

        write_circuit(self._circuit, os.fspath(path))


class Step:
    """One copy of a model's circuit. `step[signal]` is a name, a formula or a word of the model in it."""

    def __init__(
        self, model: Model, inputs: Iterable[Operand], state: Iterable[Operand], own: Sequence[Formula]
    ) -> None:
        """Not for users: steps come from `Model.step`, `start` and `unroll`."""
        self._model = model
        self.inputs, self.state = BitVector(inputs), BitVector(state)
        self.variables = list(own)  # those that this step brings in

    def _copies(self, roots: Sequence[int]) -> list[Formula]:
        circuit = self._model._circuit

        def copy(dag: Dag, inputs: list[int], state: list[int]) -> list[int]:
            return dag.adopt(circuit.dag, roots, dict(zip(circuit.variables, inputs + state, strict=True)))

        return gates(copy, self.inputs, self.state)

    @cached_property
    def next(self) -> BitVector:
        """The state after this step."""
        return BitVector(self._copies([latch.next for latch in self._model._circuit.latches]))

    @cached_property
    def allowed(self) -> Formula:
        """That all constraints hold."""
        return all_of(self._copies([signal.literal for signal in self._model._circuit.constraints]))

    @cached_property
    def bad(self) -> Formula:
        """That some safety property fails."""
        return any_of(self._copies([signal.literal for signal in self._model._circuit.safety]))

    @cached_property
    def initial(self) -> Formula:
        """That the state is an initial one."""
        latches = self._model._circuit.latches
        starts = self._copies([latch.start for latch in latches])
        return all_of(~(bit ^ start) for bit, start in zip(self.state, starts, strict=True))

    @cached_property
    def _by_name(self) -> dict[str, Formula]:
        circuit = self._model._circuit
        names = [circuit.dag.names[v] for v in circuit.variables]
        return dict(zip(names, [*self.inputs, *self.state], strict=True))

    def __getitem__(self, signal: Term) -> Any:
        if isinstance(signal, BitVector):
            return BitVector(self[bit] for bit in signal)
        if isinstance(signal, Formula):
            names = [v.name for v in signal.free_variables if v.name in self._by_name]
            return signal.substitute({name: self._by_name[name] for name in names})
        wires = self._model._wires(signal)
        return self._copies([wires])[0] if isinstance(wires, int) else BitVector(self._copies(wires))

    __iter__ = None


def holding(circuit: Aiger, source: bytes | None = None) -> Model:
    """The model of a circuit whose variables have their names."""
    model = Model.__new__(Model)
    model._hold(circuit, source)
    return model


def model_of(circuit: Aiger, source: bytes | None = None) -> Model:
    """The model of a circuit as a reader gives it. Its variables are named after their symbols."""
    name_variables(circuit)
    return holding(circuit, source)


def restored(version: int, data: bytes, names: list[str]) -> Model:
    if version > PICKLE_VERSION:
        raise Unsupported("this model was stored by a later release of qcir")
    circuit = read_aiger(data, "model")
    circuit.dag.names.update(zip(circuit.variables, names, strict=True))
    return holding(circuit, data)
