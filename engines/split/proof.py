"""Writes the sequent proof, in the format of docs/evidence.md.

Steps go to a draft as the search makes them. At the end, those that the conclusion rests on are copied out.
"""

from array import array
from collections.abc import Iterable
from typing import BinaryIO

from circuit.dag import Dag
from circuit.errors import Unsupported
from circuit.formula import AND, CONST, EXISTS, ITE, VAR, XOR
from circuit.symbols import escaped
from engines.split.scopes import Goal

HEADER = b"qcir-sequent 1\n"
KEYWORDS = {CONST: "and", AND: "and", XOR: "xor", ITE: "ite", EXISTS: "exists"}


def require_names(dag: Dag, root: int) -> None:
    names = [dag.names.get(variable, "") for variable in dag.support([root])]
    if len(set(names)) < len(names) or not all(names):
        raise Unsupported("a sequent proof needs a name of its own for each variable")


class ProofWriter:
    def __init__(self, draft: BinaryIO, dag: Dag, root: int) -> None:
        self.draft = draft
        self.ends = array("q", [0])  # of each line in the draft
        self.terms: dict[int, int] = {}
        for node in dag.cone([root]):
            kind = dag.kind(node)
            if kind == VAR:
                number = self.line("var", escaped(dag.names[node]))
            else:
                number = self.line(KEYWORDS[kind], self.listed(dag.inputs(node)))
            self.terms[node] = -number if kind == CONST else number
            self.terms[node ^ 1] = -self.terms[node]

    def line(self, keyword: str, rest: str) -> int:
        length = self.draft.write(f"{keyword} {rest}".encode("utf-8", "surrogatepass"))
        self.ends.append(self.ends[-1] + length)
        return len(self.ends) - 1

    def listed(self, literals: Iterable[int]) -> str:
        return " ".join([str(self.terms[literal]) for literal in literals])

    def conjunction(self, goal: Goal) -> int:
        if len(goal.conjuncts) == 1:
            return self.terms[goal.conjuncts[0]]
        goal.term = goal.term or self.line("and", self.listed(goal.conjuncts))
        return goal.term

    def derive(
        self, goal: Goal, winner: bool, literals: list[int], premises: list[int], gates: Iterable[int]
    ) -> int:
        formula = self.conjunction(goal) * (1 if winner == goal.player else -1)
        cited = " ".join(map(str, premises))
        through = " ".join(map(str, sorted({abs(self.terms[gate]) for gate in gates})))
        return self.line("derive", f"{formula} | {self.listed(literals)} | {cited} | {through}")

    def choose(self, premise: int, scope: int, literals: list[int]) -> int:
        return self.line("choose", f"{premise} {self.terms[scope]} {self.listed(literals)}")

    def split(self, first: int, second: int, literal: int) -> int:
        return self.line("split", f"{first} {second} {self.terms[literal]}")

    def close(self, premise: int, scope: int) -> int:
        return self.line("close", f"{premise} {self.terms[scope]}")

    def conclude(self, step: int, out: BinaryIO) -> None:
        last = self.line("qed", str(step))
        needed, pending = {last}, [last]
        while pending:
            keyword, rest = self.drafted(pending.pop())
            if keyword != b"var":
                cited = {abs(int(word)) for word in rest.split() if word != b"|"} - needed
                needed |= cited
                pending += cited
        out.write(HEADER)
        renamed = {b"|": b"|"}
        for new, old in enumerate(sorted(needed), 1):
            renamed[b"%d" % old], renamed[b"-%d" % old] = b"%d" % new, b"-%d" % new
            keyword, rest = self.drafted(old)
            words = [rest] if keyword == b"var" else [renamed[word] for word in rest.split()]
            out.write(b"%d %s %s\n" % (new, keyword, b" ".join(words)))

    def drafted(self, number: int) -> list[bytes]:
        """The line's keyword, and the rest. Every number in that is a line's, unless it names a variable."""
        self.draft.seek(self.ends[number - 1])
        return self.draft.read(self.ends[number] - self.ends[number - 1]).split(b" ", 1)
