"""The outermost block, by name, and the place in it of variables that the formula has lost by folding."""

from collections.abc import Collection, Container, Iterable

from qcir.terms.formula import Formula
from qcir.terms.store import was_declared

NamedPrefix = list[tuple[bool, list[str]]]


def named_prefix(formula: Formula) -> NamedPrefix:
    dag, prefix, _ = formula._split()
    return [(exists, [dag.names[v] for v in block]) for exists, block in prefix]


def closed_prefix(formula: Formula) -> NamedPrefix:
    return with_free(named_prefix(formula), [v.name for v in formula.free_variables])


def owner_of(prefix: NamedPrefix) -> bool:
    return not prefix or prefix[0][0]


def with_free(prefix: NamedPrefix, free: Collection[str]) -> NamedPrefix:
    if not free:
        return prefix
    if prefix and prefix[0][0]:
        return [(True, [*prefix[0][1], *free]), *prefix[1:]]
    return [(True, list(free)), *prefix]


def with_outermost(prefix: NamedPrefix, names: Iterable[str], known: Container[str], use: str) -> NamedPrefix:
    """The prefix with all these names in its first block. `known` has all the formula's variables.

    A name that the formula lacks is free, and so existential, unless others place it in a universal block.
    """
    wanted, outermost = dict.fromkeys(names), set(prefix[0][1] if prefix else [])
    missing = [name for name in wanted if name not in outermost]
    for name in missing:
        if name in known:
            raise ValueError(f"only a variable of the outermost block can {use}, not {name!r}")
    if len(missing) == len(wanted):
        return with_free(prefix, missing)
    return [(prefix[0][0], prefix[0][1] + missing), *prefix[1:]]


def check_spelling(names: Iterable[str], known: Container[str], formulas: Iterable[Formula]) -> None:
    """Refuses a name that no variable has had, in the formulas or beside them."""
    unknown = [name for name in names if name not in known and not was_declared(name)]
    stores = {formula._store for formula in formulas} if unknown else set()
    for name in unknown:
        if not any(name in store.by_name for store in stores):
            raise ValueError(f"there is no variable {name!r}: pass the variable or word, if this is no typo")
