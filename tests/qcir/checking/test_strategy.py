"""Certificates that are written pass, and the checker agrees with a brute-force replay on damaged ones."""

import shutil
import subprocess
import sys

import pytest

from circuit.formula import FALSE, TRUE
from circuit.quantifiers.prenex import prenex
from circuit.verdict import Verdict
from qcir.checking.dispatch import check
from qcir.checking.errors import Invalid
from qcir.formats.aiger import read_aiger, write_aiger
from qcir.formats.certificate import write_certificate
from qcir.formats.reading import read_bytes
from tests.brute import assert_strategy_wins, truth
from tests.formulas import random_circuit, random_prenex, seeds

# Only y = a and z = a xor b win.
GAME = """#QCIR-G14
forall(a)
exists(y)
forall(b)
exists(z)
output(all)
copy = xor(-y, a)
sum = xor(a, b)
same = xor(-z, sum)
all = and(copy, same)
"""
GATES = "6 2 5\n8 3 4\n10 7 9\n"
SKOLEM = f"aag 5 2 0 2 3\n2\n4\n2\n11\n{GATES}i0 a\ni1 b\no0 y\no1 z\n"


def read(text):
    return read_bytes(text.encode()).formula


def solved(formula):
    """A winning strategy by quantifier elimination."""
    dag, value, root, options = formula.dag, truth(formula), formula.root, {}
    for exists, variables in reversed(formula.prefix):
        for variable in reversed(variables):
            low, high = (dag.substitute([root], {variable: constant})[0] for constant in (FALSE, TRUE))
            root = dag.or2(low, high) if exists else dag.and2(low, high)
            if exists == value:
                options[variable] = high ^ (not value)
    return Verdict(value, dag.compose(options))


def test_written_certificates_pass():
    for rng in seeds(150):
        formula = random_prenex(rng, 8)
        data = write_certificate(formula, solved(formula), binary=rng.random() < 0.5)
        assert check(formula, data) == truth(formula)
        circuit, names = read_aiger(data, "written"), formula.dag.names
        assert [s.name for s in circuit.outputs] == [names[v] for v in formula.variables(truth(formula))]
        assert [s.name for s in circuit.inputs] == [names[v] for v in formula.variables(not truth(formula))]


def test_a_non_prenex_formula_is_certified_in_its_canonical_form():
    for rng in seeds(80):
        state = rng.getstate()
        canonical = prenex(random_circuit(rng, 4, 7, quantifiers=2)).formula
        if len(canonical.variables()) <= 12:
            rng.setstate(state)
            fresh = random_circuit(rng, 4, 7, quantifiers=2)
            assert check(fresh, write_certificate(canonical, solved(canonical), False)) == truth(fresh)


def test_the_checker_accepts_just_what_a_replay_accepts():
    accepted = refused = 0
    for rng in seeds(400):
        formula = random_prenex(rng, 7)
        dag, (value, plays, _) = formula.dag, solved(formula)
        if rng.random() < 0.2:
            value = not value
        winners, losers = formula.variables(value), formula.variables(not value)
        if not winners:
            continue
        plays = {v: plays.get(v, FALSE) for v in winners}
        victim = rng.choice(winners)
        plays[victim] = rng.choice([dag.xor, dag.and2])(plays[victim], rng.choice([TRUE, *losers]))
        data = write_aiger(
            dag, [(dag.names[v], v) for v in losers], [(dag.names[v], plays[v]) for v in winners]
        )
        try:
            assert_strategy_wins(formula, Verdict(value, plays))
        except AssertionError:
            with pytest.raises(Invalid):
                check(formula, data)
            refused += 1
        else:
            assert check(formula, data) == value
            accepted += 1
    assert accepted > 20 and refused > 20


@pytest.mark.parametrize(
    ("certificate", "reason"),
    [
        (SKOLEM.replace("\n11\n", "\n10\n"), "loses to the play -?a -?b"),
        (SKOLEM.replace("\n11\n", "\n6\n"), "loses to the play -a b$"),
        (f"aag 5 2 0 1 3\n2\n4\n2\n{GATES}i0 a\ni1 b\no0 y\n", "no function for 'z'"),
        (SKOLEM.replace("\n2\n11\n", "\n6\n11\n"), "'y' depends on 'b'"),
        (SKOLEM.replace("i1 b", "i1 c"), "'c' is no variable"),
        (SKOLEM.replace("i1 b", "i1 a"), "two inputs named 'a'"),
        (SKOLEM.replace("o1 z", "o1 y"), "two outputs named 'y'"),
        (SKOLEM.replace("i1 b", "i1 z"), "existential variable 'z' is an input"),
        (SKOLEM.replace("o1 z", "o1 b"), "universal variable 'b' is an output"),
        (SKOLEM.replace("i1 b\n", ""), "input 1 has no name"),
        (SKOLEM.replace("6 2 5", "6 2 10"), "certificate:"),
        (SKOLEM + "c\nqcir-certificate 2 prenex 1\n", "version 2"),
        ("aag 1 0 1 0 0\n2 3\n", "no latches"),
        ("aag 0 0 0 0 0\n", "no function for"),
        ("", "neither"),
        (GAME, "neither"),
    ],
)
def test_damage_is_named(certificate, reason):
    assert check(read(GAME), SKOLEM.encode()) is True
    with pytest.raises(Invalid, match=reason):
        check(read(GAME), certificate.encode())


@pytest.mark.parametrize("binary", [False, True])
def test_a_cut_off_certificate_is_refused(binary):
    formula = read(GAME)
    data = write_certificate(formula, solved(formula), binary)
    for length in range(data.index(b"\nc\n")):  # from there on, only the last line end and the comment lack
        with pytest.raises(Invalid):
            check(formula, data[:length])


def test_a_certificate_for_another_formula_is_refused():
    with pytest.raises(Invalid, match="loses"):
        check(read(GAME.replace("xor(a, b)", "or(a, b)")), SKOLEM.encode())


def test_another_canonical_form_matters_only_for_a_non_prenex_formula():
    later = "c\nqcir-certificate 1 prenex 99\n"
    assert check(read(GAME), (SKOLEM + later).encode())
    with pytest.raises(Invalid, match="canonical prenex"):
        nested = read("exists(x)\noutput(g)\nq = exists(y; y)\ng = and(x, q)\n")
        check(nested, f"aag 0 0 0 2 0\n1\n1\no0 x\no1 y\n{later}".encode())


def with_result(literal):
    return f"aag 5 2 0 3 3\n2\n4\n2\n11\n{literal}\n{GATES}i0 a\ni1 b\no0 y\no1 z\no2 result\nc\nSAT\n"


def test_the_result_output_of_cadet_and_quabs():
    assert check(read(GAME), with_result(1).encode()) is True
    for literal, reason in (0, "of the universal strategy"), (2, "not a constant"):
        with pytest.raises(Invalid, match=reason):
            check(read(GAME), with_result(literal).encode())
    named = read(GAME.replace("z", "result"))
    assert check(named, SKOLEM.replace("z", "result").encode()) is True
    assert check(named, with_result(1).replace("z", "result").encode()) is True


@pytest.mark.parametrize(
    ("text", "certificate", "value"),
    [
        ("p cnf 0 0\n", "aag 0 0 0 0 0\n", True),
        ("p cnf 0 1\n0\n", "aag 0 0 0 0 0\n", False),
        ("p cnf 2 3\n1 2 0\n-1 0\n-2 0\n", "aag 0 0 0 0 0\n", False),
        ("p cnf 2 3\n1 2 0\n-1 0\n-2 0\n", "aag 2 2 0 0 0\n2\n4\ni0 1\ni1 2\n", False),
        ("forall(a, b)\noutput(g)\nh = and(a, b)\ng = or(-a, -b, h)\n", "aag 0 0 0 0 0\n", True),
        ("p cnf 1 1\n1 0\n", "aag 0 0 0 0 0\n", None),
        ("p cnf 1 1\n1 0\n", "aag 0 0 0 1 0\n1\no0 result\n", None),
        ("p cnf 1 1\na 1 0\n1 0\n", "aag 1 1 0 0 0\n2\ni0 1\n", None),
        ("p cnf 0 0\n", "aag 0 0 0 1 0\n0\no0 result\n", None),
    ],
)
def test_a_winner_without_variables(text, certificate, value):
    if value is None:
        with pytest.raises(Invalid):
            check(read(text), certificate.encode())
    else:
        assert check(read(text), certificate.encode()) is value


@pytest.mark.skipif(not shutil.which("berkeley-abc"), reason="needs ABC")
def test_abc_reads_certificates(tmp_path):
    formula = read(GAME)
    (tmp_path / "game.aig").write_bytes(write_certificate(formula, solved(formula), binary=True))
    command = ["berkeley-abc", "-s", "-c", "read game.aig; print_stats; print_io"]
    shown = " ".join(subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout.split())
    assert "i/o = 2/ 2" in shown and "0=y 1=z" in shown


def test_the_command(tmp_path):
    def run(certificate):
        (tmp_path / "game.aag").write_text(certificate)
        command = [sys.executable, "-m", "qcir", "check", "-", str(tmp_path / "game.aag")]
        return subprocess.run(command, input=GAME, capture_output=True, text=True)

    good, bad = run(SKOLEM), run(SKOLEM.replace("\n11\n", "\n6\n"))
    assert (good.returncode, good.stdout, good.stderr) == (0, "valid: the formula is true\n", "")
    assert (bad.returncode, bad.stdout) == (1, "")
    assert bad.stderr.endswith("game.aag: invalid: the existential strategy loses to the play -a b\n")
