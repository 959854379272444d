"""Evidence that version 1 of each format wrote. These files never change: every release must accept them."""

from pathlib import Path

import pytest

from qcir.checking.dispatch import check
from qcir.formats.reading import read_file

SAMPLES = Path(__file__).parent / "samples"


@pytest.mark.parametrize(
    ("name", "value"), [("copied.aag", True), ("copied.qrp", True), ("named.aag", False)]
)
def test_stored_evidence_still_checks(name, value):
    formula = read_file(str((SAMPLES / name).with_suffix(".qcir"))).formula
    assert check(formula, (SAMPLES / name).read_bytes()) == value
