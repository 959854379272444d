"""Words: lists of a DAG's literals, least significant bit first, and the arithmetic that encoders need."""

from collections.abc import Sequence

from circuit.dag import Dag
from circuit.formula import FALSE, TRUE

Word = Sequence[int]


def fresh(dag: Dag, name: str, width: int) -> list[int]:
    return [dag.variable(f"{name}_{i}") for i in range(width)]


def constant(number: int, width: int) -> list[int]:
    return [number >> i & 1 for i in range(width)]


def equal(dag: Dag, a: Word, b: Word) -> int:
    return dag.and_([dag.xor(x, y) ^ 1 for x, y in zip(a, b, strict=True)])


def less(dag: Dag, a: Word, b: Word) -> int:
    """As unsigned numbers: the highest bit that differs decides."""
    result = FALSE
    for x, y in zip(a, b, strict=True):
        result = dag.ite(y, dag.or2(x ^ 1, result), dag.and2(x ^ 1, result))
    return result


def below(dag: Dag, word: Word, number: int) -> int:
    return TRUE if number >> len(word) else less(dag, word, constant(number, len(word)))


def add(dag: Dag, a: Word, b: Word, carry: int = FALSE) -> list[int]:
    """A ripple-carry sum, as wide as its operands."""
    total = []
    for x, y in zip(a, b, strict=True):
        differ = dag.xor(x, y)
        total.append(dag.xor(differ, carry))
        carry = dag.ite(differ, carry, x)
    return total


def choose(dag: Dag, condition: int, then: Word, otherwise: Word) -> list[int]:
    return [dag.ite(condition, x, y) for x, y in zip(then, otherwise, strict=True)]


def select(dag: Dag, index: Word, options: Sequence[Word]) -> list[int]:
    """`options[index]` as a tree of multiplexers; all zeros if the index is past the end."""
    zeros = [FALSE] * len(options[0])
    for bit in index:
        padded = [*options, zeros]
        options = [choose(dag, bit, padded[i + 1], padded[i]) for i in range(0, len(options), 2)]
    return list(options[0])


def at_least(dag: Dag, count: int, literals: Sequence[int]) -> int:
    """Sinz's sequential counter, over the true literals or the false ones, whichever needs less."""
    if not 0 < count <= len(literals):
        return TRUE if count <= 0 else FALSE
    if 2 * count > len(literals) + 1:
        return at_least(dag, len(literals) - count + 1, [literal ^ 1 for literal in literals]) ^ 1
    reached = [TRUE] + [FALSE] * count
    for literal in literals:
        reached[1:] = [dag.or2(reached[n + 1], dag.and2(reached[n], literal)) for n in range(count)]
    return reached[count]
