"""A winning strategy that can be played, looked at and written."""

import os
from collections.abc import Mapping

from circuit import formula as core
from qcir.api.formula import Formula, Variable, imported, name_of
from qcir.api.store import LOCK
from qcir.formats.aiger import read_aiger, write_aiger
from qcir.formats.output import replacing
from qcir.formats.overwriting import check_outputs


class Certificate:
    """The winner's Skolem or Herbrand functions. `formula` is the prenex form that they are for.

    >>> from qcir import exists, forall, solve, variables
    >>> a, x, y = variables("a x y")
    >>> strategy = solve(exists([a], forall([x], exists([y], a & (x ^ y)))), certificate=True).certificate
    >>> strategy({}), strategy({"x": True})
    ({'a': True}, {'a': True, 'y': False})
    >>> strategy.functions["y"]
    ~x
    """

    def __init__(self, prenex: core.Formula, winner: bool, aiger: bytes) -> None:
        """Not for users: `solve` makes certificates."""
        self.formula = imported(prenex)
        self._circuit = read_aiger(aiger, "certificate")
        names = prenex.dag.names
        self._turns = [(exists == winner, [names[v] for v in block]) for exists, block in prenex.prefix]

    def __call__(self, opponent: Mapping[str, bool] | Mapping[Formula, bool]) -> dict[str, bool]:
        """The winner's moves, up to the first turn for which the opponent's values are not all given.

        Values for the winner's own variables are ignored, so the whole play so far may be passed.
        """
        given: Mapping[Variable, bool] = opponent  # type: ignore[assignment]
        values = {name_of(variable): bool(value) for variable, value in given.items()}
        for name in values.keys() - {name for _, names in self._turns for name in names}:
            raise ValueError(f"the formula has no variable {name!r}")
        due: list[str] = []
        for is_winner, names in self._turns:
            if is_winner:
                due += names
            elif not all(name in values for name in names):
                break
        fixed = {literal: int(values.get(name or "", False)) for name, literal in self._circuit.inputs}
        outputs = dict(self._circuit.outputs)
        with LOCK:
            played = self._circuit.dag.substitute([outputs[name] for name in due], fixed)
        return {name: value == core.TRUE for name, value in zip(due, played, strict=True)}

    @property
    def functions(self) -> dict[str, Formula]:
        """For each of the winner's variables, a formula over the opponent's earlier ones."""
        circuit, store = self._circuit, self.formula._store
        with LOCK:
            same = {literal: store.variable(name or "") for name, literal in circuit.inputs}
            roots = store.dag.adopt(circuit.dag, [literal for _, literal in circuit.outputs], same)
        return {
            name or "": Formula(store, root) for (name, _), root in zip(circuit.outputs, roots, strict=True)
        }

    def write(self, path: str | os.PathLike[str]) -> None:
        """As AIGER, for `qcir check`: binary if the path ends with .aig. It never replaces a formula."""
        check_outputs(evidence=[os.fspath(path)])
        circuit, binary = self._circuit, os.fspath(path).lower().endswith(".aig")
        with LOCK:
            data = write_aiger(circuit.dag, circuit.inputs, circuit.outputs, binary, circuit.comment)
        with replacing(os.fspath(path)) as stream:
            stream.write(data)

    def __repr__(self) -> str:
        return f"<certificate from {len(self._circuit.inputs)} to {len(self._circuit.outputs)} variables>"
