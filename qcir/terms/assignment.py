"""Values for variables: as users give them, by name, variable or word, and as we hand them back."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from circuit import formula as core
from qcir.terms.conditions import warn
from qcir.terms.formula import Formula, as_formula, is_operand, name_of
from qcir.terms.scalars import plain
from qcir.terms.vectors import BitVector, as_word, largest

# From names, variables and words to truth values and numbers. A narrower type would refuse most dictionaries.
Values: TypeAlias = Mapping[Any, Any]


class Assignment(dict[str, bool]):
    """A dictionary from names to truth values, in which variables, formulas and words can be looked up too.

    >>> from qcir import solve, variables
    >>> x, y = variables("x y")
    >>> a = BitVector.named("a", 2)
    >>> move = solve(x & (a == 2)).witness
    >>> move["x"], move[x], move[a], move[x & (a > 2)]
    (True, True, 2, False)

    In a move, a variable that the formula does not depend on is false. One of a later block has no value.

    >>> move[y], y in move
    (False, False)
    """

    def __init__(self, values: Any = (), known: frozenset[str] | None = None) -> None:
        """Not for users. `known` has the formula's variables, if all others do not matter."""
        super().__init__(values)
        self._known = known

    def __missing__(self, key: object) -> Any:
        if isinstance(key, BitVector):
            return key.value(self)
        if isinstance(key, Formula):
            return evaluated([key], self, default=False)[0]
        if is_number(key) and str(key) in self:
            return self[str(key)]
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


def is_number(key: object) -> bool:
    """Whether it can be a DIMACS variable, which `from_cnf` and `load` name by its number."""
    return type(plain(key)) is int and plain(key) > 0


def as_literal(formula: Formula) -> tuple[str, bool] | None:
    """The name and the sign, if it is a variable or a negated one."""
    name = formula._store.dag.names.get(formula._literal & ~1)
    return None if name is None or formula._binder else (name, not formula._literal & 1)


def bitwise(values: Values) -> Iterator[tuple[str | Formula, Any]]:
    """The items, with each word taken apart."""
    if values is None:
        raise TypeError("expected values, not None: a result has a witness only if the outermost block wins")
    if not hasattr(values, "items"):
        raise TypeError(f"expected a mapping from variables to values, not {type(values).__name__}")
    for key, value in values.items():
        if isinstance(key, BitVector):
            word = as_word(value)
            if largest(word) >> len(key):
                raise ValueError(f"{value!r} does not fit into a word of {len(key)} bits")
            yield from zip(key, word.widened(len(key)), strict=False)
        else:
            yield key if isinstance(key, Formula) else name_of(str(key) if is_number(key) else key), value


def as_bool(value: object) -> bool:
    if isinstance(value, bool):
        return value
    if not is_operand(value):
        warn(f"{value!r} is not a truth value: it counts as {bool(value)}")
    elif (literal := as_formula(value)._literal) <= core.TRUE:
        return literal == core.TRUE
    else:
        raise TypeError(f"a value is True or False, not the formula {value!r}")
    return bool(value)


def by_name(values: Values) -> dict[str, bool]:
    named: dict[str, bool] = {}
    for key, given in bitwise(values):
        value = as_bool(given)
        if isinstance(key, Formula) and key._literal == value:
            continue  # a constant bit of a word
        name, sign = (key, True) if isinstance(key, str) else as_literal(key) or (key.name, True)
        if named.setdefault(name, value == sign) != (value == sign):
            raise ValueError(f"{name!r} is given as both true and false")
    return named


def spelt_out(values: Values) -> Iterator[str]:
    """The names that are given as text or numbers. Unlike variables, they may be misspelt."""
    return (str(key) for key in values if not isinstance(key, Formula | BitVector))


def looked_up(names: Iterable[str], values: Values, default: bool | None) -> dict[str, bool]:
    """Those of the names that have a value. A move knows which others do not matter, whatever the default."""
    names = list(names)
    if isinstance(values, Mapping) and all(name in values for name in names):
        return {name: as_bool(values[name]) for name in names}
    if isinstance(values, Assignment):
        known = values._known
        unused = [name for name in names if known is not None and name not in known]
        return dict.fromkeys(unused, False) | {name: values[name] for name in names if name in values}
    named = by_name(values)
    return {name: named.get(name, bool(default)) for name in names if name in named or default is not None}


def evaluated(formulas: Sequence[Formula], values: Values, default: bool | None) -> list[bool]:
    """`default` is for the variables that a plain mapping leaves out. With None, they must not matter."""
    if not isinstance(values, Mapping):
        values = by_name(values)
    free = [[v.name for v in formula.free_variables] for formula in formulas]
    given = looked_up({name for names in free for name in names}, values, default)
    results = []
    for formula, names in zip(formulas, free, strict=True):
        if (literal := as_literal(formula)) and literal[0] in given:
            results.append(given[literal[0]] == literal[1])
            continue
        rest = formula._substituted({name: given[name] for name in names if name in given})
        if rest._literal <= core.TRUE:
            results.append(rest._literal == core.TRUE)
        elif missing := ", ".join(v.name for v in rest.free_variables[:5]):
            if default is None:
                raise ValueError(f"the formula needs a value for {missing}")
            raise KeyError(f"no value for {missing}: a move holds only the variables that are set by then")
        else:
            from qcir.api.solving import solve

            results.append(bool(solve(rest, jobs=1)))
    return results
