"""Values for variables as we hand them back."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import count, takewhile
from typing import Any

from qcir.formats.naming import as_digits, is_whole, with_numbers
from qcir.terms.formula import Formula, evaluated
from qcir.terms.literal import as_literal
from qcir.terms.store import DECLARED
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

    It prints words as numbers. The bits `n[0]`, `n[1]`, ... of a file are also the number `n`.

    >>> solve(a == 2).witness, dict(solve(a == 2).witness)
    ({'a': 2}, {'a_0': False, 'a_1': True})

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
        if isinstance(key, str) and key in (numbers := self._with_numbers()):
            return numbers[key]
        raise KeyError(key)

    def _with_numbers(self) -> dict[Any, int]:
        """A word counts if each of its bits has a value, or does not matter."""

        def is_word(word: str, bits: Mapping[int, str]) -> bool:
            if next(iter(bits.values())).endswith("]"):
                return is_whole(word, bits)
            missing = [f"{word}_{i}" for i in range(DECLARED.get(word, 0)) if i not in bits]
            is_complete = not missing or (self._known is not None and self._known.isdisjoint(missing))
            return DECLARED.get(word, 0) > max(1, *bits) and is_complete

        is_plain = all(isinstance(name, str) and isinstance(value, bool) for name, value in self.items())
        return with_numbers(self, is_word) if is_plain else dict(self)

    def __repr__(self) -> str:
        items = self._with_numbers().items()
        return f"{{{', '.join(f'{k!r}: {as_digits(v) if type(v) is int else repr(v)}' for k, v in items)}}}"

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
