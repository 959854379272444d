"""The limits on words that a file may state, since a few digits can ask for any number of gates."""

from collections.abc import Iterable

from circuit.errors import TooLarge
from circuit.words.semantics import MUL, UDIV, UREM
from circuit.words.terms import Terms

WIDEST = 1 << 16  # bits
MOST_GATES = 1 << 27


def past_the_limit(width: int) -> str:
    return f"a word of {width} bits is past the limit of {WIDEST}"


def check_size(terms: Terms, roots: Iterable[int]) -> None:
    nodes = (terms.nodes[term] for term in terms.cone(roots))
    if sum(node.width ** (2 if node.op in (MUL, UDIV, UREM) else 1) for node in nodes) > MOST_GATES:
        raise TooLarge(f"these words would take more than {MOST_GATES} gates")


def decimal(digits: str, width: int) -> int:
    """Modulo 2^width. Python's `int` refuses long texts, and no more than `width` digits matter."""
    value, digits = 0, digits[-width:]
    for start in range(0, len(digits), 500):
        part = digits[start : start + 500]
        value = value * 10 ** len(part) + int(part)
    return value % (1 << width)
