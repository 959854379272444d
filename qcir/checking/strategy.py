"""Reads Skolem or Herbrand functions, given as an AIGER circuit whose symbols name the variables.

CADET and QuAbS add a last, constant output `result` that names the winner; it is accepted and held to.
"""

import re

from circuit.formula import FALSE, TRUE, Formula
from circuit.quantifiers.prenex import CANONICAL_VERSION, prenex
from qcir.checking.errors import Invalid
from qcir.checking.kernel import last_levels
from qcir.checking.search import Strategy
from qcir.formats.aiger import Aiger, Signal
from qcir.formats.certificate import VERSION, read_certificate
from qcir.formats.errors import ParseError

PLAYERS = {True: "existential", False: "universal"}


def read_strategy(formula: Formula, data: bytes) -> Strategy:
    """Makes every check but that it wins."""
    as_read, formula = formula, formula if formula.is_prenex else prenex(formula).formula
    circuit = read_circuit(data, formula)
    check_versions(circuit.comment, as_read)
    outputs, claimed = without_result(circuit.outputs, formula)
    variables = {formula.dag.names[v]: v for v in formula.variables()}
    given = by_variable(circuit.inputs, "input", variables, "variable")
    defined = by_variable(outputs, "output", variables, "variable")
    winner = winner_of(formula, given, defined, claimed)

    mapping = {literal: variable for variable, literal in given.items()}
    functions = dict(zip(defined, formula.dag.adopt(circuit.dag, defined.values(), mapping), strict=True))
    check_complete(formula, winner, functions)
    check_dependencies(formula, functions)
    return Strategy(formula, winner, functions)


def read_circuit(data: bytes, formula: Formula) -> Aiger:
    try:
        circuit = read_certificate(data, formula)
    except ParseError as error:
        raise Invalid(str(error)) from None
    if not circuit.is_combinational:
        raise Invalid("a certificate has no latches, properties or constraints")
    return circuit


def check_versions(comment: str, formula: Formula) -> None:
    if stated := re.match(r"qcir-certificate (\d{1,9})(?: prenex (\d{1,9}))?", comment):
        if int(stated[1]) != VERSION:
            raise Invalid(f"the certificate has version {stated[1]}, and this qcir reads version {VERSION}")
        if not formula.is_prenex and int(stated[2] or 0) != CANONICAL_VERSION:
            raise Invalid(
                f"the certificate is not for version {CANONICAL_VERSION} of the canonical prenex form"
            )


def without_result(outputs: list[Signal], formula: Formula) -> tuple[list[Signal], bool | None]:
    """The outputs that are functions, and the value that a `result` output claims."""
    if not outputs or outputs[-1].name != "result":
        return outputs, None
    is_variable = any(formula.dag.names[v] == "result" for v in formula.variables())
    if is_variable and all(output.name != "result" for output in outputs[:-1]):
        return outputs, None
    if outputs[-1].literal not in (FALSE, TRUE):
        raise Invalid("the output 'result' is not a constant")
    return outputs[:-1], outputs[-1].literal == TRUE


def by_variable(signals: list[Signal], kind: str, variables: dict[str, int], role: str) -> dict[int, int]:
    """The circuit's literal for each variable that a signal names. `role` names those in messages."""
    literals: dict[int, int] = {}
    for position, (name, literal) in enumerate(signals):
        if name is None:
            raise Invalid(f"{kind} {position} has no name in the symbol table")
        if name not in variables:
            raise Invalid(f"the {kind} {name[:80]!r} is no {role} of this formula")
        if variables[name] in literals:
            raise Invalid(f"there are two {kind}s named {name!r}")
        literals[variables[name]] = literal
    return literals


def winner_of(formula: Formula, given: dict[int, int], defined: dict[int, int], claimed: bool | None) -> bool:
    existential = set(formula.variables(exists=True))
    votes = [("output", v, v in existential) for v in defined]
    votes += [("input", v, v not in existential) for v in given]
    if claimed is None and votes:
        claimed = votes[0][2]
    elif claimed is None:  # an empty circuit can only speak for a player who has nothing to decide
        occurring = formula.dag.support([formula.root])
        claimed = existential.isdisjoint(occurring) if occurring else formula.root == TRUE
    for kind, variable, vote in votes:
        if vote != claimed:
            name, owner = formula.dag.names[variable], PLAYERS[variable in existential]
            raise Invalid(f"the {owner} variable {name!r} is an {kind} of the {PLAYERS[claimed]} strategy")
    return claimed


def check_complete(formula: Formula, winner: bool, functions: dict[int, int]) -> None:
    occurring = set(formula.dag.support([formula.root]))
    for variable in formula.variables(winner):
        if variable in occurring and variable not in functions:
            raise Invalid(f"there is no function for {formula.dag.names[variable]!r}")


def check_dependencies(formula: Formula, functions: dict[int, int]) -> None:
    dag, order = formula.dag, formula.variables()
    position = {variable: i for i, variable in enumerate(order)}
    for variable, latest in zip(functions, last_levels(dag, list(functions.values()), position), strict=True):
        if latest > position[variable]:
            name, later = dag.names[variable], dag.names[order[latest]]
            raise Invalid(f"the function for {name!r} depends on {later!r}, which is quantified later")
