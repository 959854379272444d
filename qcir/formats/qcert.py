"""Writes a certificate with steps, in the format of docs/evidence.md. `qcir.checking.steps` reads it."""

from base64 import b64encode
from collections.abc import Callable, Container, Iterable

from circuit.claims import Claim, Expansion, Replies, Symmetries, claims_of
from circuit.dag import Dag
from circuit.formula import AND, CONST, FALSE, ITE, VAR, XOR, Formula
from circuit.quantifiers.prenex import CANONICAL_VERSION
from circuit.symbols import escaped
from circuit.verdict import Verdict
from qcir.formats.certificate import write_certificate

VERSION = 1
GATES = {CONST: "and", AND: "and", XOR: "xor", ITE: "ite"}
Names = dict[int, str]
Shrink = Callable[[Formula, Verdict], Verdict]


def header(value: bool) -> str:
    return f"qcir-qcert {VERSION} prenex {CANONICAL_VERSION} {str(value).lower()}"


def copy_name(name: str, expansions: int, taken: Container[str]) -> str:
    """Of the copy that the certificate's so-manieth expansion makes. `taken` are the input's names."""
    name = f"{name}@{expansions}"
    while name in taken:
        name += "_"
    return name


def without_steps(value: bool, aiger: bytes) -> bytes:
    return f"{header(value)}\nstrategy {b64encode(aiger).decode()}\n".encode()


def write_qcert(formula: Formula, verdict: Verdict, shrink: Shrink = lambda _, verdict: verdict) -> bytes:
    """`formula` is in canonical prenex form, and `verdict` holds a strategy, which may rest on claims.

    `shrink` gives a smaller strategy for each formula that the steps leave.
    """
    assert verdict.value is not None
    names = {v: formula.dag.names[v] for v in formula.variables()}
    writer = Writer(verdict.value, set(names.values()), shrink)
    writer.win(formula, verdict, names, is_input=True)
    return "\n".join([*writer.lines, ""]).encode(errors="backslashreplace")


class Writer:
    def __init__(self, winner: bool, taken: set[str], shrink: Shrink) -> None:
        self.lines = [header(winner)]
        self.winner, self.taken, self.shrink = winner, taken, shrink
        self.numbers: dict[str, int] = {}  # for each definition
        self.expansions = 0

    def line(self, keyword: str, *fields: Iterable[int]) -> None:
        self.lines.append(f"{keyword} {' | '.join(' '.join(map(str, field)) for field in fields)}".rstrip())

    def defined(self, text: str) -> int:
        if text not in self.numbers:
            self.numbers[text] = len(self.numbers) + 1
            self.lines.append(f"{len(self.numbers)} {text}")
        return self.numbers[text]

    def terms(self, dag: Dag, literals: list[int], names: Names) -> list[int]:
        terms: dict[int, int] = {}
        for node in dag.cone(literals):
            if (kind := dag.kind(node)) == VAR:
                number = self.defined(f"var {escaped(names[node])}")
            else:
                number = self.defined(" ".join([GATES[kind], *(str(terms[x]) for x in dag.inputs(node))]))
            sign = kind == CONST  # an empty conjunction is true
            terms[node ^ sign], terms[node ^ sign ^ 1] = number, -number
        return [terms[literal] for literal in literals]

    def win(self, formula: Formula, verdict: Verdict, names: Names, is_input: bool = False) -> None:
        if not (claims := claims_of(verdict)):
            formula.dag.names.update(names)
            strategy = write_certificate(formula, self.shrink(formula, verdict), True)
            self.lines.append(f"strategy {b64encode(strategy).decode()}")
            return
        plays = ((v, verdict.plays.get(v, FALSE)) for v in formula.variables(self.winner))
        pairs = [literal for v, function in plays if function != v for literal in (v, function)]
        if pairs or not is_input or [claim.formula for claim in claims] != [formula]:
            parts = [self.terms(dag, [root], names)[0] for (dag, _, root), *_ in claims]
            self.line("reduce", parts, self.terms(formula.dag, pairs, names))
        for claim in claims:
            if isinstance(claim, Replies):
                self.replies(claim, names)
            else:
                self.ground(claim, {v: names[v] for v in claim.formula.variables()})

    def replies(self, claim: Replies, names: Names) -> None:
        block = claim.formula.variables(self.winner)
        plays = [move.get(v, FALSE) for move in claim.moves for v in block]
        terms = self.terms(claim.formula.dag, block + plays, names)
        self.line("replies", *(terms[at : at + len(block)] for at in range(0, len(terms), len(block))))

    def ground(self, claim: Claim, names: Names) -> None:
        for step in claim.steps:
            if isinstance(step, Expansion):
                self.line("expand", self.terms(claim.formula.dag, [step.variable], names))
                self.expansions += 1
                names |= {c: copy_name(names[v], self.expansions, self.taken) for v, c in step.copies.items()}
            else:
                self.symmetry(claim.formula.dag, step, names)
        self.win(claim.left, claim.verdict, names)

    def symmetry(self, dag: Dag, step: Symmetries, names: Names) -> None:
        for element in step.elements:
            if isinstance(element, dict):
                self.line("generator", self.terms(dag, [x for pair in element.items() for x in pair], names))
            else:
                self.line("product", element)
        self.line("break", step.broken, self.terms(dag, step.order, names), [step.length])
