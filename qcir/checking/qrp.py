"""Checks clause and cube proofs in the QRP format (Niemetz, Preiner, Lonsing, Seidl and Biere 2012).

A step is `number literals 0 antecedents 0`. With no antecedent it is a clause of the formula, or a cube that
satisfies every clause. With one it is a reduction, and with two a resolution and then a reduction. The
calculus is LQU+ (Balabanov, Widl and Jiang 2014), which holds Q-, QU- and long-distance resolution. Only the
steps that the empty one rests on are checked, so untrimmed traces pass too.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from circuit.formula import Formula
from circuit.quantifiers.prenex import prenex
from circuit.sat.encode import Pcnf, encode
from qcir.checking.errors import Invalid
from qcir.formats.qdimacs import as_written

COMMENT = re.compile(rb"[c#] qcir-qrp 1 --encoding (tseitin|pg) --aux (inner|early)( --dual)?")
LINE = re.compile(rb"[^\r\n]+")
BINARY_HEADER = re.compile(rb"^p bqrp \d+ \d+\0", re.MULTILINE)
RESULTS = {b"SAT": True, b"UNSAT": False, b"S CNF 1": True, b"S CNF 0": False}  # the latter under --qdo
EMPTY_STEP = re.compile(rb"\s*\d+\s+0\s")
Constraint = frozenset[int]


class Calculus:
    """The rules for one PCNF, on clauses or on cubes."""

    def __init__(self, cnf: Pcnf, cubes: bool) -> None:
        self.cubes = cubes
        self.depth: dict[int, int] = {}
        self.primary: set[int] = set()  # the literals that reduction cannot drop
        for depth, (exists, numbers) in enumerate(cnf.prefix):
            literals = [*numbers, *(-number for number in numbers)]
            self.depth.update(dict.fromkeys(literals, depth))
            if exists != cubes:
                self.primary.update(literals)
        self.clauses: set[Constraint] = set()
        start = 0
        for end, literal in enumerate(cnf.clauses):
            if literal == 0:
                self.clauses.add(frozenset(cnf.clauses[start:end]))
                start = end + 1
        if not cubes:
            self.clauses |= {self.reduced(clause) for clause in self.clauses}

    def reduced(self, constraint: Constraint) -> Constraint:
        deepest = max(map(self.depth.__getitem__, constraint & self.primary), default=-1)
        return frozenset(literal for literal in constraint if self.depth[literal] <= deepest)

    def check_axiom(self, claimed: Constraint) -> None:
        if not self.cubes:
            if claimed not in self.clauses:
                raise Invalid("it is not a clause of the formula")
        elif any(-literal in claimed for literal in claimed):
            raise Invalid("the cube contradicts itself")
        elif any(map(claimed.isdisjoint, self.clauses)):
            raise Invalid("the cube does not satisfy every clause")

    def resolvent(self, left: Constraint, right: Constraint) -> Constraint:
        clashes = sorted((x for x in right if -x in left), key=self.depth.__getitem__)
        if not clashes:
            raise Invalid("its antecedents have no pivot")
        pivot = clashes[0]
        if pivot in left or -pivot in right:
            raise Invalid(f"it resolves on or merges the merged variable {abs(pivot)}")
        for literal in clashes[1:]:
            if literal in self.primary or self.depth[literal] == self.depth[pivot]:
                raise Invalid(
                    f"its antecedents clash on both {abs(pivot)} and {abs(literal)}: no merge is sound"
                )
        return (left | right) - {pivot, -pivot}

    def check_reduction(self, before: Constraint, claimed: Constraint) -> None:
        if claimed == before:
            return
        if extra := claimed - before:
            raise Invalid(f"the literal {min(extra)} does not follow from its antecedents")
        if kept := self.reduced(before) - claimed:
            raise Invalid(f"the literal {min(kept)} cannot be reduced")


def numbers_of(text: bytes, line: bytes) -> list[int]:
    try:
        return list(map(int, text.split()))
    except ValueError:
        raise Invalid(f"this is not a line of a QRP proof: {line[:60].decode('latin-1')!r}") from None


def split_step(line: bytes) -> tuple[int, list[int], list[int]]:
    """The step's number, literals and antecedents."""
    numbers = numbers_of(line, line)
    if len(numbers) < 3 or numbers[0] <= 0 or numbers[-1] != 0 or numbers.count(0) != 2:
        raise Invalid(f"this step is cut off or malformed: {line[:60].decode('latin-1')!r}")
    middle = numbers.index(0)
    return numbers[0], numbers[1:middle], numbers[middle + 1 : -1]


def as_text(data: bytes) -> bytes:
    """In the binary form, a number has 7 bits in each byte, and a literal's last bit is its sign."""
    if (header := BINARY_HEADER.search(data)) is None:
        return data
    lines, runs = [b"p qrp"], iter(data[header.end() :].split(b"\0"))
    for run in runs:
        if not run:  # a zero comes before each block and before the result
            run = next(runs, b"")
            lines.append(run if run.startswith(b"r") else b"%b %b 0" % (run[:1], spelt(decoded(run[1:]))))
        else:
            number, *literals = decoded(run)
            signed = [-(n >> 1) if n & 1 else n >> 1 for n in literals]
            lines.append(spelt([number, *signed, 0, *decoded(next(runs, b"")), 0]))
    return b"\n".join(lines)


def decoded(run: bytes) -> list[int]:
    numbers, number, shift = [], 0, 0
    for byte in run:
        number, shift = number | (byte & 127) << shift, shift + 7
        if shift > 35:
            break
        if byte < 128:
            numbers.append(number)
            number = shift = 0
    if shift:
        raise Invalid("the binary proof is cut off or malformed")
    return numbers


def spelt(numbers: list[int]) -> bytes:
    return b" ".join(b"%d" % number for number in numbers)


class Proof:
    """The header, and where each step is. Literals are read only when their step is checked."""

    def __init__(self, data: bytes) -> None:
        self.data = data = as_text(data)
        self.is_ours = False
        self.style, self.dual = ("tseitin", "inner"), False
        self.declared: list[tuple[bool, list[int]]] = []
        self.steps: dict[int, tuple[int, int]] = {}
        started, result = False, None
        for match in LINE.finditer(data):
            line = match[0].strip()
            if not line or line.startswith((b"c", b"#")) or (result and line.startswith((b"V ", b"s cnf "))):
                if not started:
                    self.read_comment(line)
            elif result is not None:
                raise Invalid("the proof goes on after its result")
            elif not started:
                if line.lower().split()[:2] != [b"p", b"qrp"]:
                    raise Invalid("the proof does not start with `p qrp`")
                started = True
            elif line.startswith((b"r", b"R")):
                result = b" ".join(line[1:].upper().split()[:3])
            elif line.startswith((b"a", b"e")):
                self.declared.append((line.startswith(b"e"), numbers_of(line[1:], line)[:-1]))
            else:
                number = numbers_of(line.split(maxsplit=1)[0], line)[0]
                if self.steps.setdefault(number, match.span()) != match.span():
                    raise Invalid(f"step {number}: two steps have this number")
        if result not in RESULTS or not self.steps:
            raise Invalid("the proof is cut off: it must end in an empty step and `r SAT` or `r UNSAT`")
        self.cubes = RESULTS[result]

    def read_comment(self, line: bytes) -> None:
        if options := COMMENT.fullmatch(line):
            self.style, self.dual = (options[1].decode(), options[2].decode()), options[3] is not None
            self.is_ours = True
        elif line.startswith(b" qcir-qrp", 1):
            raise Invalid("the proof has an unknown version or unknown options")

    def step(self, number: int) -> tuple[int, list[int], list[int]]:
        start, end = self.steps[number]
        return split_step(self.data[start:end])

    def needed(self) -> Iterator[tuple[int, list[int], list[int], list[int]]]:
        """The steps that the conclusion rests on, in order, each with the antecedents it is last to use."""
        # DepQBF goes on listing the formula after an empty clause of it.
        empty = (n for n, span in reversed(self.steps.items()) if EMPTY_STEP.match(self.data, *span))
        last = next(empty, next(reversed(self.steps)))
        last_use = {last: 0}
        for number in reversed(self.steps):
            if number in last_use:
                start, end = self.steps[number]
                for word in reversed(self.data[start:end].rsplit(maxsplit=3)[:-1]):
                    if word == b"0" or not word.isdigit() or len(word) > 18:
                        break
                    last_use.setdefault(int(word), number)
        for number in self.steps:
            if number in last_use:
                _, literals, antecedents = self.step(number)
                yield number, literals, antecedents, [a for a in antecedents if last_use.get(a) == number]


def check_qrp(formula: Formula, data: bytes, clauses: Sequence[int] | None = None) -> bool:
    """The value that the proof shows for the formula as read. Raises `Invalid`, naming the first bad step.

    `clauses` are those of a QDIMACS file. Another tool's proof cites them, or those that `convert` writes.
    """
    proof = Proof(data)
    formula = prenex(formula).formula
    converted = encode(formula.negated() if proof.dual else formula, *proof.style)
    if clauses is None or proof.is_ours:
        return check_steps(proof, converted)
    written = as_written(formula, clauses)
    try:
        return check_steps(proof, written)
    except Invalid:
        if written.prefix != converted.prefix == proof.declared:
            with suppress(Invalid):
                return check_steps(proof, converted)
        raise


def check_steps(proof: Proof, cnf: Pcnf) -> bool:
    calculus = Calculus(cnf, proof.cubes)
    for exists, numbers in proof.declared:
        for number in numbers:
            if number not in calculus.depth or (number in calculus.primary) != (exists != proof.cubes):
                raise Invalid(
                    f"the proof is for another formula: variable {number} is not quantified so here"
                )

    live: dict[int, Constraint] = {}
    for number, literals, antecedents, spent in proof.needed():
        claimed = frozenset(literals)
        try:
            if not calculus.depth.keys() >= claimed:
                raise Invalid(f"the formula has no variable {abs(min(claimed - calculus.depth.keys()))}")
            if proof.cubes and not calculus.clauses:  # DepQBF then cites a tautology that it has not listed
                antecedents = []
            if len(antecedents) > 2:
                raise Invalid("it has more than two antecedents")
            for antecedent in antecedents:
                if antecedent not in live:
                    raise Invalid(f"it cites {antecedent}, which is not an earlier step")
            premises = [live[antecedent] for antecedent in antecedents]
            if premises:
                calculus.check_reduction(
                    calculus.resolvent(*premises) if premises[1:] else premises[0], claimed
                )
            else:
                calculus.check_axiom(claimed)
        except Invalid as fault:
            raise Invalid(f"step {number}: {fault}") from None
        live[number] = claimed
        for antecedent in spent:
            live.pop(antecedent, None)
    if claimed:
        raise Invalid(f"step {number}: the last step is not empty")
    return proof.cubes != proof.dual
