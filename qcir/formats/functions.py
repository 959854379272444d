"""Which variables of a file are a relation's inputs and outputs, and the files that hold the results.

A result is a plain AIGER circuit whose symbols name the variables; that of an elimination may also be QCIR.
A comment at the end says which command has written it.
"""

import re
from collections.abc import Container
from typing import NamedTuple

from circuit.dag import Dag
from circuit.errors import Unsupported
from circuit.formula import Block, Formula, merged
from qcir.formats.aiger import Aiger, combinational
from qcir.formats.qcir_reader import peeled
from qcir.formats.qcir_writer import write_qcir
from qcir.formats.source import Source

VERSION = 1
SKOLEM, ELIMINATE = "skolem", "eliminate"
QCIR = re.compile(rb"\s*+#QCIR", re.IGNORECASE)
RESULT = "result"  # the name of an elimination's output


class Specification(NamedTuple):
    """The root may hold quantifiers, and its free variables are inputs or outputs. All have names."""

    dag: Dag
    inputs: list[int]
    outputs: list[int]
    root: int

    def ports(self, variables: list[int]) -> list[tuple[str, int]]:
        return [(self.dag.names[variable], variable) for variable in variables]

    def skolem_circuit(self, functions: list[int]) -> Aiger:
        outputs = [(self.dag.names[v], gate) for v, gate in zip(self.outputs, functions, strict=True)]
        return combinational(self.dag, self.ports(self.inputs), outputs, f"qcir-{SKOLEM} {VERSION}")

    def eliminated_circuit(self, gate: int) -> Aiger:
        return combinational(
            self.dag, self.ports(self.inputs), [(RESULT, gate)], f"qcir-{ELIMINATE} {VERSION}"
        )

    def eliminated_text(self, gate: int) -> bytes:
        """In QCIR."""
        formula = Formula(self.dag, merged([Block(True, self.inputs)]), gate)
        return b"".join([*write_qcir(formula, is_open=True), f"# qcir-{ELIMINATE} {VERSION}\n".encode()])


def opened(source: Source) -> tuple[list[int], Formula]:
    """The file's free variables, and the formula without their quantifier."""
    formula = source.written.without_header_only(source.formula) if source.written else source.formula
    constants = (formula.dag.names[v] for v in formula.variables()) if source.words else ()
    return without_free(formula, {*source.free, *constants})


def without_free(formula: Formula, names: Container[str]) -> tuple[list[int], Formula]:
    dag, prefix, _ = formula
    first = prefix[0].variables if prefix and prefix[0].exists else []
    rest = Block(True, [v for v in first if dag.names[v] not in names])
    return [v for v in first if dag.names[v] in names], formula._replace(
        prefix=merged([rest, *prefix[bool(first) :]])
    )


def specification_of(kind: str, source: Source) -> Specification:
    return to_skolemize(source) if kind == SKOLEM else to_eliminate(source)


def to_eliminate(source: Source) -> Specification:
    """The inputs are the free variables, or the outermost block if there are none."""
    free, (dag, prefix, root) = opened(source)
    if not free and prefix:
        free, prefix = prefix[0].variables, prefix[1:]
    return Specification(dag, free, [], Formula(dag, prefix, root).closed())


def to_skolemize(source: Source) -> Specification:
    if source.has_holes:
        formula = source.formula
        return Specification(formula.dag, formula.variables(False), formula.variables(True), formula.root)
    return first_existentials(*opened(source))


def first_existentials(free: list[int], formula: Formula) -> Specification:
    """The outputs are the first existential block, and the inputs are all that comes before it."""
    dag, prefix, root = formula
    longer = peeled(dag, prefix, root)
    if set(free).isdisjoint(v for block in longer[0] for v in block.variables):
        prefix, root = longer
    place = next((i for i, block in enumerate(prefix) if block.exists), None)
    if place is None:
        raise Unsupported(
            "no existential quantifier comes first or after the universal ones: what are the outputs?"
        )
    inputs = [*free, *(v for block in prefix[:place] for v in block.variables)]
    return Specification(
        dag, inputs, prefix[place].variables, Formula(dag, prefix[place + 1 :], root).closed()
    )
