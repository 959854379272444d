"""Each condition of the ∀Exp+Res checker, on a stored proof of version 1."""

from pathlib import Path

import pytest

from qcir.checking.dispatch import check
from qcir.checking.errors import Invalid
from qcir.formats.reading import read_bytes
from tests.command import qcir

SAMPLES = Path(__file__).parent / "samples"
FORMULA, PROOF = ((SAMPLES / name).read_text() for name in ("parity.qdimacs", "parity.ferp"))


def checked(formula, proof):
    return check(read_bytes(formula.encode()).formula, proof.encode())


def test_the_stored_proof_checks():
    assert checked(FORMULA, PROOF) is False
    assert checked(FORMULA, "\ufeff" + PROOF.replace("\n", "\r\nc a comment\r\n\r\n")) is False


@pytest.mark.parametrize(
    ("number", "line", "message"),
    [
        (1, "c qcir-ferp 2 --encoding pg --aux early", "unknown version"),
        (1, "c qcir-ferp 1 --encoding pg --aux early --dual", "line 2: 1 is no existential"),
        (2, "x 1 2 0 1 2 0 3 0", "line 2: 1 is no existential variable right after"),
        (2, "x 1 1 0 1 2 0 0", "line 2: .*declared twice"),
        (2, "x 1 0 1 2 0 0", "line 2: .*as many copies"),
        (3, "x 3 0 4 0 0", "line 3: 4 is no existential variable right after"),
        (3, "x 3 0 3 0 -3 0", "line 3: 3 is no existential"),
        (3, "x 3 0 4 0 -3 3 0", "line 3: the annotation"),
        (3, "x 3 0 4 0 -1 0", "line 3: the annotation"),
        (3, "x 3 0 4 0 3 0", "line 7: its annotations satisfy clause 5"),
        (5, "1 -1 -2 -3 0 2 0", "line 5: .*not the existential ones"),
        (5, "1 -1 -2 0 1 0", "line 5: .*not the existential ones"),
        (5, "1 -1 -2 -3 -4 0 1 0", "line 5: its annotations contradict"),
        (5, "1 -1 -2 -9 0 1 0", "line 5: .*not declared"),
        (5, "1 -1 -2 -3 0 7 0", "line 5: .*no clause 7"),
        (5, "1 -1 -2 -3 0 0", "line 5: .*no conflict"),
        (6, "1 1 2 -3 0 2 0", "line 6: two steps"),
        (11, "7 -2 0 3 6 1 0", "line 11: .*no conflict"),
        (11, "7 -2 0 1 3 6 4 0", "line 11: its antecedent 1 is not unit"),
        (11, "7 -2 0 7 7 0", "line 11: it cites 7"),
        (11, "7 -2 0 3 6 1 4", "line 11: .*malformed"),
        (13, "", "cut off"),
        (14, "10 0 9 9 0", "line 14: .*goes on"),
    ],
)
def test_the_first_bad_line_is_named(number, line, message):
    lines = PROOF.split("\n")
    lines[number - 1] = line
    with pytest.raises(Invalid, match=message):
        checked(FORMULA, "\n".join(lines))


@pytest.mark.parametrize(
    "other",
    [FORMULA.replace("e 1 2 0\na 3 0", "a 3 0\ne 1 2 0"), FORMULA.replace("\n-3 -4 0", "\n-3 4 0")],
    ids=["prefix", "matrix"],
)
def test_a_proof_for_another_formula_is_refused(other):
    with pytest.raises(Invalid):
        checked(other, PROOF)


def test_the_commands(tmp_path):
    true, proof = tmp_path / "true.qdimacs", tmp_path / "proof"
    true.write_text(FORMULA.replace("e 1 2 0\na 3 0", "a 3 0\ne 1 2 0"))
    assert qcir("--engine", "expansion", "--proof", proof, "--verify", true)[0] == 10
    assert qcir("check", true, proof) == (0, "valid: the formula is true\n", "")
