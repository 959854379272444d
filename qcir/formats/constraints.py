"""The lines beside clauses that SAT solvers take in DIMACS. Each becomes a gate, with no new variable.

x1 -2 3 0         CryptoMiniSat: an odd number of the literals are true
k 2 1 -2 3 0      KNF: at least two are true
1 -2 3 <= 2       MiniCard's and PySAT's CNF+, also with >=
w 2*1 3*-2 <= 4   PySAT: the same with weights
"""

import re
from collections.abc import Callable

from circuit.dag import Dag
from circuit.formula import FALSE, TRUE
from circuit.words import gates
from qcir.formats.source import Refusal

LITERALS = rb"((?:-?[1-9]\d{0,17}\s++)*+)"
BOUND = rb"(-?\d{1,18})"
COMMENT = rb"\s*+(?:(?:[c#%]|//).*+)?"
PARITY = re.compile(rb"x\s*+%b0%b" % (LITERALS, COMMENT))
AT_LEAST = re.compile(rb"k\s++%b\s++%b0%b" % (BOUND, LITERALS, COMMENT))
COMPARISON = re.compile(rb"%b([<>])=\s*+%b(?:\s++0)?%b" % (LITERALS, BOUND, COMMENT))
WEIGHTED = re.compile(rb"w\s++((?:-?\d{1,18}\*-?[1-9]\d{0,17}\s++)*+)([<>])=\s*+%b%b" % (BOUND, COMMENT))
FORMS = {
    b"x": "an XOR line, such as 'x1 -2 0'",
    b"k": "a cardinality constraint, such as 'k 2 1 -2 3 0'",
    b"w": "a weighted constraint, such as 'w 2*1 3*-2 <= 4'",
}
LARGEST_COUNTER = 64  # a bound further than this from both ends gets adders, whose size does not depend on it


def constraint(dag: Dag, variable: Callable[[int], int], text: bytes, line: int) -> int:
    """The gate for a line without its leading blanks. `variable` gives the DAG's variable for a number."""

    def literals(words: list[bytes]) -> list[int]:
        numbers = list(map(int, words))
        if any(abs(number) >> 31 for number in numbers):
            raise Refusal("a variable above the limit of 2^31 - 1", line, 1)
        return [variable(abs(number)) ^ (number < 0) for number in numbers]

    if found := PARITY.fullmatch(text):
        return parity(dag, literals(found[1].split()))
    if found := AT_LEAST.fullmatch(text):
        return at_least(dag, int(found[1]), [(1, each) for each in literals(found[2].split())])
    if found := COMPARISON.fullmatch(text):
        terms = [(1, each) for each in literals(found[1].split())]
    elif found := WEIGHTED.fullmatch(text):
        words = found[1].replace(b"*", b" ").split()
        terms = list(zip(map(int, words[::2]), literals(words[1::2]), strict=True))
    else:
        raise Refusal(f"expected {FORMS.get(text[:1], 'a constraint such as 1 -2 3 <= 2')}", line, 1)
    is_upper = found[2] == b"<"
    return at_least(dag, int(found[3]) + is_upper, terms) ^ is_upper


def parity(dag: Dag, literals: list[int]) -> int:
    total = FALSE
    for literal in sorted(literals):
        total = dag.xor(total, literal)
    return total


def at_least(dag: Dag, bound: int, terms: list[tuple[int, int]]) -> int:
    """The terms are weights and literals."""
    bound -= sum(weight for weight, _ in terms if weight < 0)
    weights, literals = [abs(weight) for weight, _ in terms], [each ^ (weight < 0) for weight, each in terms]
    if not 0 < bound <= sum(weights):
        return TRUE if bound <= 0 else FALSE
    if set(weights) == {1} and min(bound, len(literals) - bound) <= LARGEST_COUNTER:
        return gates.at_least(dag, bound, literals)
    return gates.below(dag, gates.weighted_sum(dag, literals, weights), bound) ^ 1
