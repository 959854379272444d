"""The many ways in which Python gives truth tables."""

import os
from collections.abc import Iterable
from typing import Any, TypeAlias

from circuit.errors import Unsupported
from qcir.api.files import Path
from qcir.problems import specification as reading
from qcir.problems.specification import Specification, Table
from qcir.terms.conditions import warn
from qcir.terms.formula import Formula, exported
from qcir.terms.scalars import plain, whole

Tables: TypeAlias = str | int | Path | Formula | Iterable[Any]


def specified(tables: Tables, inputs: int | None) -> Specification:
    if isinstance(tables, os.PathLike) or (isinstance(tables, str) and reading.names_file([tables])):
        found = reading.read_specification(os.fspath(tables))
    else:
        found = of_items(tables.split() if isinstance(tables, str) else listed(tables), inputs)
    if inputs is not None and inputs != found.inputs:
        raise Unsupported(f"the truth tables have {found.inputs} inputs, not {inputs}")
    return found


def listed(tables: Any) -> list[Any]:
    """One item for each output."""
    if isinstance(tables, Formula) or not isinstance(tables, Iterable):
        return [plain(tables)]
    items = [plain(item) for item in tables]
    return [items] if len(items) > 1 and all(map(is_row, items)) else items


def is_row(item: object) -> bool:
    return item is None or (isinstance(item, int) and item in (0, 1))


def of_items(items: list[Any], inputs: int | None) -> Specification:
    if any(isinstance(item, Formula) for item in items):
        if any(isinstance(item, Formula) and item.prefix for item in items):
            raise Unsupported("a specification has no quantifiers: `eliminate` removes them")
        return reading.of_formulas([exported(item) for item in items])
    others = {i: table_of(item) for i, item in enumerate(items) if not isinstance(item, int)}
    if inputs is None:
        rows = max([4, *(item.bit_length() for item in items if isinstance(item, int))])
        inputs = max((table.inputs for table in others.values()), default=(rows - 1).bit_length())
    count = whole(inputs, "the number of inputs")
    return reading.joined([others.get(i) or reading.from_number(item, count) for i, item in enumerate(items)])


def table_of(item: Any) -> Table:
    if isinstance(item, str):
        return reading.from_text(item, lambda note: warn(note.removeprefix("qcir: note: ")))
    rows = [plain(row) for row in item] if isinstance(item, Iterable) else [item]
    if not all(map(is_row, rows)):
        raise TypeError(f"a truth table is hex text, a number, or a list of 0, 1 and None, not {item!r:.60}")
    return reading.from_binary("".join("-" if row is None else str(int(row)) for row in reversed(rows)))
