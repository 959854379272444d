"""Capture-free renaming, and names for the variables that it and other transformations make."""

from collections import Counter
from enum import IntEnum

from circuit.errors import TooLarge
from circuit.formula import Formula
from circuit.quantifiers.traversals import Rebinder


class Copying(IntEnum):
    """When a shared gate that contains a quantifier is copied."""

    SHARE = 0  # only under different binders of its free variables
    BY_SIGN = 1  # also for each polarity; XOR and ITE over it become AND and OR
    ALWAYS = 2  # for each use


def rectify_within(formula: Formula, copying: Copying, limit: int) -> Formula | None:
    """Each variable bound once, and no unused one in a quantifier node. None past `limit` visited edges.

    A variable's first binding keeps it, so moves and the prefix are unchanged. A copy takes its name.
    """
    if formula.is_prenex:
        return formula
    rebinder = Rebinder(formula.dag, formula.variables(), copying)
    root = rebinder.run(formula.root, limit)
    if root is None:
        return None
    names = formula.dag.names
    names.update((copy, names[original]) for copy, original in rebinder.copies if original in names)
    return formula._replace(root=root)


def rectify(formula: Formula) -> Formula:
    limit = min(2**30, 2**25 + 32 * formula.dag.size([formula.root]))
    result = rectify_within(formula, Copying.SHARE, limit)
    if result is None:
        raise TooLarge(
            f"gates are shared under so many different quantifiers that their copies pass {limit} nodes"
        )
    return result


def distinct_names(formula: Formula) -> dict[int, str]:
    """A name for each variable. Of several called x, the oldest stays so and the rest become x_1, x_2, ...

    Those without a name become aux_1, aux_2, ... A name that is in use is skipped.
    """
    names = formula.dag.names
    variables = sorted({*formula.variables(), *formula.dag.support([formula.root])})
    result = {v: names.get(v, "") for v in variables}
    taken = set(result.values())
    if len(taken) == len(result) and "" not in taken:
        return result
    seen = {""}
    suffixes: Counter[str] = Counter()
    for variable, name in result.items():
        if name in seen:
            stem = name[:4000] or "aux"
            while name in taken:
                suffixes[stem] += 1
                name = f"{stem}_{suffixes[stem]}"
            result[variable] = name
            taken.add(name)
        seen.add(name)
    return result
