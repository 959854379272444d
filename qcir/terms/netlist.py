"""From the formulas and words that a user hands to `Model`, to the circuit inside it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from circuit.dag import Dag
from circuit.errors import Unsupported
from qcir.formats.aiger import CONTROLLABLE, Aiger, Signal, latch_with
from qcir.formats.qcir_writer import UNWRITABLE
from qcir.terms.formula import Formula, Operand, Variables, as_formula, gates, is_operand, name_of
from qcir.terms.signals import distinct
from qcir.terms.values import Values, bitwise
from qcir.terms.vectors import BitVector

# One formula, some formulas, or formulas and words by name.
Section: TypeAlias = "Operand | Iterable[Operand] | Mapping[str, Operand | BitVector]"
Justice: TypeAlias = "Iterable[Section] | Mapping[str, Section]"


def name_variables(circuit: Aiger) -> None:
    """Gives each input and latch a name of its own, which a QCIR file can hold."""
    taken = set[str]()
    sections = ("i", circuit.inputs), ("l", circuit.latches)
    for kind, section in sections:
        symbols = [each.name and UNWRITABLE.sub("_", each.name) for each in section]
        circuit.dag.names.update(
            zip([e.literal for e in section], distinct(kind, symbols, taken), strict=True)
        )


def declared(listed: Variables) -> list[tuple[str, str]]:
    """The name and the symbol of each variable. The bits of the word `count` get `count[0]`, `count[1]`, …"""
    if isinstance(listed, BitVector):
        names = [bit.name for bit in listed]
        stem = names[0].removesuffix("_0") if names else ""
        is_word = names == [f"{stem}_{i}" for i in range(len(names))]
        return [(name, f"{stem}[{i}]" if is_word else name) for i, name in enumerate(names)]
    if isinstance(listed, str | Formula) or not isinstance(listed, Iterable):
        return [(name_of(listed), name_of(listed))]
    return [variable for part in listed for variable in declared(part)]


def with_variables(inputs: Variables, controllable: Variables, following: Values, initial: Values) -> Aiger:
    """A circuit with these inputs and latches, and no other section."""
    dag, literals = Dag(), dict[str, int]()

    def signals(listed: Variables, prefix: str = "") -> list[Signal]:
        made = []
        for name, symbol in declared(listed.replace(",", " ").split() if isinstance(listed, str) else listed):
            if name in literals:
                raise Unsupported(f"{name} is declared twice among the inputs and latches")
            literals[name] = dag.variable(name)
            made.append(Signal(prefix + symbol.removeprefix(prefix), literals[name]))
        return made

    own_inputs = signals(inputs) + signals(controllable, CONTROLLABLE)
    state = signals(list(following))
    circuit = Aiger(dag, own_inputs, [], [], [], [], [], [], "")
    functions = taken_in(dag, [function for _, function in bitwise(following)])
    free = [key for key, value in initial.items() if value is None]
    given = list(bitwise({key: value for key, value in initial.items() if value is not None}))
    starts = {name: literals.get(name, 0) for name, _ in declared(free)}
    starts |= zip(
        [name_of(bit) for bit, _ in given], taken_in(dag, [value for _, value in given]), strict=True
    )
    for name in starts.keys() - {dag.names[latch.literal] for latch in state}:
        raise Unsupported(f"{name} has an initial value, but is no latch: give it a next value")
    for latch, function in zip(state, functions, strict=True):
        circuit.latches.append(latch_with(*latch, function, starts.get(dag.names[latch.literal], 0)))
    return circuit


def with_sections(circuit: Aiger, sections: Mapping[str, Any]) -> Aiger:
    """With these in the place of its own outputs, bad, constraints, justice or fairness."""
    dag = circuit.dag
    for field, section in sections.items():
        if field == "justice":
            named = section.items() if isinstance(section, Mapping) else [(None, each) for each in section]
            justice = [[signal.literal for signal in signals_of(dag, each)] for _, each in named]
            circuit = circuit._replace(justice=justice, justice_names=tuple(name for name, _ in named))
        else:
            circuit = circuit._replace(**{field: signals_of(dag, section)})  # type: ignore[arg-type]
    return circuit


def signals_of(dag: Dag, section: Any) -> list[Signal]:
    named: list[tuple[str | None, Operand]] = []
    if not isinstance(section, Mapping):
        named += [(None, each) for each in ([section] if is_operand(section) else section)]
    else:
        for name, value in section.items():
            is_word = isinstance(value, BitVector)
            name = name_of(name)
            named += [(f"{name}[{i}]", bit) for i, bit in enumerate(value)] if is_word else [(name, value)]
    literals = taken_in(dag, [formula for _, formula in named])
    return [Signal(name, literal) for (name, _), literal in zip(named, literals, strict=True)]


def taken_in(dag: Dag, formulas: Sequence[Operand]) -> list[int]:
    """The formulas as gates of a model's DAG, over the variables that it has."""
    own, copies = {name: variable for variable, name in dag.names.items()}, list[int]()

    def copy(source: Dag, roots: list[int]) -> list[int]:
        if any(map(source.quantified, roots)):
            raise Unsupported("a model holds no quantifiers: qcir.eliminate removes them")
        support = source.support(roots)
        if strangers := [source.names[v] for v in support if source.names[v] not in own]:
            raise Unsupported(
                f"the model reads {', '.join(strangers[:5])}, which it has as no input or latch"
            )
        copies.extend(dag.adopt(source, roots, {v: own[source.names[v]] for v in support}))
        return []

    gates(copy, map(as_formula, formulas))
    return copies
