"""Connectives beyond the operators, and cardinality constraints."""

from collections.abc import Callable, Iterable
from typing import Literal, TypeAlias, overload

from circuit.dag import Dag
from circuit.words import gates as words
from qcir.terms.formula import Formula, Operand, as_formula, gate, gates, is_operand, phrased
from qcir.terms.literal import as_literal
from qcir.terms.scalars import whole
from qcir.terms.vectors import BitVector, chosen

Bit: TypeAlias = Formula | bool | Literal[0, 1]
COUNT = "the count, which comes first,"


def all_of(operands: Iterable[Operand]) -> Formula:
    """One AND gate; true if there are no operands.

    >>> import qcir
    >>> x, y, z = qcir.variables("x y z")
    >>> all_of([x, y, ~z])
    x & y & ~z
    """
    return gates(lambda dag, literals: [dag.and_(literals)], operands)[0]


def any_of(operands: Iterable[Operand]) -> Formula:
    """One OR gate; false if there are no operands.

    >>> import qcir
    >>> any_of(qcir.variables("x y z")), any_of([])
    (x | y | z, FALSE)
    """
    return gates(lambda dag, literals: [dag.or_(literals)], operands)[0]


def implies(premise: Operand, conclusion: Operand) -> Formula:
    """False only if the premise holds and the conclusion does not.

    >>> import qcir
    >>> implies(*qcir.variables("x y"))
    ~x | y
    """
    if as_literal(as_formula(premise)):  # the gate is as plain
        return gate(lambda dag, a, b: dag.or2(a ^ 1, b), premise, conclusion)
    return phrased("implies", lambda dag, bits: dag.or2(bits[0] ^ 1, bits[1]), [premise, conclusion])


def iff(a: Operand, b: Operand) -> Formula:
    """Like `a == b`, but it cannot be mistaken for a Python bool.

    >>> import qcir
    >>> iff(*qcir.variables("x y"))
    ~(x ^ y)
    """
    return ~gate(Dag.xor, a, b)


@overload
def ite(condition: Operand, then: Bit, otherwise: Bit) -> Formula: ...  # type: ignore[overload-overlap]
@overload
def ite(condition: Operand, then: BitVector | Operand, otherwise: BitVector | Operand) -> BitVector: ...
def ite(condition: Operand, then: Operand | BitVector, otherwise: Operand | BitVector) -> Formula | BitVector:
    """If, then, else: a formula if both branches are formulas, 0 or 1, and otherwise a word.

    >>> import qcir
    >>> x, y, z = qcir.variables("x y z")
    >>> ite(x, y, z), ite(x, 2, 1)
    (ite(x, y, z), BitVector([~x, x]))
    """
    if is_operand(then) and is_operand(otherwise):
        return gate(Dag.ite, condition, as_formula(then), as_formula(otherwise))
    return chosen([condition], [otherwise, then])


def at_least(count: int, operands: Iterable[Operand]) -> Formula:
    """A counting circuit with no new variables, so it may be negated and quantified like any formula.

    >>> import qcir
    >>> at_least(1, qcir.variables("x y"))
    x | y
    """
    least = whole(count, COUNT)
    return counted(f"at_least {least}", lambda dag, bits: words.at_least(dag, least, bits), operands)


def at_most(count: int, operands: Iterable[Operand]) -> Formula:
    """No more than that many are true.

    >>> import qcir
    >>> at_most(1, qcir.variables("x y"))
    ~x | ~y
    """
    most = whole(count, COUNT)
    return counted(f"at_most {most}", lambda dag, bits: words.at_least(dag, most + 1, bits) ^ 1, operands)


def exactly(count: int, operands: Iterable[Operand]) -> Formula:
    """Just that many are true.

    >>> import qcir
    >>> exactly(2, qcir.variables("x y"))
    x & y
    """
    count = whole(count, COUNT)

    def build(dag: Dag, bits: list[int]) -> int:
        return dag.and2(words.at_least(dag, count, bits), words.at_least(dag, count + 1, bits) ^ 1)

    return counted(f"exactly {count}", build, operands)


def counted(phrase: str, build: Callable[[Dag, list[int]], int], operands: Iterable[Operand]) -> Formula:
    listed = list(operands)
    if len(listed) <= 2:  # the gates are as plain
        return gates(lambda dag, bits: [build(dag, bits)], listed)[0]
    return phrased(phrase, build, listed)
