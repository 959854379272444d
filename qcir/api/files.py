"""Formulas from and to files, text and pictures."""

from __future__ import annotations

import logging
import os
from copy import deepcopy
from typing import TypeAlias, TypedDict, Unpack

from circuit import formula as core
from circuit.errors import Unsupported
from circuit.quantifiers.prenex import STRATEGIES
from circuit.quantifiers.rename import distinct_names
from circuit.sat.encode import AUX_PLACES, ENCODINGS
from qcir.api.choices import check_choice
from qcir.formats.decoding import decompressed, read_raw
from qcir.formats.qdimacs import names_in, with_names
from qcir.formats.reading import read_bytes, read_file
from qcir.formats.source import Exists, Source
from qcir.formats.writing import Conversion, render, write_file
from qcir.terms.formula import Formula, Operand, as_formula, exported, imported
from qcir.terms.operations import operations_of
from qcir.terms.outermost import named_prefix
from qcir.terms.store import LOCK

Path: TypeAlias = str | os.PathLike[str]
LOG = logging.getLogger("qcir")
LOG.addHandler(logging.NullHandler())


class ConversionOptions(TypedDict, total=False):
    """The options of `qcir convert`."""

    prenex: str | None
    miniscope: bool
    encoding: str
    aux: str
    dual: bool
    preprocess: bool
    cleansed: bool


def load(
    path: Path, *, strict: bool = False, lenient: bool = False, exists: Exists = None, names: bool = False
) -> Formula:
    """Reads QCIR, QDIMACS, DIMACS, QAIGER or SMT-LIB, compressed or not. Free variables join the prefix.

    For a plain AIG, `exists` gives the holes: the number of first inputs, or names, words and patterns.
    With `names`, the variables of a QDIMACS file that we wrote get their names back from its comments.

    >>> import pathlib
    >>> _ = pathlib.Path("game.qdimacs").write_text("p cnf 2 1\\na 2 0\\n1 2 0\\n")
    >>> load("game.qdimacs")
    exists([1], forall([2], 1 | 2))
    """
    if names:
        return named(read_raw(os.fspath(path)), os.fspath(path), strict, lenient, exists)
    return logged(read_file(os.fspath(path), strict, lenient, exists))


def loads(
    text: str | bytes,
    *,
    strict: bool = False,
    lenient: bool = False,
    exists: Exists = None,
    names: bool = False,
) -> Formula:
    """`load` from memory. Bad input raises `ParseError`.

    >>> loads("forall(x)\\noutput(g)\\nh = or(x, y)\\ng = exists(y; h)")
    forall([x], exists([y], x | y))
    """
    data = text.encode(errors="surrogatepass") if isinstance(text, str) else text
    if names:
        return named(decompressed(data, "<string>"), "<string>", strict, lenient, exists)
    return logged(read_bytes(data, "<string>", strict, lenient, exists))


def named(data: bytes, name: str, strict: bool, lenient: bool, exists: Exists) -> Formula:
    """Evidence for it is not for the file, whose numbers it has lost."""
    source = read_bytes(data, name, strict, lenient, exists)
    if source.written and not names_in(source, data):
        raise Unsupported(f"{name} has no comments `c NUMBER NAME` that name its variables")
    return imported(exported(logged(with_names(source, data)))) if source.written else logged(source)


def logged(source: Source) -> Formula:
    """The reader's warnings go to the logger `qcir`, which is silent unless logging is configured."""
    for warning in source.warnings:
        LOG.warning("%s", warning)
    formula = imported(source.formula)
    source.formula.dag.names.update(distinct_names(source.formula))
    if source.words:
        formula._store.adopt_operations(source.formula.dag, operations_of(*source.words))
    formula._store.sources[formula._literal] = source._replace(words=None)
    return formula


def source_of(formula: Formula) -> Source | None:
    """A copy of the file's own circuit, if this is just what `load` gave."""
    source = formula._store.sources.get(formula._literal)
    if source is None:
        return None
    with LOCK:
        copy = deepcopy(source.formula)
    return source._replace(formula=copy) if named_prefix(formula) == named_prefix(imported(copy)) else None


def as_read(formula: Operand) -> core.Formula:
    """A closed copy. Where quantifiers stand in place, that is the file's, which has its own prenex form."""
    given = as_formula(formula)
    source = given._store.sources.get(given._literal)
    loaded = source and not source.formula.is_prenex and source_of(given)
    return loaded.formula if loaded else exported(given)


def as_dumped(formula: core.Formula) -> core.Formula:
    """What the command line reads after `dump`. Its gates may come in another order, on which the
    numbers in a proof rest, and the names in the canonical prenex form.

    A formula with names that QCIR cannot spell stays as it is.
    """
    read = read_bytes(b"".join(render(formula, "qcir", Conversion()))).formula
    return read if set(read.dag.names.values()) <= set(formula.dag.names.values()) else formula


def dump(formula: Operand, path: Path, to: str | None = None, **options: Unpack[ConversionOptions]) -> None:
    """Writes the format that `to` or the path's ending names. The file is replaced whole, or not at all.

    >>> from qcir import forall, variables
    >>> x, y = variables("x y")
    >>> dump(forall([y], x | y), "game.qcir.xz")
    >>> load("game.qcir.xz")
    exists([x], forall([y], x | y))
    """
    write_file(as_read(formula), os.fspath(path), to, conversion(options))


def dumps(formula: Operand, to: str = "qcir", **options: Unpack[ConversionOptions]) -> str:
    """The formula as qcir, qdimacs, qaiger, smt2, tptp or dot.

    >>> from qcir import forall, variables
    >>> x, y = variables("x y")
    >>> print(dumps(forall([x], x | y), "qdimacs").partition("p cnf")[2])
     2 1
    e 1 0
    a 2 0
    1 2 0
    <BLANKLINE>
    """
    return b"".join(render(as_read(formula), to, conversion(options))).decode()


def conversion(options: ConversionOptions) -> Conversion:
    how = Conversion(**options)
    check_choice("prenex", how.prenex, [None, *STRATEGIES])
    check_choice("encoding", how.encoding, ENCODINGS)
    check_choice("aux", how.aux, AUX_PLACES)
    return how


def draw(formula: Operand, path: Path, *, view: str = "circuit", limit: int = 50) -> None:
    """Writes an .svg or .dot picture of the `circuit` or the quantifier `tree`, of about `limit` nodes.

    >>> from qcir import generate
    >>> draw(generate("qparity", 2), "parity.svg", view="tree")
    >>> import os
    >>> os.path.exists("parity.svg")
    True
    """
    from qcir.drawing.picture import write_picture

    source = source_of(as_formula(formula))
    write_picture(exported(formula), os.fspath(path), view, limit, source.declared if source else ())
