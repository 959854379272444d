"""Writes QCIR-G14, plain or cleansed."""

import re
from collections.abc import Iterator

from circuit.formula import EXISTS, Formula
from circuit.quantifiers.prenex import prenex
from circuit.quantifiers.rename import Copying, distinct_names, rectify_within
from circuit.quantifiers.traversals import nnf
from qcir.formats.errors import escaped, printable
from qcir.formats.scanner import GatePrinter

UNWRITABLE = re.compile(r"^-|[\0 \t\f\v\r\n(),;=#\xa0\ufeff]")


def write_qcir(formula: Formula, is_open: bool = False) -> Iterator[bytes]:
    """Gates get numbers after the variables' if those are numbers, and otherwise g1, g2, ...

    If it `is_open`, the first block is existential, and is written as the free variables.
    """
    names = writable(distinct_names(formula))
    stem, last = "", 0
    if all(re.fullmatch(r"[0-9]{1,9}", name) for name in names.values()):
        last = max(map(int, names.values()), default=0)
    else:
        stems = {name.rstrip("0123456789") for name in names.values()}
        stem = "g"
        while stem in stems:
            stem += "_"
    gates, last = GatePrinter(formula.dag, stem.encode()).lines(formula.root, names, last)
    if (
        formula.dag.kind(formula.root) == EXISTS
    ):  # right at the output, it would be read as part of the prefix
        output, _, gates = gates.partition(b"\n")
        top = f"{stem}{last + 1}".encode()
        gates = b"output(%b)\n%b%b = and%b\n" % (top, gates, top, output.removeprefix(b"output"))
    yield from (b"#QCIR-G14\n", prefix_lines(formula, names).replace(b"exists", b"free", is_open), gates)


def qcir_departure(formula: Formula) -> str | None:
    """What `write_qcir` must write against the standard, to keep the names."""
    names = writable(distinct_names(formula)).values()
    if odd := next((name for name in names if not re.fullmatch("[A-Za-z0-9_]+", name)), None):
        return f"the name {printable(odd)} has more than letters, digits and _; --cleansed numbers all names"
    return None


def write_cleansed(formula: Formula) -> Iterator[bytes]:
    """Quantifiers stay in place if a copy for each use stays small. Otherwise the formula is prenexed."""
    limit = 8 * formula.dag.size([formula.root]) + 10_000
    formula = rectify_within(formula, Copying.ALWAYS, limit) or prenex(formula).formula
    formula = formula._replace(root=nnf(formula.dag, formula.root))
    originals = distinct_names(formula)
    names = {v: str(i + 1) for i, v in enumerate(dict.fromkeys([*formula.variables(), *originals]))}
    gates, last = GatePrinter(formula.dag, b"").lines(formula.root, names, len(names))
    yield f"#QCIR-G14 {last}\n".encode()
    yield "".join(f"# {number} {escaped(originals[v])}\n" for v, number in names.items()).encode()
    yield from (prefix_lines(formula, names), gates)


def prefix_lines(formula: Formula, names: dict[int, str]) -> bytes:
    return "".join(
        f"{'exists' if exists else 'forall'}({', '.join(names[v] for v in variables)})\n"
        for exists, variables in formula.prefix
    ).encode()


def writable(names: dict[int, str]) -> dict[int, str]:
    """Names from the Python API or from AIGER may hold QCIR's punctuation. That becomes _."""
    taken = set(names.values())
    for variable, name in names.items():
        if UNWRITABLE.search(name):
            name = UNWRITABLE.sub("_", name)
            while name in taken:
                name += "_"
            taken.add(name)
            names[variable] = name
    return names
