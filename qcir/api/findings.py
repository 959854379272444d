"""What model checking and controller synthesis give."""

import os
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NoReturn

from circuit.errors import Unsupported
from qcir.api.files import Path
from qcir.formats.aiger import CONTROLLABLE, Namer
from qcir.formats.circuits import transcribe
from qcir.formats.closed_loop import ClosedLoop, closed_loop_bytes, read_closed_loop
from qcir.formats.endings import circuit_format, compressing
from qcir.formats.output import replacing
from qcir.terms.formula import Formula
from qcir.terms.model import Model, holding
from qcir.terms.signals import Signals, as_terms
from qcir.terms.trace import Trace


@dataclass(frozen=True)
class WitnessCircuit:
    """Evidence that properties hold for ever, in Certifaiger's format."""

    _aiger: bytes = field(repr=False)

    def write(self, path: Path) -> None:
        """As .aag or .aig, by the ending."""
        circuit_format(os.fspath(path))
        with replacing(os.fspath(path)) as file:
            transcribe(self._aiger, file, os.fspath(path))


@dataclass(frozen=True, kw_only=True)
class Account:
    stopped: str | None = field(default=None, repr=False)  # timeout, memory or gave up
    reached: dict[str, int] = field(default_factory=dict, repr=False)  # steps 0 to `depth` - 1 are safe
    seconds: float = field(default=0.0, repr=False)  # by the wall clock


@dataclass(frozen=True)
class Verification(Account):
    """As a condition, it says whether the properties hold, and raises if that is unknown."""

    holds: bool | None = None
    trace: Trace | None = None
    certificate: WitnessCircuit | None = None

    def __bool__(self) -> bool:
        if self.holds is None:
            raise ValueError("the result is unknown: look at its `holds`")
        return self.holds


@dataclass(frozen=True)
class Search(Account):
    """`holds` is True if no property fails within the bound."""

    holds: bool | None = None
    trace: Trace | None = None

    def __bool__(self) -> NoReturn:
        raise TypeError("a search is no condition: ask for its `holds`, or whether its `trace` is None")


@dataclass(frozen=True)
class Control(Account):
    """As a condition, it says whether the game is realizable, and raises if that is unknown."""

    realizable: bool | None = None
    _game: Model | None = field(default=None, repr=False)
    _strategy: bytes | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        if self.realizable is None:
            raise ValueError("the result is unknown: look at its `realizable`")
        return self.realizable

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_closed"}

    @property
    def _parts(self) -> tuple[Model, bytes]:
        if self._game is None or self._strategy is None:
            raise Unsupported("there is no strategy: the answer is unknown, or none was asked for")
        return self._game, self._strategy

    @property
    def _played(self) -> list[str]:
        inputs = self._parts[0].inputs
        return [name for name in inputs if name.startswith(CONTROLLABLE) == self.realizable]

    @cached_property
    def _closed(self) -> ClosedLoop:
        """With the game's own variables, and new ones for the memory."""
        game, closed = self._parts[0]._circuit, read_closed_loop(self._parts[1], "strategy")
        controls, circuit = set(game.controls), closed.circuit
        kept = [signal.literal for signal in game.inputs if (signal in controls) != self.realizable]
        names = [game.dag.names[v] for v in kept + [latch.literal for latch in game.latches]]
        namer = Namer(game.dag)
        names += [namer.unused(str(latch.name)) for latch in circuit.latches[len(game.latches) :]]
        circuit.dag.names.update(zip(circuit.variables, names, strict=True))
        return closed

    @property
    def model(self) -> Model:
        """The game with the winner's strategy built in. Only the other player's inputs are left."""
        return holding(self._closed.circuit._replace(comment=""))

    @property
    def functions(self) -> Signals:
        """For each input of the winner, a formula over the inputs and latches of `model`."""
        return Signals(self._closed.circuit.dag, "f", self._played, self._closed.functions)

    @property
    def region(self) -> Formula:
        """The states in which the winner's strategy stays, and wins."""
        dag = self._closed.circuit.dag
        return as_terms(dag, [dag.or_(self._closed.sets or [])])[0]

    def write(self, path: Path) -> None:
        """What `qcir control -o` writes: .aag, .aig or .v, by the ending."""
        data = closed_loop_bytes(self._parts[1], self._played, name := os.fspath(path))
        with replacing(name) as file, compressing(file, name) as stream:
            stream.write(data)
