from pathlib import Path

import pytest

from engines.settings import Settings
from engines.split.engine import Split
from qcir.checking.errors import Invalid
from qcir.checking.sequent import check_sequent
from qcir.formats.reading import read_bytes
from tests.brute import truth
from tests.formulas import random_circuit, seeds

SAMPLES = Path(__file__).parent / "samples"
CIRCUIT, PROOF = ((SAMPLES / name).read_text() for name in ("nested.qcir", "nested.sequent"))


def check(circuit, proof):
    return check_sequent(read_bytes(circuit.encode(), "test").formula, proof.encode())


def test_a_stored_proof_of_version_1_checks():
    assert check(CIRCUIT, PROOF) is True
    assert check(CIRCUIT, PROOF.replace("\n", "\r\n")) is True


def test_the_order_of_the_input_does_not_matter():
    lines = CIRCUIT.replace("forall(u, v)", "forall(v, u)").splitlines()
    assert check("\n".join(lines[:4] + lines[:3:-1]), PROOF) is True


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("2 var v", "declared twice"),
        ("3 xor 1 3", "no earlier term"),
        ("3 xor 1", "wrong number of arguments"),
        ("8 exists 7 3", "only variables"),
        ("15 derive -12 | 4 |  | 11 12", "does not follow"),
        ("15 derive 12 | 4 -5 |  | 11 12", "does not follow"),
        ("15 derive -12 | -12 |  | 11 12", "only variables"),
        ("18 derive -10 |  | 18 | ", "no earlier sequent"),
        ("20 choose 19 8 1", "not existential"),
        ("20 choose 19 -8 -2", "not existential"),
        ("20 choose 19 8 2", "not assumed"),
        ("21 close 19 8", "bound variable is assumed"),
        ("21 close 20 -10", "scope's matrix"),
        ("22 derive 7 | 2 | 20 | ", "both assumed and chosen"),
        ("22 derive 7 |  | 20 20 | ", "two premises choose"),
        ("25 derive 12 |  | 20 24 | ", "different scopes"),
        ("35 split 24 34 4", "pivot"),
        ("35 split 24 30 1", "different formulas"),
        ("35 split 24 34 x", "number is expected"),
        ("49 qed 47", "choices remain"),
    ],
)
def test_the_first_bad_step_is_named(line, message):
    lines, number = PROOF.split("\n"), int(line.split()[0])
    lines[number] = line
    with pytest.raises(Invalid, match=f"step {number}: .*{message}"):
        check(CIRCUIT, "\n".join(lines))


def test_a_choice_cannot_look_ahead():
    proof = """qcir-sequent 1
1 var e
2 var u
3 xor 1 2
4 exists -3 2
5 exists -4 1
6 derive 3 | 1 -2 | |
7 choose 6 5 1
8 derive 3 | -1 2 | |
9 choose 8 5 -1
10 split 9 7 2
11 close 10 5
12 qed 11
"""
    with pytest.raises(Invalid, match=r"step 10: .*later variable"):
        check("exists(e)\nforall(u)\noutput(g)\ng = xor(e, u)\n", proof)


def test_another_formula_another_version_and_a_cut_off_file_are_refused():
    with pytest.raises(Invalid, match="another formula"):
        check(CIRCUIT.replace("and(inner, pick)", "and(inner, -pick)"), PROOF)
    with pytest.raises(Invalid, match="first line"):
        check(CIRCUIT, PROOF.replace("sequent 1", "sequent 2"))
    with pytest.raises(Invalid, match="goes on"):
        check(CIRCUIT, PROOF + "50 qed 48\n")
    for length in range(0, len(PROOF), 7):
        with pytest.raises(Invalid):
            check(CIRCUIT, PROOF[:length])


def test_no_damage_proves_the_wrong_value(tmp_path):
    path, refused = tmp_path / "proof", 0
    for rng in seeds(100):
        formula = random_circuit(rng, 6, 12, rng.randrange(4))
        Split(formula, Settings(proof=str(path))).run()
        value, lines = truth(formula), path.read_text().split("\n")
        for _ in range(20):
            damaged, index = list(lines), rng.randrange(1, len(lines) - 1)
            words = damaged[index].split(" ")
            place = rng.randrange(1, len(words))
            words[place] = rng.choice(["", "|", f"-{words[place]}", str(rng.randint(-index, index))])
            damaged[index] = " ".join(words)
            try:
                assert check_sequent(formula, "\n".join(damaged).encode()) == value
            except Invalid:
                refused += 1
    assert refused > 0


def test_every_written_line_is_used(tmp_path):
    for rng in seeds(60):
        formula = random_circuit(rng, 7, 16, quantifiers=2)
        Split(formula, Settings(proof=str(tmp_path / "proof"))).run()
        lines = [line.split() for line in (tmp_path / "proof").read_text().splitlines()[1:]]
        cited = {word.lstrip("-") for line in lines if line[1] != "var" for word in line[2:]}
        assert cited >= {line[0] for line in lines[:-1]}
