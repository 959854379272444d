"""Checks ∀Exp+Res refutations (Janota and Marques-Silva 2015), in a format close to FERP.

`x` lines declare copies of existential variables, each annotated with values for all universal variables
before it. A step with one antecedent instantiates that clause of the formula. Any other is a chain of
resolutions, given in the order in which its antecedents become unit once the step's literals are false.
"""

import re
from typing import NamedTuple

from circuit.formula import Formula
from circuit.quantifiers.prenex import prenex
from circuit.sat.encode import Pcnf, encode
from qcir.checking.errors import Invalid

HEADER = re.compile(rb"c qcir-ferp 1 --encoding (tseitin|pg) --aux (inner|early)( --dual)?")


class Copy(NamedTuple):
    variable: int
    annotation: bytes  # 0 or 1 for each universal variable before it, in the order of the prefix


class Checker:
    def __init__(self, cnf: Pcnf) -> None:
        self.universal: dict[int, int] = {}  # each with its place among them
        self.before: dict[int, int] = {}  # for each existential variable, how many of those come before it
        for exists, numbers in cnf.prefix:
            for number in numbers:
                (self.before if exists else self.universal)[number] = len(self.universal)
        ends = [end for end, literal in enumerate(cnf.clauses) if not literal]
        self.clauses = [cnf.clauses[start + 1 : end] for start, end in zip([-1, *ends], ends, strict=False)]
        self.copies: dict[int, Copy] = {}
        self.steps: dict[int, list[int]] = {}

    def declare(self, copies: list[int], variables: list[int], literals: list[int]) -> None:
        places = [self.universal.get(abs(literal), -1) for literal in literals]
        if sorted(places) != list(range(len(places))):
            raise Invalid("the annotation does not assign the first universal variables, once each")
        annotation = bytes(literal > 0 for _, literal in sorted(zip(places, literals, strict=True)))
        if len(copies) != len(variables):
            raise Invalid("there are not as many copies as variables")
        for copy, variable in zip(copies, variables, strict=True):
            if copy < 0 or copy in self.copies:
                raise Invalid(f"the copy {copy} is negative, or declared twice")
            if self.before.get(variable) != len(annotation):
                raise Invalid(f"{variable} is no existential variable right after those of the annotation")
            self.copies[copy] = Copy(variable, annotation)

    def instantiate(self, literals: list[int], number: int) -> None:
        if not 0 < number <= len(self.clauses):
            raise Invalid(f"the formula has no clause {number}")
        if not all(abs(literal) in self.copies for literal in literals):
            raise Invalid("one of its variables is not declared")
        clause, copies = self.clauses[number - 1], [self.copies[abs(literal)] for literal in literals]
        claimed = {c.variable if x > 0 else -c.variable for x, c in zip(literals, copies, strict=True)}
        if claimed != {literal for literal in clause if abs(literal) in self.before}:
            raise Invalid(f"its literals are not the existential ones of clause {number}")
        longest = max((copy.annotation for copy in copies), key=len, default=b"")
        if not all(longest.startswith(copy.annotation) for copy in copies):
            raise Invalid("its annotations contradict each other")
        for literal in clause:
            place = self.universal.get(abs(literal), len(longest))
            if place < len(longest) and longest[place] == (literal > 0):
                raise Invalid(f"its annotations satisfy clause {number}")

    def resolve(self, literals: list[int], antecedents: list[int]) -> None:
        false = set(literals)
        for antecedent in antecedents:
            if antecedent not in self.steps:
                raise Invalid(f"it cites {antecedent}, which is not an earlier step")
            left = [literal for literal in self.steps[antecedent] if literal not in false]
            if not left:
                return
            if len(left) > 1:
                raise Invalid(f"its antecedent {antecedent} is not unit")
            false.add(-left[0])
        raise Invalid("its antecedents reach no conflict")

    def read(self, line: bytes) -> bool:
        """Whether the line derives the empty clause."""
        match fields(line.removeprefix(b"x")):
            case [copies, variables, literals] if line.startswith(b"x"):
                self.declare(copies, variables, literals)
                return False
            case [[number, *literals], antecedents] if not line.startswith(b"x"):
                if number in self.steps:
                    raise Invalid(f"two steps have the number {number}")
                if len(antecedents) == 1:
                    self.instantiate(literals, antecedents[0])
                else:
                    self.resolve(literals, antecedents)
                self.steps[number] = list(dict.fromkeys(literals))
                return not literals
        raise Invalid("it is cut off or malformed")


def fields(text: bytes) -> list[list[int]]:
    """The runs of numbers, each of which a 0 ends; none if the text is anything else."""
    try:
        numbers, found, start = list(map(int, text.split())), [], 0
        while start < len(numbers):
            end = numbers.index(0, start)
            found.append(numbers[start:end])
            start = end + 1
    except ValueError:
        return []
    return found


def check_ferp(formula: Formula, data: bytes) -> bool:
    """The value that the proof shows for the formula as read. Raises `Invalid`, naming the first bad line."""
    header, *lines = data.splitlines()
    if not (options := HEADER.fullmatch(header.strip())):
        raise Invalid("the proof has an unknown version or unknown options")
    formula, dual = prenex(formula).formula, options[3] is not None
    checker = Checker(
        encode(formula.negated() if dual else formula, options[1].decode(), options[2].decode())
    )
    refuted = False
    for number, line in enumerate(map(bytes.strip, lines), 2):
        if line and not line.startswith(b"c"):
            try:
                if refuted:
                    raise Invalid("the proof goes on after the empty clause")
                refuted = checker.read(line)
            except Invalid as fault:
                raise Invalid(f"line {number}: {fault}") from None
    if not refuted:
        raise Invalid("the proof looks cut off: it does not end in the empty clause")
    return dual
