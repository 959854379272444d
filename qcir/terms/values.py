"""Values for variables as users give them: by name, variable or word."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from typing import Any, TypeAlias

from circuit import formula as core
from qcir.terms.conditions import warn
from qcir.terms.literal import Literal, as_literal, name_of
from qcir.terms.scalars import Element, plain

# From names, variables and words to truth values and numbers. A narrower type would refuse most dictionaries.
Values: TypeAlias = Mapping[Any, Any]


class Word(Element):
    """A key that stands for several variables."""

    __slots__ = ()

    def _stranger(self, known: Callable[[], Container[str]]) -> str | None:
        """The name of its first bit, if none is among the known variables or has been in any formula."""
        raise NotImplementedError

    def _bitwise(self, value: object) -> Iterable[tuple[Literal, Literal]]:
        """Each bit, with the value's bit in the same place."""
        raise NotImplementedError


class Move(dict[str, bool]):
    """Values that a solver has found."""

    def __init__(self, values: Any = (), known: frozenset[str] | None = None) -> None:
        """Not for users. `known` has the formula's variables, if all others do not matter."""
        super().__init__(values)
        self._known = known


def is_number(key: object) -> bool:
    """Whether it can be a DIMACS variable, which `from_cnf` and `load` name by its number."""
    return type(plain(key)) is int and plain(key) > 0


def bitwise(values: Values) -> Iterator[tuple[Any, Any]]:
    """The items, with each word taken apart. A key is then a name or a formula."""
    if values is None:
        raise TypeError("expected values, not None: a result has a witness only if the outermost block wins")
    if not hasattr(values, "items"):
        raise TypeError(f"expected a mapping from variables to values, not {type(values).__name__}")
    for key, value in values.items():
        if isinstance(key, Word):
            yield from key._bitwise(value)
        else:
            yield key if isinstance(key, Literal) else name_of(str(key) if is_number(key) else key), value


def as_bool(value: object) -> bool:
    if isinstance(value, bool):
        return value
    if isinstance(value, Literal):
        if value._literal > core.TRUE:
            raise TypeError(f"a value is True or False, not the formula {value!r}")
        return value._literal == core.TRUE
    if not isinstance(plain(value), int) or plain(value) not in (0, 1):
        warn(f"{value!r} is not a truth value: it counts as {bool(value)}")
    return bool(value)


def by_name(values: Values) -> dict[str, bool]:
    named: dict[str, bool] = {}
    for key, given in bitwise(values):
        value = as_bool(given)
        if isinstance(key, Literal) and key._literal == value:
            continue  # a constant bit of a word
        name, sign = (key, True) if isinstance(key, str) else as_literal(key) or (key.name, True)
        if named.setdefault(name, value == sign) != (value == sign):
            raise ValueError(f"{name!r} is given as both true and false")
    return named


def spelt_out(values: Values) -> Iterator[str]:
    """The names that are given as text or numbers. Unlike variables, they may be misspelt."""
    return (str(key) for key in values if not isinstance(key, Element))


def warn_of_strangers(keys: Iterable[object], known: Callable[[], Container[str]]) -> None:
    """A word that has only folded away is no stranger."""
    for key in keys:
        if isinstance(key, Word) and (name := key._stranger(known)):
            warn(f"the formula never had {name} or any other bit of this word: is its name misspelt?")


def names_a_word(name: str, variables: Container[str]) -> bool:
    return f"{name}_0" in variables or f"{name}[0]" in variables


def warn_if_word(name: str, variables: Container[str]) -> None:
    if name not in variables and names_a_word(name, variables):
        warn(f"{name!r} is the name of a word, and of none of its bits: give the BitVector itself")


def looked_up(names: Iterable[str], values: Values, default: bool | None) -> dict[str, bool]:
    """Those of the names that have a value. A move knows which others do not matter, whatever the default."""
    names = set(names)
    if isinstance(values, Mapping) and all(name in values for name in names):
        return {name: as_bool(values[name]) for name in names}
    if isinstance(values, Move):
        known = values._known
        unused = [name for name in names if known is not None and name not in known]
        return dict.fromkeys(unused, False) | {name: values[name] for name in names if name in values}
    named = by_name(values)
    for name in named:
        warn_if_word(name, names)
    return {name: named.get(name, bool(default)) for name in names if name in named or default is not None}
