"""Existential variables that a conjunct defines: `exists x. x = t and f(x)` is `f(t)`.

This is destructive equality resolution (Wintersteiger, Hamadi and de Moura 2010). The variable may lie below
operators that can be undone, as in `3 * x + y = t`.
"""

from circuit.formula import TRUE
from circuit.words.inversion import is_bijective, preimages
from circuit.words.rewrite import Rewriter
from circuit.words.rules import equal_parts
from circuit.words.semantics import CONCAT, EQ, VAR

LONGEST_PATH = 8


def solutions(terms: Rewriter, side: int, target: int, variables: int) -> list[tuple[int, int]]:
    """Variables that occur once in an equation, each with the term that the equation makes it equal."""
    found = []
    paths: list[tuple[int, int, list[tuple[int, int]]]] = [(side, variables & ~terms.free[target], [])]
    for term, unique, path in paths:
        op, _, operands, _ = terms.nodes[term]
        if op == VAR and terms.free[term] & unique:
            value = target
            for parent, position in path:
                [value] = preimages(terms, parent, position, value)
            found.append((term, value))
        elif len(path) < LONGEST_PATH and len(operands) < 2 * LONGEST_PATH:
            for position, operand in enumerate(operands):
                if terms.free[operand] & unique and is_bijective(terms, term, position):
                    rest = terms.set_of(operands[:position] + operands[position + 1 :])
                    paths.append((operand, unique & ~rest, [*path, (term, position)]))
        if len(found) > 2:
            break
    return found


def definitions_in(terms: Rewriter, body: int, variables: int) -> dict[int, int]:
    """As many as can be had without a cycle, at most one from each conjunct."""
    definitions: dict[int, int] = {}
    defined = used = 0
    conjuncts = terms.conjuncts(body)
    for conjunct in conjuncts:
        if not terms.free[conjunct] & variables & ~defined or conjunct in terms.quantified:
            continue
        node = terms.nodes[conjunct]
        sides = [node.operands, node.operands[::-1]] if node.op == EQ else [(conjunct, TRUE)]
        found = [pair for a, b in sides for pair in solutions(terms, a, b, variables & ~defined)]
        for variable, value in sorted(found, key=lambda pair: pair[0] not in node.operands):
            if not terms.free[variable] & used or not terms.free[variable] & reach(terms, value, definitions):
                definitions[variable] = value
                defined, used = defined | terms.free[variable], used | terms.free[value]
                break
        else:
            for a, b in sides:
                if terms.nodes[a].op == CONCAT and terms.free[a] & variables:
                    conjuncts += equal_parts(terms, a, b)
                    break
    return definitions


def reach(terms: Rewriter, term: int, definitions: dict[int, int]) -> int:
    """The variables that a term depends on, also through definitions."""
    reached = new = terms.free[term]
    while new:
        new = terms.set_of(definitions[x] for x in terms.members(new) if x in definitions) & ~reached
        reached |= new
    terms.steps += reached.bit_count()
    return reached
