"""Reads a certificate with steps, and makes every check that needs no search.

Each step replaces the formula at hand by others, such that a winner who wins those wins this one too. A
strategy settles it. What a step takes for granted about the matrix is an obligation, for a SAT solver.
Symmetry breaking is that of Kauers and Seidl, "Symmetries of quantified Boolean formulas".
"""

import re
from base64 import b64decode
from collections.abc import Iterator
from typing import NamedTuple

from circuit.dag import Dag
from circuit.formula import FALSE, TRUE, Block, Formula
from circuit.quantifiers.prenex import CANONICAL_VERSION, prenex
from circuit.symbols import unescaped
from qcir.checking.errors import Invalid
from qcir.checking.kernel import last_levels
from qcir.checking.search import Strategy
from qcir.checking.strategy import PLAYERS, read_strategy
from qcir.formats.aiger import text
from qcir.formats.qcert import VERSION, copy_name

HEADER = re.compile(rb"qcir-qcert (\d{1,9}) prenex (\d{1,9}) (true|false)")
GROWTH, LEAST_ROOM = 64, 30_000_000  # expansions may visit so many times the formula's edges, and these
Permutation = dict[int, int]  # literal -> literal, for both signs of each variable that moves


class Implication(NamedTuple):
    dag: Dag
    premise: int
    conclusion: int
    fault: str  # what it means if this fails

    def goals(self) -> tuple[int, list[int]]:
        """A premise, and what must follow from it, without the conjuncts that it has itself."""
        dag, premise, conclusion, _ = self
        if len(dag.conjuncts(conclusion)) < len(dag.conjuncts(premise ^ 1)):
            premise, conclusion = conclusion ^ 1, premise ^ 1
        given = {TRUE, *dag.conjuncts(premise)}
        return premise, [conjunct for conjunct in dag.conjuncts(conclusion) if conjunct not in given]

    def loss(self) -> int:
        premise, goals = self.goals()
        return self.dag.and2(premise, self.dag.and_(goals) ^ 1)


Obligation = Implication | Strategy  # it holds if its `loss` is unsatisfiable


def read_steps(formula: Formula, data: bytes) -> tuple[bool, list[tuple[int, Obligation]]]:
    """The value that is claimed for the formula as read, and what that rests on, by line."""
    header, *lines = data.splitlines()
    stated = HEADER.fullmatch(b" ".join(header.split()))
    if not stated or int(stated[1]) != VERSION:
        raise Invalid(f"the first line is not that of version {VERSION}, which this qcir reads")
    if not formula.is_prenex and int(stated[2]) != CANONICAL_VERSION:
        raise Invalid(f"the certificate is not for version {CANONICAL_VERSION} of the canonical prenex form")
    checker = Checker(prenex(formula).formula, stated[3] == b"true")
    obligations = []
    for number, line in enumerate(lines, 2):
        try:
            obligations += [(number, obligation) for obligation in checker.read(line)]
        except Invalid as fault:
            raise Invalid(f"line {number}: {fault}") from None
    if checker.open:
        raise Invalid("the certificate looks cut off: a formula is left without a strategy")
    return checker.winner, obligations


class Checker:
    def __init__(self, formula: Formula, winner: bool) -> None:
        self.dag, self.winner = formula.dag, winner
        self.open = [formula]  # what the winner has yet to win, the last one first
        self.variables = {self.dag.names[v]: v for v in formula.variables()}
        self.taken = set(self.variables)
        self.terms: dict[int, int] = {}  # of either sign -> literal
        self.elements: list[Permutation | list[int]] = []  # generators and products, for the next `break`
        self.expansions = 0
        self.room = LEAST_ROOM + GROWTH * self.dag.size([formula.root])

    def read(self, line: bytes) -> Iterator[Obligation]:
        if not (words := line.split(None, 2)):
            return
        if not self.open:
            raise Invalid("the certificate goes on after its last strategy")
        if words[0].isdigit():
            self.define(line)
        elif words[0] == b"strategy" and len(words) == 2:
            yield self.strategy(words[1])
        else:
            yield from self.step(words[0], fields(line.lstrip().removeprefix(words[0])))

    def step(self, keyword: bytes, arguments: list[list[int]]) -> Iterator[Obligation]:
        match keyword, arguments:
            case b"generator", [pairs]:
                self.elements.append(self.permutation(pairs))
            case b"product", [factors] if all(0 < abs(factor) <= len(self.elements) for factor in factors):
                self.elements.append(factors)
            case b"break", [broken, order, [length]] if all(0 < n <= len(self.elements) for n in broken):
                yield from self.break_symmetries(broken, self.literals(order), length)
            case b"reduce", [parts, pairs]:
                yield self.reduce(self.literals(parts), self.mapping(pairs))
            case b"replies", [block, *moves] if all(len(move) == len(block) for move in moves):
                yield self.replies(self.literals(block), [self.literals(move) for move in moves])
            case b"expand", [[variable]]:
                self.expand(*self.literals([variable]))
            case _:
                raise Invalid("it is malformed, or cites an element that is not there")

    def define(self, line: bytes) -> None:
        found = re.fullmatch(rb"\s*(\d{1,10})\s+(var|and|xor|ite)(?:[ \t](.*))?", line, re.DOTALL)
        if not found or int(found[1]) != len(self.terms) // 2 + 1:
            raise Invalid(f"expected the definition of term {len(self.terms) // 2 + 1}")
        rest = found[3] or b""
        match found[2], [] if found[2] == b"var" else list(map(self.literals, fields(rest))):
            case b"var", _:
                literal = self.variable(unescaped(text(rest)))
            case b"and", [inputs]:
                literal = self.dag.and_(inputs)
            case b"xor", [[a, b]]:
                literal = self.dag.xor(a, b)
            case b"ite", [[a, b, c]]:
                literal = self.dag.ite(a, b, c)
            case _:
                raise Invalid("the gate has the wrong number of inputs")
        self.terms[int(found[1])], self.terms[-int(found[1])] = literal, literal ^ 1

    def variable(self, name: str) -> int:
        if (variable := self.variables.get(name, self.variables.get(name.strip()))) is None:
            raise Invalid(f"{name[:80]!r} is no variable of this formula")
        return variable

    def literals(self, terms: list[int]) -> list[int]:
        try:
            return [self.terms[term] for term in terms]
        except KeyError as error:
            raise Invalid(f"the term {str(error)[:20]} is not defined") from None

    def mapping(self, pairs: list[int]) -> dict[int, int]:
        literals = self.literals(pairs)
        mapping = dict(zip(literals[::2], literals[1::2], strict=False))
        if 2 * len(mapping) != len(pairs):
            raise Invalid("expected pairs, each for another variable")
        return mapping

    def permutation(self, pairs: list[int]) -> Permutation:
        images = self.mapping(pairs)
        if {image & ~1 for image in images.values()} != images.keys():
            raise Invalid("the generator is no permutation")
        return {v ^ sign: image ^ sign for v, image in images.items() for sign in (0, 1)}

    def strategy(self, encoded: bytes) -> Strategy:
        try:
            strategy = read_strategy(self.open.pop(), b64decode(encoded, validate=True))
        except ValueError:
            raise Invalid("the strategy is cut off, or not in base64") from None
        if strategy.winner != self.winner:
            raise Invalid(f"the strategy is the {PLAYERS[strategy.winner]} player's, who is said to lose")
        return strategy

    def reduce(self, roots: list[int], functions: dict[int, int]) -> Implication:
        """The winner plays each part on the side, and makes its real moves from those that it makes there."""
        dag, winner, formula = self.dag, self.winner, self.open.pop()
        known, own = set(formula.variables()), set(formula.variables(winner))
        if not known.issuperset(dag.support([*roots, *functions.values()])):
            raise Invalid("it uses a variable that the formula no longer has")
        if not own.issuperset(functions):
            raise Invalid(f"only a variable of the {PLAYERS[winner]} player can have a function")
        parts = [formula.with_root(root) for root in roots]
        played = [v for part in parts for v in part.variables(winner)]
        if len(set(played)) < len(played):
            raise Invalid(f"two parts share a variable of the {PLAYERS[winner]} player")
        check_foresight(formula, winner, set(dag.support(roots)), functions)
        self.open += reversed(parts)
        [image], fault = (
            dag.substitute([formula.root], functions),
            "the parts are won and the formula is lost",
        )
        if winner:
            return Implication(dag, dag.and_(roots), image, fault)
        return Implication(dag, image, dag.or_(roots), fault)

    def expand(self, variable: int) -> None:
        """Its owner picks one of two games, which share only the variables of its block and earlier ones."""
        dag, prefix, root = self.open.pop()
        level = level_of(prefix, [variable])
        self.expansions += 1
        self.room -= dag.size([root]) + sum(len(block.variables) for block in prefix)
        if self.room < 0:
            raise Invalid("the expansions are larger than any that qcir makes")
        copies = {v: self.copy(v) for block in prefix[level + 1 :] for v in block.variables}
        [low], [high] = dag.substitute([root], {variable: 0}), dag.substitute([root], {variable: 1} | copies)
        doubled = [Block(exists, [*old, *(copies[v] for v in old if v in copies)]) for exists, old in prefix]
        root = dag.or2(low, high) if prefix[level].exists else dag.and2(low, high)
        self.open.append(Formula(dag, doubled, TRUE).with_root(root))

    def replies(self, block: list[int], moves: list[list[int]]) -> Implication:
        """The winner moves once. No earlier move may leave the loser an answer to each of these replies."""
        dag, prefix, root = formula = self.open.pop()
        level = level_of(prefix, block)
        if sorted(block) != sorted(formula.variables(self.winner)):
            raise Invalid(f"expected the variables of the {PLAYERS[self.winner]} player, once each")
        earlier = {v for _, variables in prefix[:level] for v in variables}
        if not earlier.issuperset(dag.support([play for move in moves for play in move])):
            raise Invalid("a reply depends on a variable that is not of an earlier block")
        later, losses = [v for _, variables in prefix[level + 1 :] for v in variables], []
        for number, move in enumerate(moves, 1):
            copies = {v: dag.variable(f"{dag.names[v]}/{number}") for v in later}
            losses += dag.substitute([root ^ self.winner], dict(zip(block, move, strict=True)) | copies)
        return Implication(dag, dag.and_(losses), FALSE, "every reply loses")

    def copy(self, variable: int) -> int:
        name = copy_name(self.dag.names[variable], self.expansions, self.taken)
        self.variables[name] = self.dag.variable(name)
        return self.variables[name]

    def break_symmetries(self, broken: list[int], order: list[int], length: int) -> Iterator[Implication]:
        """A move is as good as its images, so the loser may be held to the least one of each orbit."""
        dag, prefix, root = formula = self.open.pop()
        level = level_of(prefix, order)
        if len(set(order)) < len(order):
            raise Invalid("the order has a variable twice")
        if prefix[level].exists == self.winner:
            raise Invalid(f"the constraints are for the {PLAYERS[self.winner]} player, who is said to win")
        levels = {v ^ sign: at for at, block in enumerate(prefix) for v in block.variables for sign in (0, 1)}
        group: list[Permutation] = []  # what each element does to the block
        for number, element in enumerate(self.elements, 1):
            if isinstance(element, list):
                group.append(product(group, element))
                continue
            if any(x not in levels or levels[x] != levels.get(image) for x, image in element.items()):
                raise Invalid(f"generator {number} takes a variable out of its block")
            if any(levels[x] < level for x in element):
                raise Invalid(f"generator {number} moves a variable of an earlier block")
            group.append({x: image for x, image in element.items() if levels[x] == level and x != image})
            # One direction suffices: a permutation keeps the number of satisfying assignments.
            [image] = dag.substitute([root], {x: image for x, image in element.items() if not x & 1})
            yield Implication(dag, root, image, f"generator {number} changes the matrix")
        rank = {variable: at for at, variable in enumerate(order)}
        rule = dag.and_([clause for n in broken for clause in no_larger(dag, group[n - 1], rank, length)])
        if self.winner:
            root = dag.and_([dag.or2(conjunct, rule ^ 1) for conjunct in dag.conjuncts(root)])
        else:
            root = dag.and2(root, rule)
        self.open.append(formula._replace(root=root))
        self.elements = []


def fields(line: bytes) -> list[list[int]]:
    try:
        return [list(map(int, field.split())) for field in line.split(b"|")]
    except ValueError:
        raise Invalid("expected numbers") from None


def level_of(prefix: list[Block], variables: list[int]) -> int:
    for level, block in enumerate(prefix):
        if variables and set(block.variables).issuperset(variables):
            return level
    raise Invalid("expected variables of one block of the formula at hand")


def check_foresight(formula: Formula, winner: bool, seen: set[int], functions: dict[int, int]) -> None:
    """A move in a part is known once the loser has set the earlier variables that the parts have, `seen`."""
    position = {variable: at for at, variable in enumerate(formula.variables())}
    known_at, last = {}, -1
    for exists, variables in formula.prefix:
        for variable in variables:
            if exists != winner and variable in seen:
                last = position[variable]
            known_at[variable] = last if exists == winner else position[variable]
    needed = last_levels(formula.dag, list(functions.values()), known_at)
    for variable, latest in zip(functions, needed, strict=True):
        if latest > position[variable]:
            raise Invalid(f"the function for {formula.dag.names[variable]!r} depends on a later move")


def product(group: list[Permutation], factors: list[int]) -> Permutation:
    result: Permutation = {}
    for factor in factors:
        then = group[factor - 1] if factor > 0 else {image: x for x, image in group[-factor - 1].items()}
        result = then | {x: then.get(image, image) for x, image in result.items()}
    return {x: image for x, image in result.items() if x != image}


def no_larger(dag: Dag, permutation: Permutation, rank: dict[int, int], length: int) -> list[int]:
    """Clauses that hold for every move which is lexicographically no larger than its image."""
    clauses: list[int] = []
    equal = TRUE
    for variable in sorted(permutation.keys() & rank.keys(), key=rank.__getitem__):
        image = permutation[variable]
        if len(clauses) >= length:
            break
        if permutation[image] == variable and rank.get(image & ~1, len(rank)) < rank[variable]:
            continue  # the two were compared already
        clauses.append(dag.or_([equal ^ 1, variable ^ 1, image]))
        equal = dag.and2(equal, dag.or2(variable, image ^ 1))
        if image == variable ^ 1:
            break
    return clauses
