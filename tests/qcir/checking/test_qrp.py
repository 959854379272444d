"""The QRP checker accepts the proofs of `qcdcl`, and refuses damaged ones."""

from copy import deepcopy

import pytest

from circuit.dag import Dag
from circuit.formula import Block, Formula
from circuit.verdict import Want
from qcir.checking.errors import Invalid
from qcir.checking.qrp import check_qrp
from tests.brute import truth
from tests.engines.qcdcl.cases import random_case, random_engine
from tests.formulas import random_circuit, seeds


def pcnf(prefix, clauses):
    """Such as `pcnf("eae", [[1, -2, 3]])`: variable i has the i-th quantifier."""
    dag = Dag()
    variables = [dag.variable(str(i + 1)) for i in range(len(prefix))]
    blocks = [Block(kind == "e", [variable]) for kind, variable in zip(prefix, variables, strict=True)]
    return Formula(
        dag, blocks, dag.and_(dag.or_([variables[abs(n) - 1] ^ (n < 0) for n in c]) for c in clauses)
    )


def qrp(steps, result="UNSAT"):
    return "\n".join(["p qrp 9 9", *steps.split(";"), f"r {result}\n"]).encode()


def proved(rng, formula, path):
    value = random_engine(rng, formula, rng.choice([Want.VALUE, Want.MOVE]), proof=str(path)).run().value
    return value, path.read_bytes()


FALSE = pcnf("eae", [[1, 2, 3], [-1, -2, 3], [-3]])
MERGING = "1 1 2 3 0 0;2 -1 -2 3 0 0;3 2 -2 3 0 1 2 0;4 -3 0 0;5 0 3 4 0"
TRUE = pcnf("ae", [[1, -2], [-1, 2]])
CUBES = "1 1 2 0 0;2 1 0 1 0;3 -1 -2 0 0;4 -1 0 3 0;5 0 2 4 0"


def test_written_proofs_hold_and_are_trimmed(tmp_path):
    for rng in seeds(600):
        formula = random_case(rng) if rng.random() < 0.8 else random_circuit(rng, 6, 14, quantifiers=2)
        as_read = deepcopy(formula)  # the order of gates in a prenex form depends on what its DAG held before
        value, data = proved(rng, formula, tmp_path / "proof")
        assert check_qrp(as_read, data) == value == truth(formula)
        steps = [line.split() for line in data.splitlines() if line[:1].isdigit()]
        cited = {word for step in steps for word in step[step.index(b"0") + 1 : -1]}
        assert cited == {step[0] for step in steps[:-1]}


def test_proofs_of_other_tools_hold():
    assert check_qrp(FALSE, qrp(MERGING)) is False
    assert check_qrp(TRUE, qrp(CUBES, "SAT")) is True
    untrimmed = "a 1 0;e 2 0;8 1 -2 0 0;9 -1 2 0 0;" + CUBES
    assert check_qrp(TRUE, b"c a comment\r\n" + qrp(untrimmed, "sat").replace(b"\n", b"\r\n")) is True


@pytest.mark.parametrize(
    ("formula", "proof", "fault"),
    [
        (FALSE, qrp("1 1 2 3 0 0;2 -3 0 0;3 2 3 0 1 2 0;4 0 3 0"), "step 3: the literal 3 does not follow"),
        (FALSE, qrp("1 1 2 3 0 0;2 0 1 1 0"), "step 2: its antecedents have no pivot"),
        (
            TRUE,
            qrp("1 1 -2 0 0;2 -2 0 1 0;3 -1 2 0 0;4 2 0 3 0;5 0 2 4 0"),
            "step 2: the literal 1 cannot be",
        ),
        (TRUE, qrp("1 1 -2 0 0;2 -1 2 0 0;3 1 -1 0 1 2 0;4 0 3 0"), "step 3: its antecedents clash on both"),
        (FALSE, qrp(MERGING.replace("3 2 -2 3", "3 2 3")), "step 3: the literal -2 cannot be reduced"),
        (FALSE, qrp(MERGING.replace("5 0 3 4", "5 0 3 3")), "step 5: it resolves on or merges the merged"),
        (FALSE, qrp("1 0 1 0"), "step 1: it cites 1"),
        (FALSE, qrp("1 0 2 0;2 0 1 0"), "step 1: it cites 2"),
        (FALSE, qrp("1 0 0"), "step 1: it is not a clause"),
        (FALSE, qrp("1 -3 0 0"), "step 1: the last step is not empty"),
        (FALSE, qrp("1 7 0 0;2 0 1 0"), "step 1: the formula has no variable 7"),
        (FALSE, qrp("1 -3 0 0;1 0 1 0"), "step 1: two steps"),
        (FALSE, qrp("1 -3 0 0;2 0 1 1 1 0"), "step 2: it has more than two"),
        (FALSE, qrp("1 x 0 0"), "not a line"),
        (FALSE, qrp("1 0"), "malformed"),
        (FALSE, qrp("e 2 0;" + MERGING), "another formula"),
        (FALSE, qrp(MERGING, "SAT"), "step 1: the cube does not satisfy"),
        (FALSE, b"c qcir-qrp 2 --encoding pg --aux early\n" + qrp(MERGING), "unknown version"),
        (TRUE, qrp("1 2 -2 0 0;2 0 1 0", "SAT"), "step 1: the cube contradicts itself"),
        (TRUE, qrp(CUBES.replace("2 1 0 1", "2 2 0 1"), "SAT"), "step 2: the literal 1 cannot be reduced"),
        (TRUE, qrp(MERGING), "step 1"),
    ],
)
def test_the_first_bad_step_is_named(formula, proof, fault):
    with pytest.raises(Invalid, match=fault):
        check_qrp(formula, proof)


def test_a_cut_off_proof_is_refused():
    proof = qrp(MERGING).rstrip()
    for length in range(len(proof)):
        with pytest.raises(Invalid):
            check_qrp(FALSE, proof[:length])


def test_no_damage_proves_a_wrong_value(tmp_path):
    """Nor does the proof of a formula that differs in one clause or one quantifier."""
    refused = 0
    for rng in seeds(300):
        formula = random_case(rng)
        _, data = proved(rng, formula, tmp_path / "proof")
        words = data.split(b" ")
        words[rng.randrange(len(words))] = rng.choice([b"", b"-1", b"0", b"\xff", b"9" * 5000, *words])
        flipped = [Block(not exists, variables) for exists, variables in formula.prefix]
        weaker = formula.dag.and_(formula.dag.conjuncts(formula.root)[1:])
        for other, proof in [
            (formula, b" ".join(words)),
            (formula._replace(prefix=flipped), data),
            (formula._replace(root=weaker), data),
            (formula.negated(), data),
        ]:
            try:
                assert check_qrp(other, proof) == truth(other)
            except Invalid:
                refused += 1
    assert refused > 600
