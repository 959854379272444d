"""Approximation by narrower words (Jonáš and Strejček 2016).

One player may choose only its words' lowest bits and their sign: the bits between repeat the highest of the
low ones. That leaves it the numbers near zero and near both ends. If it wins even so, it wins the problem.
"""

from circuit.verdict import Reduction
from circuit.words.problem import WordProblem
from circuit.words.rewrite import NEGATIVE, POSITIVE, Rewriter
from circuit.words.semantics import CONCAT, EXISTS
from circuit.words.simplify import WordsDefined


def narrowed(problem: WordProblem, exists: bool, bits: int) -> Reduction[WordProblem] | None:
    """The problem, in a `Rewriter`, with that many low bits for that player. None if it has no wider word."""
    terms, free, root = problem
    assert isinstance(terms, Rewriter)

    def restricted(variables: tuple[int, ...]) -> dict[int, int]:
        return {x: narrow_word(terms, terms.width(x), bits) for x in variables if terms.width(x) > bits + 1}

    cone = terms.cone([root])
    signs, images = terms.polarities(cone), dict[int, int]()
    for term in filter(terms.quantified.__contains__, cone):
        op, width, operands, number = terms.nodes[term]
        replaced = [images.get(operand, operand) for operand in operands]
        if op == EXISTS and signs[term] == (POSITIVE if exists else NEGATIVE):
            words = restricted(operands[1:])
            replaced = [*terms.replace(replaced[:1], words), *operands[1:]]
            replaced += terms.members(terms.set_of(words.values()))
        images[term] = terms.make(op, width, replaced, number)
    words = restricted(free) if exists else {}
    [body] = terms.replace([images.get(root, root)], words)
    if body == root:
        return None
    back = WordsDefined(terms, dict(zip(free, free, strict=True)), words)
    return Reduction(terms.problem(body), back)


def narrow_word(terms: Rewriter, width: int, bits: int) -> int:
    low = terms.resized(terms.variable(None, bits), width - 1, signed=True)
    return terms.apply(CONCAT, terms.variable(None, 1), low)
