"""Prenex circuits as prenex CNF, by the encodings of Tseitin and of Plaisted and Greenbaum."""

from __future__ import annotations

from array import array
from itertools import count
from typing import NamedTuple

from circuit.formula import FALSE, Block, Formula, merged
from circuit.sat.clauses import clauses_to_gates, gates_to_clauses
from circuit.verdict import Reduction, Verdict

ENCODINGS = ("tseitin", "pg")
AUX_PLACES = ("inner", "early")


class Pcnf(NamedTuple):
    """Numbered exactly as the QDIMACS file that `convert` writes."""

    prefix: list[Block]  # of DIMACS variables
    clauses: array[int]  # DIMACS literals, each clause ended by 0; none is empty or a tautology
    origin: array[int]  # for each DIMACS variable, its variable or gate in the DAG; FALSE for a gap
    inputs: int  # variables up to this number are the formula's own, and the later ones name gates


def input_numbers(formula: Formula) -> list[list[int]]:
    """Numbers for each block: the names, if those are distinct numbers and not far above their count."""
    names = [[formula.dag.names.get(v, "") for v in block.variables] for block in formula.prefix]
    total = sum(map(len, names))
    if all(n.isascii() and n.isdigit() and n[0] != "0" and len(n) < 11 for block in names for n in block):
        numbers = [list(map(int, block)) for block in names]
        distinct = {number for block in numbers for number in block}
        if len(distinct) == total and max(distinct, default=0) <= 10 * total + 1000:
            return numbers
    counter = count(1)
    return [[next(counter) for _ in block] for block in names]


def encode(formula: Formula, encoding: str = "tseitin", aux: str = "inner") -> Pcnf:
    """The CNF of a prenex formula. That of `formula.negated()` is the dual, with the same input numbers.

    A gate variable is quantified innermost (`inner`) or right after its last input (`early`).
    """
    assert formula.is_prenex
    numbers = input_numbers(formula)
    blocks = [block.variables for block in formula.prefix]
    clauses, origin, gates = gates_to_clauses(formula.dag, formula.root, blocks, numbers, encoding == "pg")
    inputs = [Block(block.exists, own) for block, own in zip(formula.prefix, numbers, strict=True)]
    named = [Block(True, group) for group in gates]
    if aux == "early" and inputs:
        prefix = [block for pair in zip(inputs, named, strict=True) for block in pair]
    else:
        prefix = inputs + named
    return Pcnf(merged(prefix), clauses, origin, max(map(max, numbers), default=0))


def clausal(formula: Formula, encoding: str = "tseitin", aux: str = "inner") -> Reduction:
    """`encode`, as an AND of ORs in the same DAG, with a new variable for each gate."""
    dag, cnf = formula.dag, encode(formula, encoding, aux)
    literals = cnf.origin[: cnf.inputs + 1] + array(
        "i", (dag.variable() for _ in cnf.origin[cnf.inputs + 1 :])
    )
    prefix = [Block(exists, [literals[n] for n in numbers]) for exists, numbers in cnf.prefix]
    gates = dict(zip(literals[cnf.inputs + 1 :], cnf.origin[cnf.inputs + 1 :], strict=True))
    encoded = Formula(dag, prefix, clauses_to_gates(dag, cnf.clauses, literals))
    return Reduction(encoded, GateVariables(formula, gates))


class GateVariables(NamedTuple):
    """The way back from a CNF."""

    before: Formula
    gates: dict[int, int]  # that the new variables stand for

    def __call__(self, verdict: Verdict) -> Verdict:
        plays = {v: function for v, function in verdict.plays.items() if v not in self.gates}
        if verdict.value or all(function < 2 for function in plays.values()):
            return verdict._replace(plays=plays)
        # The universal player may have looked at gate variables: let those hold their gates' values.
        dag, own = self.before.dag, self.before.variables(exists=False)
        # Under a claim, its own variables in a function are its moves there, and not those that gates read.
        claimed = {v: dag.variable() for v in own if verdict.evidence}
        functions = dag.substitute([plays.get(v, FALSE) for v in own], claimed)
        composed = dag.compose(dict(zip(own, functions, strict=True)) | self.gates)
        functions = dag.substitute([composed[v] for v in own], {new: v for v, new in claimed.items()})
        return verdict._replace(plays=dict(zip(own, functions, strict=True)))
