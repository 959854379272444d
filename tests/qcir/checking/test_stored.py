"""Evidence that version 1 of each format wrote. These files never change: every release must accept them."""

import re
from pathlib import Path

import pytest

from qcir.checking.dispatch import check
from qcir.checking.export import export
from qcir.formats.reading import read_file

SAMPLES = Path(__file__).parent / "samples"


@pytest.mark.parametrize(
    ("formula", "evidence", "value"),
    [
        ("copied.qcir", "copied.aag", True),
        ("copied.qcir", "copied.qrp", True),
        ("named.qcir", "named.aag", False),
        ("named.qcir", "named.aig", False),
        ("clauses.qdimacs", "clauses.qrp", False),
        ("nested.qcir", "nested.sequent", True),
        ("steps.qcir", "steps.qcert", True),
        ("parity.qdimacs", "parity.qcert", False),
        ("parity.qdimacs", "parity.ferp", False),
    ],
)
def test_stored_evidence_still_checks(formula, evidence, value):
    assert check(read_file(str(SAMPLES / formula)).formula, (SAMPLES / evidence).read_bytes()) == value


@pytest.mark.parametrize("form", ["cnf", "aag"])
def test_an_export_keeps_its_version_and_its_names(form):
    def comments(data):
        return re.findall(rb"^(?:c \S.*|qcir-export.*|i\d+ .*)$", data, re.MULTILINE)

    old = (SAMPLES / f"copied-export.{form}").read_bytes()
    formula = read_file(str(SAMPLES / "copied.qcir")).formula
    new = b"".join(export(formula, (SAMPLES / "copied.aag").read_bytes(), form)[1])
    assert comments(new) == comments(old) != []
