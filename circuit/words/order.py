"""An order of the bits for BDDs, in which words that meet are interleaved (Jonáš and Strejček 2016).

Bits of equal significance lie together. Slices and concatenations shift a word against those that it meets.
Truth values and the amounts of shifts select what happens to the rest, so they come first.
"""

from circuit.words.rules import parts
from circuit.words.semantics import ASHR, CONCAT, CONST, EXISTS, LSHR, SHL, VAR
from circuit.words.terms import Terms


def meetings(terms: Terms, cone: list[int]) -> dict[int, list[tuple[int, int]]]:
    """For each word, those that it meets, and how much higher their lowest bit lies than its own."""
    met: dict[int, list[tuple[int, int]]] = {term: [] for term in cone}
    for term in cone:
        op, _, operands, low = terms.nodes[term]
        if op == CONCAT:
            offsets = [(part, place) for part, _, place in parts(terms, term)]
        else:
            offsets = [(operand, -low) for operand in operands[: 1 if op in (SHL, LSHR, ASHR) else None]]
        for operand, offset in offsets if op != EXISTS else ():
            if terms.nodes[operand].op != CONST and (terms.width(operand) > 1 or op == CONCAT):
                met[term].append((operand, offset))
                met[operand].append((term, -offset))
    return met


def interleaved(terms: Terms, root: int, highest_first: bool) -> list[tuple[int, int]]:
    """Each bit of each variable below the root, as the variable and the place, from the top of the BDD."""
    cone = terms.cone([root])
    met = meetings(terms, cone)
    variables = in_order_of_use(terms, root)
    places: dict[int, tuple[int, int]] = {}  # the number of its group, and of its lowest bit there
    for group, first in enumerate(variables):
        reached = [] if first in places else [first]
        places.setdefault(first, (group, 0))
        for term in reached:
            for other, offset in met[term]:
                if other not in places:
                    places[other] = group, places[term][1] + offset
                    reached.append(other)
    shifts = [terms.nodes[term] for term in cone if terms.nodes[term].op in (SHL, LSHR, ASHR)]
    selecting = set(terms.support(node.operands[1] for node in shifts))

    def key(bit: tuple[int, int]) -> tuple[int, int]:
        variable, place = bit
        group, offset = places[variable]
        if terms.width(variable) == 1 and not met[variable]:
            return -2, 0
        if variable in selecting and place < terms.width(variable).bit_length():
            return -1, place
        return group, -(offset + place) if highest_first else offset + place

    return sorted(((x, place) for x in variables for place in range(terms.width(x))), key=key)


def in_order_of_use(terms: Terms, root: int) -> list[int]:
    """The variables as a walk from the root meets them."""
    found, pending, seen = [], [root], set()
    while pending:
        if (term := pending.pop()) not in seen:
            seen.add(term)
            found += [term] * (terms.nodes[term].op == VAR)
            pending += reversed(terms.nodes[term].operands)
    return found
