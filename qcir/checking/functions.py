"""Checks Skolem functions of a relation, which need to be right only for the inputs that have an answer.

They are a strategy for a formula in which the opponent also shows an answer: ∀X ∀Y' ∃Y (φ(X, Y') → φ(X, Y)).
"""

from collections.abc import Iterable

from circuit.dag import Dag
from circuit.formula import FALSE, Block, Formula, merged
from circuit.relation import Relation
from circuit.steps import completed
from qcir.checking.errors import Invalid
from qcir.checking.play import in_doubt
from qcir.checking.search import Finder, Play, Strategy
from qcir.checking.strategy import by_variable
from qcir.formats.aiger import Aiger, combinational, read_aiger
from qcir.formats.errors import ParseError, escaped
from qcir.formats.functions import QCIR, RESULT, VERSION, Specification
from qcir.formats.qcir_writer import writable
from qcir.formats.reading import read_bytes
from qcir.formats.recognition import result_mark


def check_functions(relation: Relation, functions: dict[int, int], domain: int | None, find: Finder) -> None:
    """With a domain, also that it holds just the inputs that have an answer. Raises `Invalid`."""
    dag, inputs, outputs, root, _ = relation
    if not set(dag.support([*functions.values(), domain or 0])) <= set(inputs):
        raise Invalid("a function reads a variable that is no input")
    shown = {output: dag.variable() for output in outputs}
    [answered] = dag.substitute([root], shown)
    holds = dag.and_(completed(in_doubt(dag, dag.conjuncts(root), functions)))
    claims = [(answered, holds)] if domain is None else [(answered, domain), (domain, holds)]
    prefix = merged([Block(False, [*inputs, *shown.values()]), Block(True, outputs)])
    for premise, conclusion in claims:
        formula = Formula(dag, prefix, dag.or2(premise ^ 1, conclusion))
        play = find(Strategy(formula, True, functions).without_idle_variables())
        if play is not None and domain is None:
            raise Invalid(f"the functions fail{at(dag, inputs, play)}, where there is an answer")
        if play is not None:
            raise Invalid(f"the formula without quantifiers is wrong{at(dag, inputs, play)}")


def check_equal(dag: Dag, inputs: list[int], claimed: int, known: int, find: Finder) -> None:
    formula = Formula(dag, merged([Block(False, inputs)]), dag.xor(claimed, known) ^ 1)
    if (play := find(Strategy(formula, True, {}).without_idle_variables())) is not None:
        [value] = dag.substitute([known], {v: play.get(v, 0) for v in inputs})
        raise Invalid(
            f"the formula is {str(bool(value)).lower()}{at(dag, inputs, play)}, and this one is not"
        )


def at(dag: Dag, inputs: Iterable[int], play: Play) -> str:
    values = [("" if play.get(v) else "-") + dag.names.get(v, f"#{v}") for v in inputs]
    return f" at {escaped(' '.join(values))}" if values else ""


def read_functions(specification: Specification, data: bytes) -> dict[int, int]:
    """A gate over the inputs for each output. One that the relation does not hold may be left out."""
    dag, _, outputs, root = specification
    circuit = read_result(data)
    variables = {dag.names[output]: output for output in outputs}
    signals = circuit.outputs
    if signals and signals[-1].name == RESULT and RESULT not in variables:  # as CADET writes
        signals = signals[:-1]
    defined = by_variable(signals, "output", variables, "output")
    functions = dict(zip(defined, over_inputs(specification, circuit, list(defined.values())), strict=True))
    for output in sorted(set(dag.support([root])).intersection(outputs) - functions.keys()):
        raise Invalid(f"there is no function for {dag.names[output]!r}")
    return dict.fromkeys(outputs, FALSE) | functions


def read_eliminated(specification: Specification, data: bytes) -> int:
    circuit = read_qcir_result(specification, data) if QCIR.match(data) else read_result(data)
    if len(circuit.outputs) != 1:
        raise Invalid(f"the result of an elimination has one output, not {len(circuit.outputs)}")
    return over_inputs(specification, circuit, [circuit.outputs[0].literal])[0]


def check_version(data: bytes) -> None:
    if (mark := result_mark(data)) and mark[1] != VERSION:
        raise Invalid(f"the file has version {mark[1]}, and this qcir reads version {VERSION}")


def read_result(data: bytes) -> Aiger:
    check_version(data)
    try:
        circuit = read_aiger(data, "result")
    except ParseError as error:
        raise Invalid(str(error)) from None
    if not circuit.is_combinational:
        raise Invalid("the circuit may have no latches, properties or constraints")
    return circuit


def read_qcir_result(specification: Specification, data: bytes) -> Aiger:
    """Its names are the specification's, as far as QCIR can spell them."""
    check_version(data)
    try:
        source = read_bytes(data, "result")
    except ParseError as error:
        raise Invalid(str(error)) from None
    dag, _, root = source.formula
    if dag.quantified(root) or len(source.formula.variables()) > len(source.free):
        raise Invalid("the formula still has a quantifier")
    names = {v: specification.dag.names[v] for v in specification.inputs}
    originals = {spelt: names[v] for v, spelt in writable(dict(names)).items()}
    inputs = [(originals.get(dag.names[v], dag.names[v]), v) for v in source.formula.variables()]
    return combinational(dag, inputs, [(RESULT, root)])


def over_inputs(specification: Specification, circuit: Aiger, gates: list[int]) -> list[int]:
    given = by_variable(circuit.inputs, "input", dict(specification.ports(specification.inputs)), "input")
    mapping = {literal: variable for variable, literal in given.items()}
    return specification.dag.adopt(circuit.dag, gates, mapping)
