"""Certificates in the styles of other tools, and the traces of DepQBF."""

import shutil
import subprocess
from pathlib import Path

import pytest

from qcir.checking.dispatch import check
from qcir.checking.errors import Invalid
from qcir.formats.reading import read_bytes
from tests.formulas import seeds

NAND = "p cnf 4 3\na 1 2 0\ne 3 4 0\n1 3 4 0\n2 3 0\n-1 -2 -3 0\n"
ECHO = "aag 5 2 0 1 3\n2\n4\n11\n6 2 4\n8 3 5\n10 7 9\ni0 1 req\ni1 2 ack\no0 same\n"
HERBRAND = "p cnf 2 2\ne 1 0\na 2 0\n1 2 0\n-1 -2 0\n"


def checked(text, evidence):
    source = read_bytes(text.encode())
    return check(source.formula, evidence, source.written)


@pytest.mark.parametrize(
    "wrap",
    [
        lambda data: data,
        lambda data: b"Processing file f\nc took 0.1 s\nV 1 0\nr SAT\n" + data,
        lambda data: data if data.startswith(b"aig") else data + b"SAT\n",
        lambda data: data if data.startswith(b"aig") else f"SAT\r{data.decode().rstrip()}".encode("utf-16"),
    ],
    ids=["plain", "log", "answer", "utf-16"],
)
@pytest.mark.parametrize(
    ("text", "value", "right", "damage", "play"),
    [
        (NAND, True, b"aag 5 2 0 1 2\n4\n2\n6\n10 2 4\n6 11 1\n", (b"10 2 4", b"10 2 2"), "1 -2"),
        (NAND, True, b"aig 4 2 0 1 2\n8\n\2\2\1\6i0 1\ni1 2\no0 3\n", (b"\1\6", b"\1\7"), "-?1 -?2"),
        (HERBRAND, False, b"aag 2 1 0 1 1\n2\n4\n4 2 1\n", (b"4 2 1", b"4 1 1"), "-1"),
        (ECHO, True, b"aag 1 1 0 1 0\n2\n2\ni0 1 req \no0 2 ack \n", (b"\n2\ni", b"\n1\ni"), "-req"),
        (ECHO, True, b"aag 1 1 0 2 0\n2\n2\n1\ni0 1 req\no0 2 ack\no1 same\n", (b"2\n1\n", b"0\n1\n"), "req"),
        ("p cnf 2 2\n1 2 0\n-1 0\n", True, b"aag 2 0 0 0 2\n2 0 0\n4 1 1\n", (b"4 1 1", b"4 0 0"), None),
    ],
    ids=["qbfcert", "qbfcert binary", "herbrand", "qaiger", "cadet", "cadet without outputs"],
)
def test_right_and_wrong_in_each_style(text, value, right, damage, play, wrap):
    assert checked(text, wrap(right)) is value
    with pytest.raises(Invalid, match=f"loses to the play {play}$" if play else "loses"):
        checked(text, wrap(right.replace(*damage)))


def test_a_function_without_symbols_may_not_look_ahead():
    with pytest.raises(Invalid, match="quantified later"):
        checked(HERBRAND, b"aag 2 1 0 1 1\n4\n2\n2 5 1\n")


@pytest.mark.parametrize(
    ("text", "steps", "fault"),
    [
        ("p cnf 2 2\n0\n1 2 0\n", "1 0 0\n2 1 2 0 0", None),
        (
            "p cnf 9000 3\n9000 5 0\n-9000 0\n-5 0\n",
            "1 5 9000 0 0\n2 -9000 0 0\n3 -5 0 0\n4 5 0 1 2 0\n5 0 3 4 0",
            None,
        ),
        ("p cnf 2 2\n1 0\n-1 0\n", "1 2 0 0\n2 -2 0 0\n3 0 1 2 0", "step 1: it is not a clause"),
        ("p cnf 1 1\na 1 0\n1 -1 0\n", "1 1 -1 0 0\n2 0 1 0", "step 1: it is not a clause"),
    ],
)
def test_a_proof_cites_the_clauses_as_written(text, steps, fault):
    proof = f"# by hand\nlog line\np qrp 9 9\n{steps}\n# the end\nr UNSAT\n".encode()
    if fault:
        with pytest.raises(Invalid, match=fault):
            checked(text, proof)
    else:
        assert checked(text, proof) is False


@pytest.mark.parametrize("proof", ["header-only.qrp", "header-only.sequent"])
def test_proofs_from_before_the_headers_variables_counted(proof):
    samples = Path(__file__).parent / "samples"
    assert checked((samples / "header-only.qdimacs").read_text(), (samples / proof).read_bytes()) is False


def untidy_qdimacs(rng):
    """With gaps, unbound variables, repeated blocks and literals, tautologies and empty clauses."""
    count = rng.choice([2, 5, 8, 20])
    numbers = rng.sample(range(1, rng.choice([count + 1, count + 4, 5000])), count)
    blocks = [f"{rng.choice('aee')} {number} 0" for number in numbers[rng.randrange(2) :]]
    widths = [0] + [1, 2, 3] * 9 if count < 20 else [4, 5]
    rows = [rng.choices(numbers, k=rng.choice(widths)) for _ in range(rng.randrange(2 * count))]
    clauses = [" ".join([*(rng.choice(["", "-"]) + str(n) for n in row), "0"]) for row in rows]
    return "\n".join([f"p cnf {max(numbers)} {len(clauses)}", *blocks, *clauses, ""])


@pytest.mark.skipif(not shutil.which("depqbf"), reason="needs DepQBF")
def test_the_traces_of_depqbf():
    values = []
    for rng in seeds(150):
        text = untidy_qdimacs(rng)
        flags = [rng.choice(["--trace", "--trace=bqrp"]), "--dep-man=simple", "--no-qbce-dynamic"]
        flags += ["--traditional-qcdcl", *rng.sample(["--long-dist-res", "--no-pure-literals", "--qdo"], 1)]
        done = subprocess.run(["depqbf", *flags], input=text.encode(), capture_output=True, timeout=60)
        if done.returncode in (10, 20):  # it crashes on some files under --qdo
            values.append(checked(text, done.stdout))
            assert values[-1] == (done.returncode == 10)
    assert min(values.count(True), values.count(False)) > 30


def test_a_proof_may_be_about_what_convert_writes():
    proof = b"p qrp 2 2\ne 1 2 0\n1 2 0 0\n2 -2 0 0\n3 0 1 2 0\nr UNSAT\n"
    assert checked("p cnf 1 2\n1 0\n-1 0\n", proof) is False
