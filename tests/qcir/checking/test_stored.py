"""Evidence that version 1 of each format wrote. These files never change: every release must accept them."""

from pathlib import Path

import pytest

from qcir.checking.dispatch import check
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
    ],
)
def test_stored_evidence_still_checks(formula, evidence, value):
    assert check(read_file(str(SAMPLES / formula)).formula, (SAMPLES / evidence).read_bytes()) == value
