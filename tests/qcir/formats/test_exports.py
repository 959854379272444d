"""QAIGER, SMT-LIB, TPTP and DOT, each read back by something else."""

import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from circuit.dag import Dag
from circuit.formula import Block, Formula
from qcir.formats.dot import write_dot
from qcir.formats.errors import ParseError
from qcir.formats.qaiger import read_qaiger, write_qaiger
from qcir.formats.smt2 import write_smt2
from qcir.formats.tptp import write_tptp
from tests.brute import truth
from tests.formulas import random_circuit, seeds

NAMES = [
    "a|b",
    "a%7Cb",
    "\\N",
    '"];x',
    "and",
    "true",
    "1",
    "x\n(check-sat)",
    "<b>&lt;",
    "é",
    "@a",
    "%g3",
    "X1",
]


def awkward():
    """True only if each name is a variable of its own."""
    dag = Dag()
    variables = [dag.variable(name) for name in NAMES] + [dag.variable(), dag.variable("1")]
    root = dag.and_([v ^ (i % 2) for i, v in enumerate(variables)])
    return Formula(dag, [Block(True, variables)], root)


def formulas(count, variables=6):
    for rng in seeds(count):
        yield random_circuit(rng, variables, 2 * variables, quantifiers=rng.choice([0, 1, 2, 3]))


def test_qaiger_reads_back():
    for formula in formulas(100, variables=4):
        back = read_qaiger(write_qaiger(formula), "x").formula
        assert len(back.variables()) > 20 or truth(back) == truth(formula)
    back = read_qaiger(write_qaiger(awkward()), "x").formula
    assert [back.dag.names[v] for v in back.variables()][: len(NAMES)] == NAMES


def test_qaiger_levels_need_not_be_dense_or_sorted():
    formula = read_qaiger(b"aag 3 3 0 1 0\n2\n4\n6\n2\ni0 2000000000 y\ni1 7\ni2 3 a b\n", "x").formula
    prefix = [(exists, [formula.dag.names[v] for v in block]) for exists, block in formula.prefix]
    assert prefix == [(False, ["a b", "i1"]), (True, ["y"])]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"aag 1 0 1 1 0\n2 3\n2\n", "x:1:1: .*no latches"),
        (b"aag 0 0 0 2 0\n0\n1\n", "x:1:1: .*one output"),
        (b"aag 1 1 0 1 0\n2\n2\n", "x:1:1: .*level"),
        (b"aag 1 1 0 1 0\n2\n2\ni0 x\n", "x:4:1: .*level"),
        (b"aag 2 2 0 1 0\n2\n4\n2\ni0 1 x\ni1 2 x\n", "x:6:1: .*same name"),
    ],
)
def test_other_aiger_files_are_no_qaiger(data, message):
    with pytest.raises(ParseError, match=message):
        read_qaiger(data, "x")


def z3_says(formula):
    z3 = pytest.importorskip("z3")
    script = write_smt2(formula).decode()
    context = z3.Context()
    script = script.replace("\n(check-sat)\n", "\n(check-sat-using (then simplify qsat))\n")
    return {"sat\n": True, "unsat\n": False}[z3.Z3_eval_smtlib2_string(context.ref(), script)]


def test_z3_agrees():
    for formula in formulas(80):
        assert z3_says(formula) == truth(formula)
    assert z3_says(awkward())
    assert not z3_says(awkward().negated())


def prover_status(formula):
    command = ["eprover", "--auto", "--silent", "--cpu-limit=20"]
    output = subprocess.run(command, input=write_tptp(formula), capture_output=True).stdout
    return re.search(rb"SZS status (\w+)", output)[1].decode()


@pytest.mark.skipif(not shutil.which("eprover"), reason="needs eprover")
def test_a_first_order_prover_refutes_the_false_one_of_a_formula_and_its_negation():
    for formula in formulas(40, variables=4):
        assert prover_status(formula.negated() if truth(formula) else formula) == "Unsatisfiable"
    assert prover_status(awkward()) == "Satisfiable"


@pytest.mark.skipif(not shutil.which("eprover"), reason="needs eprover")
def test_a_first_order_prover_finds_true_formulas_satisfiable():
    for rng in seeds(20):
        formula = random_circuit(rng, 4, 8, blocks=1)
        formula = formula._replace(prefix=[Block(True, formula.variables())])
        assert prover_status(formula) == ("Satisfiable" if truth(formula) else "Unsatisfiable")


@pytest.mark.skipif(not shutil.which("dot"), reason="needs graphviz")
def test_graphviz_shows_names_as_text():
    picture = subprocess.run(["dot", "-Tsvg"], input=write_dot(awkward()), capture_output=True, check=True)
    texts = {each.text for each in ElementTree.fromstring(picture.stdout).iterfind(".//{*}text")}
    assert texts >= {name.replace("\n", "\\n") for name in NAMES}


@pytest.mark.parametrize("write", [write_smt2, write_tptp, write_dot, write_qaiger])
def test_a_deep_shared_circuit_stays_small(write):
    dag = Dag()
    x, y = older, root = dag.variable("x"), dag.variable("y")
    for _ in range(3000):
        older, root = root, dag.ite(root, older, x ^ 1) ^ 1
    assert 3000 < len(write(Formula(dag, [Block(False, [x]), Block(True, [y])], root))) < 3000 * 250
