"""From values of a quantifier's variables that satisfy its body at one point, to terms that do so at many.

The comparisons that make the body true are solved for one variable after another. Equations that can be
undone come first. Otherwise there are candidates: solutions by `inversion.py`, the bounds of inequalities,
and small terms over the outer words (Preiner, Niemetz and Biere 2017). Of those that keep the comparisons
true, the one is taken that would have served at the most earlier points.
"""

from collections.abc import Iterator
from itertools import chain, combinations, islice

from circuit.steps import Steps
from circuit.words.definitions import solutions
from circuit.words.inversion import SHIFTS, extreme, preimages
from circuit.words.rewrite import Rewriter
from circuit.words.semantics import ADD, AND, COMMUTATIVE, EQ, EXISTS, ITE, MUL, NEG, NOT, SLT, ULT, VAR, XOR
from circuit.words.sums import with_constant
from engines.words.model import Model

MOST_GOALS = 24  # equations on the way down to a variable
MOST_LEAVES = 12
MOST_STEPS = 200_000  # past which the remaining variables keep their values


class Projection:
    def __init__(self, model: Model, variables: int, earlier: list[Model], effort: int) -> None:
        """`effort` bounds the candidates for each variable. This changes the model."""
        self.terms: Rewriter = model.terms
        self.model, self.open, self.earlier, self.effort = model, variables, earlier, effort
        self.definitions: dict[int, int] = {}
        self.literals: list[int] = []  # formulas with open variables, true in the model, that imply the body

    def terms_for(self, body: int) -> Steps[dict[int, int]]:
        """A definition for each variable. They use one another, without a cycle."""
        terms, spent = self.terms, 0
        self.literals = self.implicant(body)
        while spent < MOST_STEPS and (variables := terms.set_of(self.literals) & self.open):
            if not self.solve_equation():
                equated = terms.set_of(x for x in self.literals if terms.nodes[x].op == EQ)
                variable = next(terms.members(variables & ~equated or variables))
                self.define(variable, self.best_candidate(variable))
            spent += (steps := terms.spent() + 2 * len(self.literals) + len(self.model.values) // 8)
            yield steps
        return self.definitions | {variable: self.constant(variable) for variable in terms.members(self.open)}

    def constant(self, term: int) -> int:
        return self.terms.constant(self.model[term], self.terms.width(term))

    def implicant(self, body: int) -> list[int]:
        """Each choice between words that depends on the variables is made as in the model."""
        terms, model = self.terms, self.model
        relevant = sorted(term for term in model.relevant([body], set()) if terms.free[term] & self.open)
        images: dict[int, int] = {}
        literals = []
        for term in relevant:
            op, width, operands, number = terms.nodes[term]
            replaced = [images.get(operand, operand) for operand in operands]
            if width == 1 and op in (AND, NOT, XOR, ITE):
                image = self.constant(term)
            elif op == ITE:
                image = replaced[1 if model[operands[0]] else 2]
            else:
                image = term if op in (VAR, EXISTS) else terms.make(op, width, replaced, number)
            if width == 1 and terms.free[image] & self.open:
                literals.append(image if model[term] else terms.not_(image))
            images[term] = image if width > 1 else self.constant(term)
        return literals

    def define(self, variable: int, term: int) -> None:
        terms, bit = self.terms, self.terms.free[variable]
        assert term not in terms.quantified and not terms.free[term] & ~terms.set_of(self.literals), "capture"
        self.definitions[variable] = term
        self.open &= ~bit
        replaced = terms.replace(self.literals, {variable: term})
        self.literals = [
            x for literal in replaced for x in terms.conjuncts(literal) if terms.free[x] & self.open
        ]

    def solve_equation(self) -> bool:
        terms = self.terms
        for literal in self.literals:
            op, _, operands, _ = terms.nodes[literal]
            for side, target in (
                (operands, operands[::-1]) if op == EQ and literal not in terms.quantified else ()
            ):
                for variable, term in solutions(terms, side, target, self.open):
                    self.define(variable, term)
                    return True
        return False

    def best_candidate(self, variable: int) -> int:
        terms, model = self.terms, self.model
        literals = [literal for literal in self.literals if terms.free[literal] & terms.free[variable]]
        literals.sort(key=lambda literal: terms.nodes[literal].op != EQ)
        if terms.width(variable) == 1:
            return self.constant(variable)
        goal = terms.and_(literals)
        cone = terms.dependents(goal, terms.free[variable])
        is_rigid = goal in terms.quantified
        can_compare = not is_rigid and terms.free[goal] & self.open == terms.free[variable]
        earlier = self.earlier if can_compare else []
        best, most = self.constant(variable), -1
        by_value = sum(holds(point, cone, model[variable]) for point in earlier)
        exact = [term for literal in literals for term in self.solved(variable, literal)]
        verdicts = {model[variable]: True}
        for candidate in islice(chain(exact, self.guesses(variable, cone)), self.effort):
            value = model[candidate]
            if value not in verdicts:
                verdicts[value] = not is_rigid and holds(model, cone, value)
            if verdicts[value]:
                served = sum(holds(point, cone, point[candidate]) for point in earlier)
                if served > most and (served > by_value or candidate in exact or not can_compare):
                    best, most = candidate, served
                if max(most, by_value if can_compare and candidate not in exact else -1) == len(earlier):
                    break
        if not is_rigid:
            stale = terms.free[variable]
            model.values = {x: value for x, value in model.values.items() if not terms.free[x] & stale}
            model.values[variable] = model[best]
        return best

    def guesses(self, variable: int, cone: list[int]) -> Iterator[int]:
        terms, width = self.terms, self.terms.width(variable)
        ends = [
            terms.constant(extreme(width, signed, top), width)
            for signed in (False, True)
            for top in (False, True)
        ]
        beside = {x for term in cone for x in terms.nodes[term].operands}.difference(cone)
        words = [*terms.members(terms.set_of(beside)), *sorted(beside)]
        outer = terms.free[cone[-1]] & ~self.open  # not those of a quantifier within
        leaves = [x for x in dict.fromkeys(words) if terms.width(x) == width and not terms.free[x] & ~outer]
        leaves = [x for x in leaves if x not in terms.quantified]
        yield from leaves
        yield from ends
        leaves = leaves[:MOST_LEAVES]
        one = terms.constant(1, width)
        for leaf in leaves:
            yield from (terms.not_(leaf), terms.apply(NEG, leaf), terms.apply(ADD, leaf, one))
            yield terms.subtract(leaf, one)
        for a, b in combinations(leaves, 2):
            yield from (terms.apply(op, a, b) for op in (ADD, XOR, AND))
            yield from (terms.subtract(a, b), terms.subtract(b, a), terms.or_([a, b]))

    def solved(self, variable: int, literal: int) -> Iterator[int]:
        """Terms that just satisfy a comparison with the variable on one side."""
        terms, bit = self.terms, self.terms.free[variable]
        is_true = terms.nodes[literal].op != NOT
        op, _, sides, _ = terms.nodes[literal if is_true else terms.not_(literal)]
        if op not in (EQ, ULT, SLT) or literal in terms.quantified or (op == EQ and not is_true):
            return
        side = bool(terms.free[sides[1]] & bit)
        term, target = sides[side], sides[not side]
        if op != EQ and is_true:
            target = terms.apply(ADD, target, terms.constant(1 if side else -1, terms.width(term)))
        goals = [(term, target)]
        for term, target in islice(goals, MOST_GOALS):
            if terms.free[target] & bit:
                continue
            if term == variable:
                yield target
                continue
            operands = terms.nodes[term].operands
            places = [i for i, operand in enumerate(operands) if terms.free[operand] & bit]
            for position in places:
                goals += [(operands[position], x) for x in counterparts(terms, term, position, target)]
            if len(places) == 1 and is_worth_inverting(terms, term, places[0], op == EQ):
                goals += [(operands[places[0]], x) for x in preimages(terms, term, places[0], target)[:1]]


def counterparts(terms: Rewriter, term: int, position: int, target: int) -> list[int]:
    """What an operand would have to be for the term to be the target, if that has the same operator."""
    own, other = terms.nodes[term], terms.nodes[target]
    if own.op != other.op or len(own.operands) != len(other.operands):
        return []
    found = other.operands if own.op in COMMUTATIVE else other.operands[position : position + 1]
    return [
        x for x in found if x not in own.operands and terms.width(x) == terms.width(own.operands[position])
    ]


def is_worth_inverting(terms: Rewriter, term: int, position: int, is_equation: bool) -> bool:
    """The inverse of a product is a large circuit, which pays only for a constant factor in an equation."""
    op, _, operands, _ = terms.nodes[term]
    if op == MUL:
        return is_equation and with_constant(terms, operands) is not None
    return op not in SHIFTS or position == 0


def holds(model: Model, cone: list[int], value: int) -> bool:
    """Gives a variable, the first of its cone, this value, and tells whether that makes the last one true."""
    values, nodes = model.values, model.terms.nodes
    values[cone[0]] = value
    for term in cone[1:]:
        model.evaluate(nodes[term].operands)
        values[term] = model.computed(term)
    model.terms.steps += 2 * len(cone)
    return bool(values[cone[-1]])
