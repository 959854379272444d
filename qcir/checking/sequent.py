"""Checks the sequent proofs that the engine `split` writes. docs/evidence.md gives format and rules.

A proof defines its own terms, so the rules do not depend on how a formula is stored. Only the last line is
held against the input, by building the proved term in the input's DAG.
"""

import re
from itertools import count
from typing import NamedTuple

from circuit.formula import Formula
from circuit.symbols import unescaped
from qcir.checking.errors import Invalid
from qcir.formats.decoding import unix_lines

VERSION = 1
BLANKS = " \t\f\v"
SEPARATOR = re.compile(f"[{BLANKS}]+")


class Sequent(NamedTuple):
    """The assumptions imply the formula, if the chosen variables follow some strategy in the scope."""

    assumptions: frozenset[int]
    formula: int
    chosen: frozenset[int] = frozenset()
    scope: int = 0  # 0 while nothing is chosen


class Scope(NamedTuple):
    depths: dict[int, int]
    own: set[int]  # the variables that are existential in the scope's formula
    matrix: int


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Invalid(reason)


def refuted(clauses: list[list[int]]) -> bool:
    """Whether unit propagation finds a conflict."""
    containing: dict[int, list[int]] = {}
    literals = [set(clause) for clause in clauses]
    for index, clause in enumerate(literals):
        for literal in clause:
            containing.setdefault(literal, []).append(index)
    units, true = [literal for clause in literals if len(clause) == 1 for literal in clause], set()
    for unit in units:
        if unit in true:
            continue
        true.add(unit)
        for index in containing.get(-unit, ()):
            literals[index].remove(-unit)
            if not literals[index]:
                return True
            if len(literals[index]) == 1:
                units.extend(literals[index])
    return False


class Checker:
    def __init__(self, formula: Formula) -> None:
        self.dag, self.root = formula.dag, formula.closed()
        self.unclaimed = {
            self.dag.names.get(variable): variable for variable in self.dag.support([self.root])
        }
        self.variables: dict[int, int] = {}
        self.gates: dict[int, tuple[str, list[int]]] = {}
        self.sequents: dict[int, Sequent] = {}
        self.scopes: dict[int, Scope] = {}

    def read(self, number: int, keyword: str, rest: str) -> bool | None:
        """Checks one line. The last one gives the value that is proved."""
        if keyword == "var":
            readings = unescaped(rest), rest  # release 0.2.0 escaped nothing
            name = next((name for name in readings if name in self.unclaimed), unescaped(rest.rstrip(BLANKS)))
            require(name in self.unclaimed, f"{name!r} is declared twice, or is no variable of the formula")
            self.variables[number] = self.unclaimed.pop(name)
            return None
        try:
            fields = [[int(word) for word in field.split()] for field in rest.split("|")]
        except ValueError:
            raise Invalid("a number is expected") from None
        match keyword, fields:
            case ("and", [inputs]) | ("xor", [[_, _] as inputs]) | ("ite", [[_, _, _] as inputs]):
                self.gates[number] = keyword, [self.term(term) for term in inputs]
            case "exists", [[body, *bound]]:
                require(all(term in self.variables for term in bound), "only variables can be bound")
                self.gates[number] = keyword, [self.term(body), *bound]
            case "derive", [[formula], literals, premises, gates]:
                self.sequents[number] = self.derive(self.term(formula), literals, premises, gates)
            case "choose", [[premise, scope, *literals]]:
                self.sequents[number] = self.choose(self.premise(premise), scope, literals)
            case "split", [[first, second, literal]]:
                self.sequents[number] = self.split(self.premise(first), self.premise(second), literal)
            case "close", [[premise, scope]]:
                self.sequents[number] = self.close(self.premise(premise), scope)
            case "qed", [[premise]]:
                return self.conclude(self.premise(premise))
            case _:
                raise Invalid("unknown rule, or the wrong number of arguments")
        return None

    def term(self, term: int) -> int:
        require(abs(term) in self.variables or abs(term) in self.gates, f"{term} is no earlier term")
        return term

    def premise(self, number: int) -> Sequent:
        require(number in self.sequents, f"{number} is no earlier sequent")
        return self.sequents[number]

    def scope(self, formula: int) -> Scope:
        if formula not in self.scopes:
            depths: dict[int, int] = {}
            own, matrix = set(), self.term(formula)
            for depth in count():
                keyword, inputs = self.gates.get(abs(matrix), ("var", []))
                if keyword != "exists" or not depths.keys().isdisjoint(inputs[1:]):
                    break
                depths |= dict.fromkeys(inputs[1:], depth)
                own.update(inputs[1:] if matrix > 0 else [])
                matrix = inputs[0] if matrix > 0 else -inputs[0]
            self.scopes[formula] = Scope(depths, own, matrix)
        return self.scopes[formula]

    def clauses(self, g: int) -> list[list[int]]:
        match self.gates.get(g):
            case "and", inputs:
                return [[g, *(-a for a in inputs)], *([-g, a] for a in inputs)]
            case "xor", [a, b]:
                return [[-g, a, b], [-g, -a, -b], [g, -a, b], [g, a, -b]]
            case "ite", [c, a, b]:
                return [[-g, -c, a], [-g, c, b], [-g, a, b], [g, -c, -a], [g, c, -b], [g, -a, -b]]
        return []

    def joined(self, formula: int, assumptions: frozenset[int], premises: list[Sequent]) -> Sequent:
        scopes = {premise.scope for premise in premises} - {0}
        require(len(scopes) <= 1, "the premises choose in different scopes")
        chosen = frozenset[int]().union(*(premise.chosen for premise in premises))
        require(chosen.isdisjoint(map(abs, assumptions)), "a variable is both assumed and chosen")
        return Sequent(assumptions, formula, chosen, max(scopes, default=0))

    def derive(self, formula: int, literals: list[int], cited: list[int], gates: list[int]) -> Sequent:
        require(all(abs(term) in self.variables for term in literals), "only variables can be assumed")
        premises = [self.premise(number) for number in cited]
        result = self.joined(formula, frozenset(literals).union(*(p.assumptions for p in premises)), premises)
        require(
            len(result.chosen) == sum(len(p.chosen) for p in premises), "two premises choose one variable"
        )
        facts = [-formula, *(premise.formula for premise in premises)]
        clauses = [[term] for term in (*facts, *result.assumptions)]
        for gate in {abs(self.term(term)) for term in (*facts, *gates)}:
            clauses += self.clauses(gate)
        require(refuted(clauses), "the formula does not follow by propagation")
        return result

    def choose(self, premise: Sequent, scope: int, literals: list[int]) -> Sequent:
        variables = frozenset(map(abs, literals))
        require(variables <= self.scope(scope).own, "a chosen variable is not existential in the scope")
        require(premise.assumptions.issuperset(literals), "a chosen literal is not assumed")
        require(len(variables) == len(literals), "a variable is chosen twice")
        choice = Sequent(frozenset(), premise.formula, variables, scope)
        return self.joined(premise.formula, premise.assumptions.difference(literals), [premise, choice])

    def split(self, first: Sequent, second: Sequent, literal: int) -> Sequent:
        require(first.formula == second.formula, "the premises prove different formulas")
        require(literal in first.assumptions and -literal in second.assumptions, "the pivot is not assumed")
        assumptions = (first.assumptions - {literal}) | (second.assumptions - {-literal})
        result = self.joined(first.formula, assumptions, [first, second])
        if both := first.chosen & second.chosen:
            depths = self.scope(result.scope).depths
            pivot = depths.get(abs(literal), -1)
            require(all(pivot < depths[v] for v in both), "a choice depends on a later variable")
        return result

    def close(self, premise: Sequent, formula: int) -> Sequent:
        scope = self.scope(formula)
        require(premise.formula == scope.matrix, "the premise does not prove the scope's matrix")
        require(premise.scope in (0, formula), "the premise chooses in another scope")
        require(scope.depths.keys().isdisjoint(map(abs, premise.assumptions)), "a bound variable is assumed")
        return Sequent(premise.assumptions, formula)

    def conclude(self, premise: Sequent) -> bool:
        require(not premise.assumptions and not premise.chosen, "assumptions or choices remain")
        dag, built = self.dag, dict(self.variables)
        for number, (keyword, terms) in self.gates.items():
            if number > abs(premise.formula):
                break
            inputs = [built[abs(term)] ^ (term < 0) for term in terms]
            if keyword == "and":
                built[number] = dag.and_(inputs)
            elif keyword == "exists":
                built[number] = dag.quantify(True, inputs[1:], inputs[0])
            else:
                built[number] = dag.xor(*inputs) if keyword == "xor" else dag.ite(*inputs)
        proved = built[abs(premise.formula)] ^ (premise.formula < 0)
        require(proved | 1 == self.root | 1, "the proof is about another formula")
        return proved == self.root


def check_sequent(formula: Formula, data: bytes) -> bool:
    """The value that the proof shows the formula to have."""
    try:
        text = unix_lines(data).decode("utf-8", "surrogatepass")
    except UnicodeDecodeError:
        raise Invalid("the proof is not UTF-8 text") from None
    header, *lines = [line.lstrip(BLANKS) for line in text.split("\n") if line.strip(BLANKS)] or [""]
    require(
        header.split() == ["qcir-sequent", str(VERSION)], f"the first line is not 'qcir-sequent {VERSION}'"
    )
    checker = Checker(formula)
    for number, line in enumerate(lines, 1):
        label, keyword, rest = [*SEPARATOR.split(line, 2), "", ""][:3]
        try:
            require(label == str(number), "the steps are not numbered in order")
            value = checker.read(number, keyword, rest)
            require(value is None or number == len(lines), "the proof goes on after its conclusion")
        except Invalid as error:
            is_cut = number == len(lines) and not text.endswith("\n")
            raise Invalid(f"step {number}: {error}" + ": the file looks cut off" * is_cut) from None
        if value is not None:
            return value
    raise Invalid("the proof has no conclusion: the file looks cut off")
