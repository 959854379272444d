"""Tells a strategy, a resolution proof and a sequent proof apart by their content, and checks each."""

import re

from circuit.formula import Formula
from qcir.checking.errors import Invalid

AIGER = re.compile(rb"(?:\xef\xbb\xbf)?\s*(?:aag|aig)\s")
SEQUENT = re.compile(rb"\s*qcir-sequent\b")
QRP = re.compile(rb"\s*+(?:c[^\n]*+\s*+)*+p[ \t]+qrp\b")


def is_strategy(data: bytes) -> bool:
    """False for a proof. Raises `Invalid` for what is neither."""
    if not any(kind.match(data) for kind in (AIGER, SEQUENT, QRP)):
        raise Invalid("this is neither an AIGER strategy, nor a QRP proof, nor a sequent proof")
    return AIGER.match(data) is not None


def check(formula: Formula, data: bytes) -> bool:
    """The value that the certificate or proof shows for the formula as read. Raises `Invalid`."""
    if is_strategy(data):
        from qcir.checking.strategy import check_strategy

        return check_strategy(formula, data)
    if SEQUENT.match(data):
        from qcir.checking.sequent import check_sequent

        return check_sequent(formula, data)
    from qcir.checking.qrp import check_qrp

    return check_qrp(formula, data)
