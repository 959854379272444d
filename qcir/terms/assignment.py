"""Values for variables as we hand them back."""

from __future__ import annotations

from itertools import count, takewhile
from typing import Any

from qcir.terms.formula import Formula, evaluated
from qcir.terms.literal import as_literal
from qcir.terms.values import Move, by_name, is_number
from qcir.terms.values import Values as Values
from qcir.terms.vectors import BitVector


class Assignment(Move):
    """A dictionary from names to truth values, in which variables, formulas and words can be looked up too.

    >>> from qcir import solve, variables
    >>> x, y = variables("x y")
    >>> a = BitVector.named("a", 2)
    >>> move = solve(x & (a == 2)).witness
    >>> move["x"], move[x], move[a], move[x & (a > 2)]
    (True, True, 2, False)

    The bits `n[0]`, `n[1]`, ... of a file are also the number `n`.

    In a move, a variable that the formula does not depend on is false. One of a later block has no value.

    >>> move[y], y in move
    (False, False)
    """

    def __missing__(self, key: object) -> Any:
        if isinstance(key, BitVector):
            return key.value(self)
        if isinstance(key, Formula):
            return evaluated([key], self, default=False)[0]
        if is_number(key) and str(key) in self:
            return self[str(key)]
        if isinstance(key, str) and f"{key}[0]" in self:
            bits = takewhile(self.__contains__, (f"{key}[{i}]" for i in count()))
            return sum(self[bit] << i for i, bit in enumerate(bits))
        raise KeyError(key)

    def __getitem__(self, key: str | int | Formula | BitVector) -> Any:
        return super().__getitem__(key)  # type: ignore[index]

    def __contains__(self, key: object) -> bool:
        if isinstance(key, BitVector):
            return any(bit in self for bit in key)
        if isinstance(key, Formula) and (literal := as_literal(key)):
            return super().__contains__(literal[0])
        return super().__contains__(str(key) if is_number(key) else key)

    def get(self, key: Any, default: Any = None) -> Any:
        return self[key] if key in self else default  # noqa: SIM401

    def copy(self) -> Assignment:
        return Assignment(self, self._known)

    def __or__(self, other: Values) -> Assignment:  # type: ignore[override]
        """Variables and words among the other's keys become names."""
        if not isinstance(other, dict):
            return NotImplemented
        merged = self.copy()
        for key, value in other.items():
            merged.update(by_name({key: value}) if isinstance(key, Formula | BitVector) else {key: value})
        return merged
