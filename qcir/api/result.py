"""What solving gives."""

from dataclasses import dataclass, field, fields
from typing import Any

from qcir.api.certificate import Certificate
from qcir.terms.assignment import Assignment
from qcir.terms.scalars import plain


@dataclass(frozen=True)
class Result:
    """As a condition, a result is its value, and raises if that is unknown.

    >>> from qcir import solve, variables
    >>> x, y = variables("x y")
    >>> result = solve(x & ~y, "qcdcl", preprocess=False)
    >>> bool(result), result.witness[y], result.stopped, result.member
    (True, False, None, 'qcdcl')
    """

    value: bool | None = None
    witness: Assignment | None = None  # the outermost block's move, if its owner wins
    certificate: Certificate | None = None
    failed: Assignment | None = None  # from a `Solver`, if that owner loses: assumptions that suffice
    statistics: dict[str, int] = field(default_factory=dict, repr=False, compare=False)
    stopped: str | None = field(default=None, repr=False, compare=False)  # timeout, memory, signal or gave up
    seconds: float = field(default=0.0, repr=False, compare=False)  # by the wall clock
    member: str | None = field(default=None, repr=False, compare=False)  # who answered

    def __bool__(self) -> bool:
        if self.value is None:
            raise ValueError("the result is unknown: look at its `value`")
        return self.value

    def __eq__(self, other: object) -> bool:
        """As in python-sat, `solver.solve() == True` asks for the value."""
        if isinstance(value := plain(other), bool):
            return self.value == value
        if type(other) is not type(self):
            return NotImplemented
        return all(getattr(self, f.name) == getattr(other, f.name) for f in fields(self) if f.compare)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Release 0.1.0 stored plain dictionaries, and no field after `statistics`."""
        vars(self).update(state)
        for name, known in ("witness", frozenset[str]()), ("failed", None):
            if type(state[name]) is dict:
                vars(self)[name] = Assignment(state[name], known)
