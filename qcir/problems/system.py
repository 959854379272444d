"""From a model and the properties that the user asks about, to the engines' problem, and back to a trace."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from typing import TypeAlias

from circuit import system as core
from circuit.errors import Unsupported, suggestion
from qcir.checking.claims import Claim, safety_form, whole_claim
from qcir.formats.aiger import Aiger, Latch, Namer, latch_with
from qcir.formats.decoding import display_name
from qcir.formats.errors import printable
from qcir.problems.reading import read_model
from qcir.terms.model import Model
from qcir.terms.trace import Trace

Source: TypeAlias = Model | str  # a path is read under the limits
Warn: TypeAlias = Callable[[str], object]


def opened(source: Source) -> tuple[Model, str]:
    """The model, and how warnings name it."""
    return (source, "model") if isinstance(source, Model) else (read_model(source), display_name(source))


def without_game(source: Source, warn: Warn) -> tuple[Model, str]:
    model, name = opened(source)
    if count := len(model.controllable):
        warn(
            f"{name}: warning: the controllable inputs ({count}) of this game count as the environment's;"
            " `qcir control` solves games"
        )
    return model, name


class Question:
    """Whether the named property of a model can fail, or else any of those that count by default."""

    def __init__(self, source: Source, named: str | None, warn: Warn) -> None:
        self.model, name = without_game(source, warn)
        circuit = self.model._circuit
        self.claim = whole_claim(circuit) if named is None else named_claim(self.model, named)
        if not self.claim.numbers:
            raise Unsupported("the model has no property and no output, so there is nothing to check")
        if named is None and circuit.safety and circuit.justice:
            warn(f"{name}: note: the justice properties are skipped, unless --property names one")
        self.form = safety_form(circuit, self.claim)

    def trace(self, start: Sequence[bool], inputs: Sequence[Sequence[bool]]) -> Trace:
        """From a run of `form` that ends in a bad state. It is replayed on the model."""
        circuit = self.model._circuit
        rows = [row[: len(circuit.inputs)] for row in (inputs if self.claim.kind == "b" else inputs[:-1])]
        trace = Trace(self.model, start[: len(circuit.latches)], rows, self.claim)
        if not trace.failed:
            raise AssertionError("the counterexample does not replay on the model")
        return trace


def named_claim(model: Model, name: str) -> Claim:
    """A symbol comes before a place, such as b0."""
    sections = {"b": list(model.bad), "j": list(model.justice)}
    claims = {f"{kind}{n}": Claim(kind, [n]) for kind, names in sections.items() for n in range(len(names))}
    for kind in "jb":
        claims |= {symbol: Claim(kind, [number]) for number, symbol in enumerate(sections[kind])}
    if name not in claims:
        names = [*sections["b"], *sections["j"]]
        listed = ", ".join(map(printable, names[:8])) + ", …" * (len(names) > 8) or "none"
        raise Unsupported(f"the model has no property {name!r}: it has {listed}{suggestion(name, claims)}")
    return claims[name]


def system_of(circuit: Aiger, is_game: bool = False) -> core.System:
    """In a copy of the DAG, to which engines may add."""
    controls = [signal.literal for signal in circuit.controls] if is_game else []
    if not set(controls).isdisjoint(circuit.dag.support([latch.start for latch in circuit.latches])):
        raise Unsupported("a reset function of the game reads a controllable input")
    return core.System(
        deepcopy(circuit.dag),
        signals_of(circuit, is_game).inputs,
        controls,
        [
            core.Latch(each.literal, each.next, None if each.is_free else each.start)
            for each in circuit.latches
        ],
        [signal.literal for signal in circuit.constraints],
        [signal.literal for signal in circuit.safety],
    )


def signals_of(circuit: Aiger, is_game: bool = False) -> core.Signals:
    controls = dict.fromkeys(signal.literal for signal in circuit.controls if is_game)
    inputs = [signal.literal for signal in circuit.inputs if signal.literal not in controls]
    return core.Signals(circuit.dag, inputs, list(controls), [latch.literal for latch in circuit.latches])


def named_memory(circuit: Aiger, memory: list[core.Latch]) -> list[Latch]:
    namer = Namer(circuit.dag)
    return [
        latch_with(namer.unused(f"memory[{number}]"), variable, following, reset or 0)
        for number, (variable, following, reset) in enumerate(memory)
    ]
