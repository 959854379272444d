"""The SAT solver's proof is whole and in our format, whatever the disk and the environment do."""

import os
from io import BytesIO
from itertools import product

import pytest

from circuit.steps import completed
from engines.expansion import refutation
from engines.expansion.refutation import read, refute, solve

CLAUSES = [[v * sign for v, sign in enumerate(signs, 1)] for signs in product((1, -1), repeat=5)]


def test_a_proof_that_lacks_its_end_or_a_line_is_refused(tmp_path):
    with open(tmp_path / "trace", "w+b") as file:
        completed(solve(CLAUSES, file))
    whole = (tmp_path / "trace").read_bytes()
    assert completed(read(BytesIO(whole), len(CLAUSES)))
    end = whole.index(b"\n", whole.index(b"\n%d 0 " % max(completed(read(BytesIO(whole), 32)))) + 1)
    for damaged in [*(whole[:length] for length in range(end + 1)), whole.partition(b"\n")[2]]:
        with pytest.raises(OSError, match="cut off"):
            completed(read(BytesIO(damaged), len(CLAUSES)))


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full device")
def test_a_full_disk_gives_an_error_and_no_refutation(monkeypatch, tmp_path):
    def on_a_full_disk(clauses, _):
        with open("/dev/full", "w+b") as full:
            yield from solve(clauses, full)

    monkeypatch.setattr(refutation, "solve", on_a_full_disk)
    with pytest.raises(OSError, match="TMPDIR"):
        completed(refute(CLAUSES))


@pytest.mark.parametrize("name", ["CADICAL_FRAT", "CADICAL_VERIPB", "CADICAL_EXTERNALLRAT"])
def test_the_environment_does_not_change_the_proof(monkeypatch, name):
    plain = list(completed(refute(CLAUSES)))
    monkeypatch.setenv(name, "1")
    assert list(completed(refute(CLAUSES))) == plain and os.environ[name] == "1"
