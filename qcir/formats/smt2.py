"""SMT-LIB 2: a script that is `sat` exactly if the formula is true.

A leading existential block becomes constants, so that `(get-model)` gives its winning move. A name is quoted;
what a quoted symbol cannot hold is written as in a URL, `%7C` for `|`, as is the first letter of a keyword.
"""

import re

from circuit.formula import FALSE, Formula
from circuit.quantifiers.rename import distinct_names
from qcir.formats.terms import Pieces, Syntax, separated

# Quoting does not set a name apart from the core theory's symbols, nor, in some solvers, from keywords.
RESERVED = (
    "true|false|not|and|or|xor|ite|distinct|implies|iff|if|equals|equiv|=>?|_|!|as|let|exists|forall|match"
)


def symbol(name: str) -> str:
    def escape(found: re.Match[str]) -> str:
        return "".join(f"%{byte:02X}" for byte in found[0].encode(errors="surrogatepass"))

    return "|" + re.sub(rf"[^ -~]|[|\\%]|^[.@]|^(?=(?:{RESERVED})\Z).", escape, name) + "|"


class Smt(Syntax):
    def __init__(self, formula: Formula) -> None:
        super().__init__(formula)
        self.symbols = {FALSE: "false"} | {
            v: symbol(name) for v, name in distinct_names(self.formula).items()
        }

    def atom(self, node: int) -> str:
        return self.symbols.get(node) or f"%g{node >> 1}"

    def negation(self, node: int) -> Pieces:
        return ["(not ", node, ")"]

    def junction(self, is_and: bool, inputs: list[int]) -> Pieces:
        return ["(and " if is_and else "(or ", *separated(inputs, " "), ")"]

    def xor(self, a: int, b: int) -> Pieces:
        return ["(xor ", a, " ", b, ")"]

    def ite(self, condition: int, then: int, otherwise: int) -> Pieces:
        return ["(ite ", condition, " ", then, " ", otherwise, ")"]

    def quantifier(self, exists: bool, variables: list[int]) -> tuple[str, str]:
        bound = " ".join(f"({self.symbols[v]} Bool)" for v in variables)
        return f"({'exists' if exists else 'forall'} ({bound})\n", ")"

    def definitions(self, gates: dict[int, Pieces], body: int) -> Pieces:
        pieces: Pieces = []
        for node, gate in gates.items():
            pieces += [f"(let (({self.atom(node)} ", *gate, "))\n"]
        return [*pieces, body, ")" * len(gates)]


def write_smt2(formula: Formula) -> bytes:
    syntax = Smt(formula)
    outer = [block for block in syntax.formula.prefix[:1] if block.exists]
    constants = [f"(declare-const {syntax.symbols[v]} Bool)" for block in outer for v in block.variables]
    lines = ["(set-logic UF)", *constants, f"(assert\n{syntax.term(len(outer))})", "(check-sat)", ""]
    return "\n".join(lines).encode()
