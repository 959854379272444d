"""The names of a model's signals. Bits named `count[0]`, `count[1]`, … are also the word `count`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeAlias

from circuit.dag import Dag
from circuit.errors import suggestion
from qcir.formats.aiger import CONTROLLABLE
from qcir.terms.formula import Formula
from qcir.terms.store import LOCK, current_store
from qcir.terms.vectors import BitVector

Wires: TypeAlias = int | list[int]  # the literal of a bit, or those of a word
INDEXED = re.compile(r"(.+)\[(0|[1-9][0-9]{0,8})\]", re.DOTALL)


def distinct(kind: str, symbols: Sequence[str | None], taken: set[str] | None = None) -> list[str]:
    """A signal with no symbol, or with one that is taken, goes by its place, such as `l3`."""
    taken, reserved, names = set() if taken is None else taken, set(symbols), []
    for place, symbol in enumerate(symbols):
        name = symbol
        if not name or name in taken:
            name = f"{kind}{place}"
            while name in taken or name in reserved:
                name += "_"
        taken.add(name)
        names.append(name)
    return names


def aliases(name: str, literal: int) -> list[tuple[str, int]]:
    """Yosys lists all names of a wire in one symbol, and puts ! before that of its complement."""
    return [(part.removeprefix("!"), literal ^ part.startswith("!")) for part in name.split()]


def grouped(bits: Mapping[str, int]) -> dict[str, Wires]:
    """The signals in their order, with each word in the place of its bits. A word has no gaps."""
    listed: dict[str, int] = {}
    for name, literal in bits.items():
        parts = aliases(name, literal)
        is_split = any(INDEXED.fullmatch(part) for part, _ in parts)
        is_free = not any(part in listed or (part != name and part in bits) for part, _ in parts)
        listed.update(parts if is_split and is_free else [(name, literal)])
    indexed = {name: match for name in listed if (match := INDEXED.fullmatch(name))}
    words: dict[str, dict[int, int]] = {}
    for name, match in indexed.items():
        words.setdefault(match[1], {})[int(match[2])] = listed[name]
    whole = {stem for stem, word in words.items() if max(word) == len(word) - 1 and stem not in listed}
    result: dict[str, Wires] = {}
    for name, literal in listed.items():
        if name not in indexed or (stem := indexed[name][1]) not in whole:
            result[name] = literal
        elif stem not in result:
            result[stem] = [literal for _, literal in sorted(words[stem].items())]
    return result


def as_terms(dag: Dag, literals: Sequence[int]) -> list[Formula]:
    """Gates of a model's DAG, in which each variable has a name of its own, as formulas."""
    with LOCK:
        store = current_store()
        mapping = {v: store.variable(dag.names[v]) for v in sorted(dag.support(literals))}
        return [Formula(store, literal) for literal in store.dag.adopt(dag, literals, mapping)]


def as_term(dag: Dag, wires: Wires) -> Formula | BitVector:
    return as_terms(dag, [wires])[0] if isinstance(wires, int) else BitVector(as_terms(dag, wires))


def unknown_name(name: str, known: Iterator[str]) -> KeyError:
    return KeyError(f"the model has no signal {name!r} here{suggestion(name, known)}")


class Signals(Mapping[str, Any]):
    """One section of a model: a formula for each bit, by its name. Words can be looked up too."""

    def __init__(self, dag: Dag, kind: str, symbols: Sequence[str | None], literals: Sequence[int]) -> None:
        self._dag, self._kind = dag, kind
        self._literals = dict(zip(distinct(kind, symbols), literals, strict=True))

    @property
    def bits(self) -> BitVector:
        """All of them, in the order of the file."""
        return BitVector(as_terms(self._dag, list(self._literals.values())))

    @property
    def words(self) -> dict[str, Any]:
        """All of them, with each word in the place of its bits."""
        return {name: as_term(self._dag, wires) for name, wires in self._grouped.items()}

    @cached_property
    def _grouped(self) -> dict[str, Wires]:
        return grouped(self._literals)

    @cached_property
    def _wires(self) -> dict[str, Wires]:
        """Under every name that leads to them. Later entries take precedence."""
        bits = self._literals
        places = {f"{self._kind}{place}": literal for place, literal in enumerate(bits.values())}
        others = dict(alias for name, literal in bits.items() for alias in aliases(name, literal))
        named = self._grouped | bits
        controls = {name.removeprefix(CONTROLLABLE): wires for name, wires in named.items()}
        return places | others | controls | named

    def __getitem__(self, name: str) -> Any:
        if name not in self._wires:
            raise unknown_name(str(name), iter(self._wires))
        return as_term(self._dag, self._wires[name])

    def __contains__(self, name: object) -> bool:
        return name in self._wires

    def __iter__(self) -> Iterator[str]:
        return iter(self._literals)

    def __len__(self) -> int:
        return len(self._literals)

    @property
    def _labels(self) -> list[str]:
        """Each word's name with its range, in the place of its bits."""
        return [
            name if isinstance(w, int) else f"{name}[{len(w) - 1}:0]" for name, w in self._grouped.items()
        ]

    def __repr__(self) -> str:
        return f"Signals({', '.join(self._labels)})"
