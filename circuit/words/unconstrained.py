"""Existential variables that occur once, or in one polarity.

If x occurs only in `x + t`, that sum can be anything, and becomes a variable (Brummayer 2009). If it occurs
only in `x * t`, the product is any word with t's trailing zeros, and becomes a mask on a variable (Jonáš and
Strejček 2017). If it occurs only in a comparison, that becomes its invertibility condition. In each case
the other operands must not depend on a variable that is bound further in.
"""

from itertools import pairwise

from circuit.formula import FALSE, TRUE
from circuit.words.inversion import extreme, extremes, is_bijective, others, preimages
from circuit.words.rewrite import BOTH, NEGATIVE, POSITIVE, Rewriter
from circuit.words.rules import parts
from circuit.words.semantics import (
    AND,
    ASHR,
    CONCAT,
    EQ,
    EXTRACT,
    ITE,
    LSHR,
    MUL,
    NEG,
    NOT,
    SHL,
    SLT,
    UDIV,
    ULT,
    UREM,
    VAR,
)

MOST_PIECES = 8
# With this value of its other operands, an operator gives its first.
NEUTRAL = {AND: -1, MUL: 1, UDIV: 1, UREM: 0, SHL: 0, LSHR: 0, ASHR: 0}


class Unconstrained:
    """One look at the body of a quantifier. Each method returns an equivalent body, or the same one.

    After a change, the new variables are in `variables`, and `definitions` has the old ones in terms of them.
    """

    def __init__(self, terms: Rewriter, body: int, variables: int) -> None:
        self.terms, self.body, self.variables = terms, body, variables
        self.cone = terms.dependents(body, variables)
        self.signs = terms.polarities(self.cone)
        self.users: dict[int, list[int]] = {term: [] for term in self.cone}
        for term in self.cone:
            for operand in terms.nodes[term].operands:
                if operand in self.users:
                    self.users[operand].append(term)
        self.own = [term for term in self.cone if terms.nodes[term].op == VAR]
        self.definitions: dict[int, int] = {}

    def fresh(self, width: int) -> int:
        variable = self.terms.variable(None, width)
        self.variables |= self.terms.free[variable]
        return variable

    def is_outer(self, term: int) -> bool:
        """Whether its value is known once the quantifier's variables are."""
        return not self.terms.free[term] & ~self.terms.free[self.body] and term not in self.terms.quantified

    def only_user(self, term: int) -> int | None:
        users = self.users[term]
        return users[0] if len(users) == 1 and self.is_outer(users[0]) else None

    def simplest(self, through_operators: bool) -> int:
        """By the first method that applies. A condition is larger than the operator that it is taken through,
        so that pays only where it removes a true quantifier."""
        for method in (self.pure, self.sliced, self.absorbed):
            body = method()
            if self.definitions:
                return body
        return self.conditioned(through_operators)

    def pure(self) -> int:
        for variable in self.own:
            if self.signs[variable] != BOTH:
                self.definitions[variable] = TRUE if self.signs[variable] == POSITIVE else FALSE
        return self.terms.replace([self.body], self.definitions)[0]

    def sliced(self) -> int:
        """A variable that is only used in slices becomes a variable for each."""
        terms = self.terms
        for variable in self.own:
            users = [terms.nodes[user] for user in self.users[variable]]
            if users and all(user.op == EXTRACT for user in users):
                ends = {end for user in users for end in (user.number, user.number + user.width)}
                if len(cuts := sorted({0, terms.width(variable), *ends})) <= MOST_PIECES + 1:
                    pieces = [self.fresh(high - low) for low, high in pairwise(cuts)]
                    self.definitions[variable] = terms.apply(CONCAT, *reversed(pieces))
        return terms.replace([self.body], self.definitions)[0]

    def absorbed(self) -> int:
        """From the variables upwards, operators make way for variables."""
        terms, images = self.terms, dict[int, int]()
        loose = {variable for variable in self.own if self.only_user(variable) is not None}
        for term in self.cone if loose else ():
            op, width, operands, number = node = terms.nodes[term]
            positions = [i for i, operand in enumerate(operands) if operand in loose]
            if not positions and images.keys().isdisjoint(operands):
                continue
            replaced = tuple(images.get(operand, operand) for operand in operands)
            image = (
                self.image(terms.intern(node._replace(operands=replaced)), positions) if positions else None
            )
            if image is None:
                image = terms.make(op, width, replaced, number)
            elif image == terms.variables[-1] and self.only_user(term) is not None:
                loose.add(term)
            images[term] = image
        return images.get(self.body, self.body) if self.definitions else self.body

    def image(self, term: int, positions: list[int]) -> int | None:
        """A simpler term with the same range of values, when the operands at these positions are free."""
        terms = self.terms
        op, width, operands, _ = terms.nodes[term]
        position, is_all = positions[0], len(positions) == len(operands)
        chosen = {}
        if is_bijective(terms, term, position):
            image = self.fresh(width)
            [chosen[position]] = preimages(terms, term, position, image)
        elif op == EQ:
            image, other = self.fresh(1), operands[1 - position]
            chosen[position] = terms.apply(ITE, image, other, terms.not_(other))
        elif op in NEUTRAL and is_all:
            image = self.fresh(width)
            chosen = dict.fromkeys(positions, terms.constant(NEUTRAL[op], width)) | {0: image}
        elif op == CONCAT and is_all:
            image = self.fresh(width)
            chosen = {
                i: terms.extract(image, *part[1:]) for i, part in enumerate(reversed(parts(terms, term)))
            }
        elif op == ITE and len(positions) > 1:
            image = self.fresh(width)
            chosen = {i: image if i else terms.constant(1 in positions, 1) for i in positions}
        elif op in (MUL, UREM) or (op in (SHL, LSHR) and position == 0):
            image = self.masked(op, position, others(terms, term, position))
            chosen[position] = preimages(terms, term, position, image)[0]
        else:
            return None
        self.definitions.update((operands[i], value) for i, value in chosen.items())
        return image

    def masked(self, op: str, position: int, other: int) -> int:
        terms = self.terms
        width = terms.width(other)
        variable, one = self.fresh(width), terms.constant(1, width)
        if op == MUL:
            return terms.and_([variable, terms.or_([other, terms.apply(NEG, other)])])
        if op != UREM:
            return terms.and_([variable, terms.apply(op, terms.constant(-1, width), other)])
        if position == 0:
            is_above = terms.apply(ULT, terms.subtract(other, one), variable)
            return terms.apply(ITE, is_above, terms.constant(0, width), variable)
        half_up = terms.subtract(other, terms.apply(LSHR, other, one))
        return terms.apply(ITE, terms.apply(ULT, variable, half_up), variable, other)

    def conditioned(self, through_operators: bool) -> int:
        """Comparisons become invertibility conditions. Of two that share such a variable, one has to wait."""
        terms, conditions, taken, seen = self.terms, dict[int, int](), 0, 0
        for variable in self.own:
            path = self.path_up(variable)
            if not path or terms.free[variable] & seen or terms.free[path[-1]] & taken:
                continue
            if len(path) > 2 and not through_operators:
                continue
            if (condition := self.condition(path)) is not None:
                conditions[path[-1]] = condition
                taken, seen = taken | terms.free[variable], seen | terms.free[path[-1]]
        return terms.substitute([self.body], conditions)[0] if conditions else self.body

    def path_up(self, variable: int) -> list[int]:
        """From a variable to a comparison, by terms that are used once. Empty if there is no such path."""
        path = [variable]
        while (user := self.only_user(path[-1])) is not None:
            path.append(user)
            if self.terms.nodes[user].op in (EQ, ULT, SLT):
                return path
        return []

    def condition(self, path: list[int]) -> int | None:
        terms, variable, comparison = self.terms, path[0], path[-1]
        sign = self.signs[comparison]
        wanted = [value for value in (True, False) if sign != (NEGATIVE if value else POSITIVE)]
        tries = [self.witnesses(path, value) for value in wanted]
        if not all(tries):
            return None
        outcomes, choices = [], []
        for value, witnesses in zip(wanted, tries, strict=True):
            results = [terms.replace([comparison], {variable: witness})[0] for witness in witnesses]
            outcomes.append(terms.or_(results) if value else terms.and_(results))
            choices.append(witnesses[0])
            for witness, result in zip(witnesses[1:], results[1:], strict=True):
                choices[-1] = terms.apply(ITE, result if value else terms.not_(result), witness, choices[-1])
        side = self.fresh(1) if sign == BOTH else TRUE
        self.definitions[variable] = terms.apply(ITE, side, choices[0], choices[-1])
        return terms.apply(ITE, side, outcomes[0], outcomes[-1])

    def witnesses(self, path: list[int], value: bool) -> list[int]:
        """Values for the path's variable, of which one gives the comparison this value if any does."""
        terms = self.terms
        steps = [(user, terms.nodes[user].operands.index(term)) for term, user in pairwise(path)]
        comparison, side = steps.pop()
        op, _, sides, _ = terms.nodes[comparison]
        if op == EQ:
            if not steps or not all(is_bijective(terms, *step) for step in steps[1:]):
                return []
            if not value:
                ends = [extremes(terms, *steps[0], False, greatest) for greatest in (False, True)]
                return [*ends[0], *ends[1]] if all(ends) else []
            target = sides[1 - side]
            for step in reversed(steps[1:]):
                [target] = preimages(terms, *step, target)
            return preimages(terms, *steps[0], target)
        if any(terms.nodes[term].op != NOT for term, _ in steps[1:]):
            return []
        greatest = (side == value) ^ (len(steps[1:]) % 2 == 1)
        if steps:
            return extremes(terms, *steps[0], op == SLT, greatest)
        width = terms.width(path[0])
        return [terms.constant(extreme(width, op == SLT, greatest), width)]
