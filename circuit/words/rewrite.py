"""A store of terms that rewrites them as they are built, and knows the free variables of each.

In such a store no variable is bound within its own scope, nor is one both free and bound in a term. So a
substitution never captures. `rewriting` makes that so, and all that works on the store keeps it so.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from circuit.formula import TRUE
from circuit.steps import Steps
from circuit.words.problem import WordProblem
from circuit.words.rules import RULES
from circuit.words.semantics import AND, CONST, EXISTS, ITE, NOT, VAR, Node
from circuit.words.terms import Terms

DEEPEST_RULE = 16  # a rule builds terms, which rules rewrite in turn, but only so deep
LARGEST_TABLE = 1 << 31  # terms times variables, the bits that the sets of free variables may take
STEPS_PER_TERM = 6
POSITIVE, NEGATIVE, BOTH = 1, 2, 3


class Rewriter(Terms):
    """A set of variables is an integer, with a bit for each."""

    def __init__(self) -> None:
        super().__init__()
        self.free = [0, 0]  # the set of each term
        self.variables: list[int] = []  # by their bit
        self.rewritten: dict[Node, int] = {}
        self.depth = 0
        self.steps = 0

    def spent(self) -> int:
        """The steps since the last call."""
        steps, self.steps = self.steps, 0
        return steps

    def intern(self, node: Node) -> int:
        term = super().intern(node)
        if term == len(self.free):
            free = 0
            if node.op == VAR:
                free = 1 << len(self.variables)
                self.variables.append(term)
            for operand in node.operands:
                free |= self.free[operand]
            self.free.append(free & ~self.set_of(node.operands[1:]) if node.op == EXISTS else free)
        return term

    def simplified(self, node: Node) -> int:
        self.steps += STEPS_PER_TERM
        term = self.rewritten.get(node)
        if term is None:
            if node.op in RULES and self.depth < DEEPEST_RULE:
                self.depth += 1
                term = RULES[node.op](self, node)
                self.depth -= 1
            elif node.op == EXISTS:
                body, *variables = node.operands
                used = [variable for variable in variables if self.free[variable] & self.free[body]]
                term = self.intern(Node(EXISTS, 1, (body, *used))) if used else body
            term = self.rewritten[node] = self.intern(node) if term is None else term
        return term

    def set_of(self, terms: Iterable[int]) -> int:
        """The variables that are free in any of the terms."""
        variables = 0
        for term in terms:
            variables |= self.free[term]
        return variables

    def members(self, variables: int) -> Iterator[int]:
        while variables:
            lowest = variables & -variables
            yield self.variables[lowest.bit_length() - 1]
            variables ^= lowest

    def problem(self, root: int) -> WordProblem:
        return WordProblem(self, tuple(self.members(self.free[root])), root)

    def copies(self, variables: Iterable[int]) -> dict[int, int]:
        return {x: self.variable(self.names.get(x), self.width(x)) for x in variables}

    def replace(self, roots: Sequence[int], definitions: Mapping[int, int]) -> list[int]:
        """The roots with terms for free variables. The definitions may use one another, without a cycle."""
        nodes, free, defined = self.nodes, self.free, self.set_of(definitions)
        images: dict[int, int] = {}
        pending = [root for root in roots if free[root] & defined]
        while pending:
            term = pending.pop()
            if term >= 0:
                if term not in images:
                    pending.append(~term)
                    pending += [x for x in nodes[term].operands or [definitions[term]] if free[x] & defined]
                continue
            op, width, operands, number = nodes[~term]
            replaced = [images.get(x, x) for x in operands or [definitions[~term]]]
            images[~term] = self.make(op, width, replaced, number) if operands else replaced[0]
        self.steps += STEPS_PER_TERM * len(images)
        return [images.get(root, root) for root in roots]

    def dependents(self, root: int, variables: int) -> list[int]:
        """The terms below the root in which one of the variables is free, operands first."""
        pending = [root] if self.free[root] & variables else []
        seen = set(pending)
        while pending:
            for operand in self.nodes[pending.pop()].operands:
                if self.free[operand] & variables and operand not in seen:
                    seen.add(operand)
                    pending.append(operand)
        self.steps += len(seen)
        return sorted(seen)

    def conjuncts(self, root: int) -> list[int]:
        found, pending, seen = [], [root], {root, TRUE}
        while pending:
            node = self.nodes[term := pending.pop()]
            if node.op == AND:
                pending += [operand for operand in reversed(node.operands) if operand not in seen]
                seen.update(node.operands)
            else:
                found.append(term)
        self.steps += len(seen)
        return found

    def polarities(self, cone: Sequence[int], into_quantifiers: bool = True) -> dict[int, int]:
        """How the last term of a cone depends on each: in a POSITIVE or NEGATIVE way, or BOTH."""
        signs = dict.fromkeys(cone[-1:], POSITIVE)
        for term in reversed(cone):
            op, width, operands, _ = self.nodes[term]
            sign = signs[term] if width == 1 and op in (AND, NOT, ITE, EXISTS) else BOTH
            sign = sign ^ BOTH if op == NOT and sign != BOTH else sign
            for operand in operands[:into_quantifiers] if op == EXISTS else operands:
                signs[operand] = signs.get(operand, 0) | sign
            if op == ITE:
                signs[operands[0]] = BOTH
        self.steps += len(cone)
        return signs

    def outer_quantifiers(self, root: int) -> dict[int, int]:
        """Those below the root that lie within no other, each with its polarity."""
        pending = [root] if root in self.quantified else []
        seen = set(pending)
        while pending:
            op, _, operands, _ = self.nodes[pending.pop()]
            new = set() if op == EXISTS else self.quantified.intersection(operands) - seen
            seen |= new
            pending += new
        signs = self.polarities(sorted(seen), into_quantifiers=False)
        return {term: signs[term] for term in sorted(seen) if self.nodes[term].op == EXISTS}


def rewriting(problem: WordProblem) -> Steps[WordProblem | None]:
    """The same problem in a `Rewriter`, its free variables in the same order. None if it is too large."""
    source, terms = problem.terms, Rewriter()
    cone = source.cone([problem.root, *problem.free])
    if len(cone) * sum(source.nodes[term].op == VAR for term in cone) > LARGEST_TABLE:
        return None
    bindings = Counter(problem.free)
    for term in source.quantified.intersection(cone):
        bindings.update(source.nodes[term].operands[1:] if source.nodes[term].op == EXISTS else ())
    images: dict[int, int] = {}
    for count, term in enumerate(cone, 1):
        op, width, operands, number = source.nodes[term]
        if op == VAR:
            images[term] = terms.variable(source.names.get(term), width)
        elif op == CONST:
            images[term] = terms.constant(number, width)
        elif op == EXISTS:
            renamed = terms.copies(images[x] for x in operands[1:] if bindings[x] > 1)
            [body] = terms.replace([images[operands[0]]], renamed)
            images[term] = terms.quantify(
                True, [renamed.get(images[x], images[x]) for x in operands[1:]], body
            )
        else:
            images[term] = terms.make(op, width, [images[operand] for operand in operands], number)
        if count % 256 == 0 or op == EXISTS:
            yield terms.spent()
    return WordProblem(terms, tuple(images[x] for x in problem.free), images[problem.root])
