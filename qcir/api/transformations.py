"""The steps between a formula and an engine, one at a time. Each closes the formula and keeps its value."""

from circuit.quantifiers import miniscope as miniscoping
from circuit.quantifiers import prenex as prenexing
from circuit.sat.encode import AUX_PLACES, ENCODINGS, clausal
from qcir.api.choices import check_choice
from qcir.formats.writing import preprocessed
from qcir.terms.formula import Formula, Operand, exported, imported


def miniscope(formula: Operand) -> Formula:
    """Pushes every quantifier as far inwards as it goes.

    >>> from qcir import exists, forall, variables
    >>> x, y, z = variables("x y z")
    >>> miniscope(forall([x], exists([y, z], (x ^ y) & (x ^ z))))
    forall([x], exists([y], x ^ y)) & forall([x], exists([z], x ^ z))
    """
    return imported(miniscoping.miniscope(exported(formula)).formula)


def prenex(formula: Operand, strategy: str = "eu-au") -> Formula:
    """Pulls all quantifiers out, with the fewest alternations. Copies of x are named x_1, x_2 and so on.

    >>> from qcir import exists, forall, variables
    >>> x, y = variables("x y")
    >>> prenex(forall([x], x | exists([y], x ^ y)))
    forall([x], exists([y], x | (x ^ y)))
    """
    check_choice("strategy", strategy, prenexing.STRATEGIES)
    return imported(prenexing.prenex(exported(formula), strategy).formula)


def encode(formula: Operand, encoding: str = "tseitin", aux: str = "inner") -> Formula:
    """Prenex CNF, by `tseitin` or `pg`. The gates' variables, aux_1 and so on, stand `inner` or `early`.

    >>> from qcir import variables
    >>> x, y, z = variables("x y z")
    >>> encode(x | y & z, "pg").matrix
    (aux_1 | x) & (~aux_1 | y) & (~aux_1 | z)
    """
    check_choice("encoding", encoding, ENCODINGS)
    check_choice("aux", aux, AUX_PLACES)
    return imported(clausal(prenexing.prenex(exported(formula)).formula, encoding, aux).formula)


def preprocess(formula: Operand, *, clauses: bool = False) -> Formula:
    """A simpler prenex formula: by rules for circuits, or with `clauses` by rules for CNF.

    >>> from qcir import exists, forall, variables
    >>> x, y = variables("x y")
    >>> preprocess(forall([x], exists([y], x ^ y)))
    TRUE
    """
    return imported(preprocessed(prenexing.prenex(exported(formula)).formula, clauses))
