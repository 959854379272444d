"""A winning strategy that can be played, looked at and written."""

import os

from circuit import formula as core
from qcir.formats.aiger import aiger_bytes, read_aiger
from qcir.formats.circuits import transcribe, write_circuit
from qcir.formats.endings import certificate_format
from qcir.formats.output import replacing
from qcir.formats.overwriting import check_outputs
from qcir.formats.qcert import without_steps
from qcir.terms.assignment import Assignment
from qcir.terms.formula import Formula, exported, imported
from qcir.terms.store import LOCK
from qcir.terms.values import Values, by_name, spelt_out, warn_of_strangers
from qcir.terms.vectors import BitVector


class Functions(dict[str, Formula]):
    """By name, but a variable or a word of variables can be looked up too."""

    def __missing__(self, key: object) -> Formula | BitVector:
        if isinstance(key, BitVector):
            return BitVector(self[bit.name] for bit in key)
        if isinstance(key, Formula):
            return self[key.name]
        raise KeyError(key)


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

    def __call__(self, opponent: Values) -> Assignment:
        """The winner's moves, up to the first turn for which the opponent's values are not all given.

        Values are given by name, variable or word. Those for the winner's own variables are ignored, so the
        whole play so far may be passed.

        >>> from qcir import BitVector, exists, forall, solve
        >>> a, b = BitVector.named("a", 4), BitVector.named("b", 4)
        >>> solve(forall(a, exists(b, a + b == 7)), certificate=True).certificate({a: 5})[b]
        2
        """
        values, known = by_name(opponent), frozenset(name for _, names in self._turns for name in names)
        for name in set(spelt_out(opponent)) - known:
            raise ValueError(f"the formula has no variable {name!r}")
        warn_of_strangers(opponent, lambda: known)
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
        return Assignment(zip(due, (value == core.TRUE for value in played), strict=True), known)

    @property
    def functions(self) -> Functions:
        """For each of the winner's variables, a formula over the opponent's earlier ones.

        >>> from qcir import exists, forall, solve, variables
        >>> x, y = variables("x y")
        >>> solve(forall([x], exists([y], x == y)), certificate=True).certificate.functions[y]
        x
        """
        circuit, store = self._circuit, self.formula._store
        with LOCK:
            same = {literal: store.variable(name or "") for name, literal in circuit.inputs}
            roots = store.dag.adopt(circuit.dag, [literal for _, literal in circuit.outputs], same)
        named = zip(circuit.outputs, roots, strict=True)
        return Functions((name or "", Formula(store, root)) for (name, _), root in named)

    def write(self, path: str | os.PathLike[str]) -> None:
        """As AIGER (.aag, .aig) or .qcert for `qcir check`, or as Verilog (.v). It never replaces a formula.

        >>> from qcir import check, solve, variables
        >>> x, y = variables("x y")
        >>> solve(x ^ y, certificate=True).certificate.write("strategy.aig")
        >>> check(x ^ y, "strategy.aig")
        True
        """
        check_outputs(evidence=[os.fspath(path)])
        if certificate_format(path := os.fspath(path)) == "qcert":
            _, prefix, root = exported(self.formula)
            winner = prefix[0].exists == self._turns[0][0] if prefix else root == core.TRUE
            with replacing(path) as file:
                transcribe(without_steps(winner, self._aiger(binary=True)), file, path)
            return
        with LOCK:
            write_circuit(self._circuit, path, subscripts=True)

    def _aiger(self, binary: bool) -> bytes:
        with LOCK:
            return aiger_bytes(self._circuit, binary)

    def __repr__(self) -> str:
        return f"<certificate from {len(self._circuit.inputs)} to {len(self._circuit.outputs)} variables>"
