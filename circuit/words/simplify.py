"""Simplification of a problem on words: each quantifier is made as small as it can be, from the inside.

A quantifier loses the variables that are defined or unconstrained. Then it moves inwards, past the conjuncts
that it has nothing to do with and into disjunctions, where more of its variables may go. The problem's free
variables are treated as one more quantifier, and what becomes of them is kept for the way back.
"""

from typing import NamedTuple

from circuit.steps import Steps
from circuit.verdict import Reduction, Verdict
from circuit.words.definitions import definitions_in
from circuit.words.problem import WordProblem
from circuit.words.rewrite import Rewriter, rewriting
from circuit.words.semantics import AND, EXISTS, NOT
from circuit.words.unconstrained import Unconstrained

SURE_ROUNDS, MOST_ROUNDS = 3, 50
MOST_STEPS = 500_000  # for a quantifier, past the sure rounds
DEEPEST_MOVE = 8  # disjunctions that a quantifier moves into, one within another


class Block(NamedTuple):
    """An existential quantifier."""

    variables: int
    body: int


class WordsDefined(NamedTuple):
    """The way back. A variable with neither a value nor a definition may be anything."""

    terms: Rewriter
    images: dict[int, int]  # of the input's free variables
    definitions: dict[int, int]

    def __call__(self, verdict: Verdict) -> Verdict:
        if not verdict.value or verdict.evidence is None:
            return Verdict(verdict.value)
        terms = self.terms
        constants = {x: terms.constant(verdict.evidence.get(x, 0), terms.width(x)) for x in terms.variables}
        values = terms.replace(list(self.images.values()), constants | self.definitions)
        return Verdict(True, evidence=dict(zip(self.images, map(terms.value, values), strict=True)))


def simplifying(problem: WordProblem) -> Steps[Reduction[WordProblem]]:
    """The result is in a `Rewriter`, unless the problem is too large for one and stays as it is."""
    rewritten = yield from rewriting(problem)
    if rewritten is None:
        return Reduction(problem)
    terms, free, root = rewritten
    assert isinstance(terms, Rewriter)
    root = yield from with_small_quantifiers(terms, root)
    definitions: dict[int, int] = {}
    _, body = yield from reduced(terms, Block(terms.set_of(free), root), definitions, outermost=True)
    if body != root and body in terms.quantified:  # the free variables' definitions may allow more
        body = yield from with_small_quantifiers(terms, body)
        _, body = yield from reduced(terms, Block(terms.free[body], body), definitions, outermost=True)
    back = WordsDefined(terms, dict(zip(problem.free, free, strict=True)), definitions)
    return Reduction(terms.problem(body), back)


def with_small_quantifiers(terms: Rewriter, root: int) -> Steps[int]:
    """A quantifier that is the body of another is left to that one, so that a chain is treated once."""
    cone = [term for term in terms.cone([root]) if term in terms.quantified]
    bodies = {terms.nodes[term].operands[0] for term in cone if terms.nodes[term].op == EXISTS}
    images: dict[int, int] = {}
    for term in cone:
        op, width, operands, number = terms.nodes[term]
        replaced = [images.get(operand, operand) for operand in operands]
        if op == EXISTS and term not in bodies:
            images[term] = yield from quantified(terms, Block(terms.set_of(operands[1:]), replaced[0]))
        else:
            images[term] = terms.make(op, width, replaced, number)
    return images.get(root, root)


def merged(terms: Rewriter, block: Block) -> Block:
    """With the variables of the existential quantifiers among its conjuncts."""
    variables, body = block
    while terms.nodes[body].op == EXISTS:
        body, *inner = terms.nodes[body].operands
        variables |= terms.set_of(inner)
    conjuncts = terms.conjuncts(body)
    if all(terms.nodes[conjunct].op != EXISTS for conjunct in conjuncts):
        return Block(variables, body)
    for i, conjunct in enumerate(conjuncts):
        if terms.nodes[conjunct].op == EXISTS:
            body, *inner = terms.nodes[conjunct].operands
            copies = terms.copies(inner)
            [conjuncts[i]] = terms.replace([body], copies)
            variables |= terms.set_of(copies.values())
    return Block(variables, terms.and_(conjuncts))


def reduced(terms: Rewriter, block: Block, definitions: dict[int, int], outermost: bool) -> Steps[Block]:
    """Without the variables that can go, which are entered in `definitions`."""
    spent = 0
    for count in range(MOST_ROUNDS):
        spent += (steps := terms.spent())
        yield steps
        if count >= SURE_ROUNDS and spent > MOST_STEPS:
            break
        variables, body = block = merged(terms, block)
        if found := definitions_in(terms, body, variables):
            block = Block(variables, terms.replace([body], found)[0])
        else:
            look = Unconstrained(terms, body, variables)
            body = look.simplest(through_operators=not outermost)
            block, found = Block(look.variables, body), look.definitions
        if not found:
            break
        definitions.update(found)
    return block


def quantified(terms: Rewriter, block: Block, depth: int = 0) -> Steps[int]:
    variables, body = yield from reduced(terms, block, {}, outermost=False)
    results = []
    groups = connected(terms, terms.conjuncts(body), variables)
    for own, conjuncts in groups:
        part = terms.and_(conjuncts)
        node = terms.nodes[part]
        if own and depth < DEEPEST_MOVE and node.op == NOT and terms.nodes[node.operands[0]].op == AND:
            cases = []
            for conjunct in terms.conjuncts(node.operands[0]):
                cases.append((yield from quantified(terms, Block(own, terms.not_(conjunct)), depth + 1)))
            results.append(terms.or_(cases))
        else:
            results.append(terms.quantify(True, terms.members(own), part))
    return terms.and_(results)


def connected(terms: Rewriter, conjuncts: list[int], variables: int) -> list[tuple[int, list[int]]]:
    """The conjuncts in groups that share none of the variables, each with those that it has."""
    groups: list[tuple[int, list[int]]] = []
    outside, seen = [], 0
    for conjunct in conjuncts:
        own, members = terms.free[conjunct] & variables, [conjunct]
        if not own:
            outside.append(conjunct)
            continue
        if own & seen:
            for shared, joined in [group for group in groups if group[0] & own]:
                own, members = own | shared, extended(members, joined)
            groups = [group for group in groups if not group[0] & own]
            terms.steps += len(groups) // 8
        groups.append((own, members))
        seen |= own
    return [(0, outside), *groups]


def extended(a: list[int], b: list[int]) -> list[int]:
    """The longer list, extended by the shorter."""
    a, b = (a, b) if len(a) > len(b) else (b, a)
    a += b
    return a
