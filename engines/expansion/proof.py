"""Writes a ∀Exp+Res proof, in the format of docs/evidence.md: the expansion, and its refutation."""

from collections import defaultdict
from itertools import count, groupby
from typing import NamedTuple, TextIO

from circuit.formula import Formula
from circuit.sat.encode import Pcnf, encode
from circuit.steps import Steps
from engines.expansion.plays import Play
from engines.expansion.refutation import refute
from engines.settings import Settings


class Clause(NamedTuple):
    number: int
    existential: list[int]
    universal: list[int]


class Expansion:
    """The clauses under each play. Plays that begin alike share their copies, and their instances, so far."""

    def __init__(self, cnf: Pcnf) -> None:
        self.universal = [numbers for exists, numbers in cnf.prefix if not exists]
        self.depths: dict[int, int] = {}  # for each variable, the universal blocks up to it
        self.existential: list[list[int]] = [[]]  # by depth
        for exists, numbers in cnf.prefix:
            self.existential += [] if exists else [[]]
            self.existential[-1] += numbers if exists else []
            self.depths.update(dict.fromkeys(numbers, len(self.existential) - 1))
        self.by_depth: list[list[Clause]] = [[] for _ in self.existential]
        is_universal = {number for block in self.universal for number in block}
        runs = (list(run) for is_clause, run in groupby(cnf.clauses, bool) if is_clause)
        for number, literals in enumerate(runs, 1):
            parts = ([x for x in literals if (abs(x) in is_universal) == kind] for kind in (False, True))
            self.by_depth[max(self.depths[abs(x)] for x in literals)].append(Clause(number, *parts))
        self.copies: list[tuple[int, Play]] = [(0, ())]  # of which variable, under which annotation
        self.instances: list[list[int]] = []
        self.origins: list[int] = []  # for each instance, its clause's number

    def instantiate(self, plays: list[Play]) -> Steps[None]:
        """The plays are sorted."""
        images: dict[int, int] = {}
        current: dict[int, Play] = {}
        for play in plays:
            true = set(self.annotation(play))
            for depth, clauses in enumerate(self.by_depth):
                if current.get(depth) == (start := play[:depth]):
                    continue
                current[depth] = start
                for variable in self.existential[depth]:
                    images[variable], images[-variable] = len(self.copies), -len(self.copies)
                    self.copies.append((variable, start))
                for number, existential, universal in clauses:
                    if true.isdisjoint(universal):
                        self.instances.append([images[literal] for literal in existential])
                        self.origins.append(number)
                yield 1 + len(clauses)

    def annotation(self, play: Play) -> list[int]:
        pairs = (zip(block, move, strict=True) for block, move in zip(self.universal, play, strict=False))
        return [number if value else -number for pair in pairs for number, value in pair]


def write_proof(
    formula: Formula, value: bool, plays: list[Play], settings: Settings, out: TextIO
) -> Steps[None]:
    """A true formula is proved by refuting its negation."""
    encoding, aux = settings.encoding or "pg", settings.aux or "early"
    expansion = Expansion(encode(formula.negated() if value else formula, encoding, aux))
    yield from expansion.instantiate(plays)
    steps = list((yield from refute(expansion.instances)))

    out.write(f"c qcir-ferp 1 --encoding {encoding} --aux {aux}{' --dual' * value}\n")
    used = sorted({abs(literal) for step in steps if not step.antecedents for literal in step.literals})
    names = defaultdict(count(len(used) + 1).__next__, {copy: name for name, copy in enumerate(used, 1)})
    for start, group in groupby(used, lambda copy: expansion.copies[copy][1]):
        copies = list(group)
        variables = [expansion.copies[copy][0] for copy in copies]
        print("x", *map(names.get, copies), 0, *variables, 0, *expansion.annotation(start), 0, file=out)
    numbers = {step.number: number for number, step in enumerate(steps, 1)}
    for number, step in enumerate(steps, 1):
        cited = [numbers[antecedent] for antecedent in step.antecedents]
        cited = cited * (2 if len(cited) == 1 else 1) or [expansion.origins[step.given]]
        literals = [names[x] if x > 0 else -names[-x] for x in step.literals]
        out.write(" ".join(map(str, [number, *literals, 0, *cited, 0])) + "\n")
