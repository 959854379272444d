"""TPTP: first-order axioms that are satisfiable exactly if the formula is true.

The translation is that of Seidl, Lonsing and Biere (2012): variable x becomes p(X), with the axioms p(true)
and ~p(false). A shared gate gets an existential variable and a definition, which keeps the text short.
"""

import re

from circuit.formula import FALSE, Formula
from circuit.quantifiers.rename import distinct_names
from qcir.formats.terms import Pieces, Syntax, separated


class Tptp(Syntax):
    REPEATS_CONDITION = True

    def __init__(self, formula: Formula) -> None:
        super().__init__(formula)
        self.words, self.comments = {FALSE: "false"}, []
        for variable, name in distinct_names(self.formula).items():
            if re.fullmatch(r"\w+", name, re.ASCII):
                self.words[variable] = f"X_{name}"
            else:
                self.words[variable] = f"X{variable >> 1}"
                self.comments.append(f"% X{variable >> 1} is {name!a}")

    def word(self, node: int) -> str:
        return self.words.get(node) or f"G{node >> 1}"

    def atom(self, node: int) -> str:
        return f"p({self.word(node)})"

    def negation(self, node: int) -> Pieces:
        return ["~", node]

    def junction(self, is_and: bool, inputs: list[int]) -> Pieces:
        return ["(", *separated(inputs, " & " if is_and else " | "), ")"]

    def xor(self, a: int, b: int) -> Pieces:
        return ["(", a, " <~> ", b, ")"]

    def ite(self, condition: int, then: int, otherwise: int) -> Pieces:
        return ["((", condition, " => ", then, ") & (", condition, " | ", otherwise, "))"]

    def quantifier(self, exists: bool, variables: list[int]) -> tuple[str, str]:
        return f"({'?' if exists else '!'} [{', '.join(map(self.word, variables))}] :\n", ")"

    def definitions(self, gates: dict[int, Pieces], body: int) -> Pieces:
        before, after = self.quantifier(True, list(gates))
        pieces: Pieces = [before, "("]
        for node, gate in gates.items():
            pieces += [f"({self.atom(node)} <=> ", *gate, ") &\n"]
        return [*pieces, body, ")", after]


def write_tptp(formula: Formula) -> bytes:
    syntax = Tptp(formula)
    axioms = ["fof(top, axiom, p(true)).", "fof(bottom, axiom, ~p(false))."]
    return "\n".join([*syntax.comments, *axioms, f"fof(qbf, axiom,\n{syntax.term()}).", ""]).encode()
