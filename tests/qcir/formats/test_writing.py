import itertools
import os
import re
import shutil
import subprocess

import pytest

from circuit.quantifiers.prenex import STRATEGIES
from circuit.sat.encode import AUX_PLACES, ENCODINGS
from engines.pipeline import decide
from engines.settings import Settings
from qcir.formats.output import replacing
from qcir.formats.reading import read_bytes, read_file
from qcir.formats.writing import Conversion, format_of, render, write_file
from tests.brute import truth
from tests.formulas import random_circuit, seeds


def converted(formula, to, **how):
    return b"".join(render(formula, to, Conversion(**how)))


@pytest.mark.parametrize("cleansed", [False, True])
def test_written_qcir_is_standard_and_means_the_same(cleansed):
    for rng in seeds(300):
        formula = random_circuit(rng, 6, 12, quantifiers=rng.randrange(4))
        how = {"prenex": rng.choice([None, None, *STRATEGIES]), "miniscope": rng.random() < 0.3}
        text = converted(formula, "qcir", cleansed=cleansed, **how)
        again = read_bytes(text, strict=True).formula
        assert decide(again, "selection", Settings(preprocess=False)).verdict.value == truth(formula)
        if cleansed:
            assert re.match(rb"#QCIR-G14 \d+\n", text)
            assert not re.search(rb"xor|ite", text)
            bound = re.findall(rb"\d+", b" ".join(re.findall(rb"(?:exists|forall)\(([^;)]*)", text)))
            assert len(bound) == len(set(bound))


@pytest.mark.skipif(not shutil.which("depqbf"), reason="needs depqbf")
def test_depqbf_agrees_under_every_combination_of_options():
    switch = [False, True]
    for options in itertools.product(STRATEGIES, switch, ENCODINGS, AUX_PLACES, switch, switch):
        how = dict(
            zip(["prenex", "miniscope", "encoding", "aux", "dual", "preprocess"], options, strict=True)
        )
        for rng in seeds(2):
            rng.seed(f"{options}{rng.random()}")
            formula = random_circuit(rng, 6, 12, quantifiers=rng.randrange(4))
            text = converted(formula, "qdimacs", **how)
            code = subprocess.run(["depqbf"], input=text, capture_output=True, check=False).returncode
            assert code == (10 if truth(formula) != how["dual"] else 20), how


@pytest.mark.parametrize(
    ("names", "numbers"),
    [("7 3", "7 3"), ("7 03", "1 2"), ("0 1", "1 2"), ("1 2000000000", "1 2"), ("x 1", "1 2")],
)
def test_variables_keep_their_numbers_where_they_can(names, numbers):
    formula = read_bytes(f"exists({names})\noutput(g)\ng = or({names})".encode()).formula
    lines = converted(formula, "qdimacs").decode().splitlines()
    assert f"e {numbers} 0" in lines
    assert {f"c {number} {name}" for number, name in zip(numbers.split(), names.split(), strict=True)} <= set(
        lines
    )


def test_the_canonical_prenex_form_is_fixed():
    """Stored certificates name the variables of this form."""
    text = b"exists(x)\noutput(t)\nb = or(x, y)\ne = exists(y; b)\nf = forall(x; e)\nt = xor(e, f)"
    lines = converted(read_bytes(text).formula, "qcir", prenex="eu-au").decode().splitlines()
    assert lines[1:4] == ["exists(x, x_1, y_2)", "forall(y, y_1, x_2)", "exists(y_3)"]


def test_only_a_stream_with_no_ending_gets_the_default_format():
    assert format_of("-", "qdimacs") == format_of("/dev/stdout", "qdimacs") == "qdimacs"
    assert format_of("/dev/shm/formula.qcir", "qdimacs") == "qcir"


def test_an_ending_compresses(tmp_path):
    write_file(read_bytes(b"forall(a)\noutput(a)").formula, str(tmp_path / "f.qcir.xz"))
    assert (tmp_path / "f.qcir.xz").read_bytes().startswith(b"\xfd7zXZ")
    assert not truth(read_file(str(tmp_path / "f.qcir.xz")).formula)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    old, link = tmp_path / "old", tmp_path / "link"
    old.write_text("old")
    old.chmod(0o640)
    link.symlink_to(old)
    with pytest.raises(OSError, match="full"), replacing(str(link)) as stream:
        stream.write(b"half")
        raise OSError(28, "full")
    assert old.read_text() == "old"
    with replacing(str(link)) as stream:
        stream.write(b"new")
    assert (old.read_text(), old.stat().st_mode & 0o777) == ("new", 0o640)
    assert sorted(os.listdir(tmp_path)) == ["link", "old"]
