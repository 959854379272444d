import pytest

from circuit.dag import Dag
from circuit.formula import EXISTS, Block, Formula
from circuit.quantifiers.miniscope import miniscope
from circuit.quantifiers.prenex import STRATEGIES, prenex
from circuit.quantifiers.rename import Copying, rectify_within
from circuit.quantifiers.traversals import merge_nests
from circuit.quantifiers.tree import quantifier_tree
from circuit.sat.encode import AUX_PLACES, ENCODINGS, clausal, encode
from circuit.verdict import Want
from engines.pipeline import decide
from engines.settings import Settings
from qcir.formats.reading import read_bytes
from tests.brute import assert_verdict, truth
from tests.formulas import random_circuit, random_prenex, seeds


def solved(reduction, want):
    verdict = decide(reduction.formula, "selection", Settings(want=want, preprocess=False)).verdict
    return reduction.back(verdict)


@pytest.mark.parametrize("copying", Copying)
def test_rectify_binds_each_variable_once(copying):
    checked = 0
    for rng in seeds(400):
        formula = random_circuit(rng, 5, 12, quantifiers=rng.randint(1, 5))
        result = rectify_within(formula, copying, 10**6)
        scopes = quantifier_tree(result)
        bound = [v for scope in scopes for v in scope.variables]
        assert len(bound) == len(set(bound))
        assert copying == Copying.SHARE or all(scope.exists is not None for scope in scopes)
        if len(bound) <= 16:
            checked += 1
            assert truth(result) == truth(formula)
    assert checked > 100


@pytest.mark.parametrize("copy_limit", [None, 0], ids=["copied", "named"])
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_prenexing_keeps_value_and_move(strategy, copy_limit):
    for rng in seeds(150):
        formula = random_circuit(rng, 6, 14, quantifiers=rng.randint(1, 5))
        reduction = prenex(formula, strategy, copy_limit)
        assert reduction.formula.is_prenex
        assert len(reduction.formula.prefix) == len(prenex(formula, "eu-au", copy_limit).formula.prefix)
        assert_verdict(formula, solved(reduction, Want.MOVE), Want.MOVE)


# Three branches under one root, as in the example of Egly, Seidl, Tompits, Woltran and Zolda.
BRANCHES = b"""exists(p)
output(top)
top = and(A, B, -C)
A = forall(q; A1)\nA1 = exists(r; A2)\nA2 = forall(s; A3)\nA3 = exists(t; A4)\nA4 = or(p, q, r, s, t)
B = forall(q1; B1)\nB1 = exists(r1; B2)\nB2 = or(p, q1, r1)
C = forall(q2; C1)\nC1 = exists(r2; C2)\nC2 = or(p, q2, r2)
"""


@pytest.mark.parametrize(
    ("strategy", "expected"),
    [
        ("eu-au", "p q2|q q1 r2|r r1|s|t"),
        ("eu-ad", "p q2|q q1|r r1|r2 s|t"),
        ("ed-au", "p|q q1|q2 r|r2 s|r1 t"),
        ("ed-ad", "p|q|q2 r|q1 r2 s|r1 t"),
        ("au-ed", "p q2|q q1 r2|r|s|r1 t"),
        ("ad-eu", "p q2|q|r|q1 r2 s|r1 t"),
    ],
)
def test_the_six_strategies(strategy, expected):
    dag, prefix, _ = prenex(read_bytes(BRANCHES).formula, strategy).formula
    assert "|".join(" ".join(sorted(dag.names[v] for v in block.variables)) for block in prefix) == expected


def test_the_existential_leads_where_either_could():
    text = b"output(g)\ng = or(a, e)\na = forall(x; x)\ne = exists(y; y)"
    for strategy in STRATEGIES:
        assert [block.exists for block in prenex(read_bytes(text).formula, strategy).formula.prefix] == [
            True,
            False,
        ]


def test_quantifiers_nested_under_xor_stay_small():
    dag = Dag()
    variables = [dag.variable(f"x{i}") for i in range(41)]
    root = dag.or_(variables)
    for i in range(40, 0, -1):
        root = dag.xor(variables[i - 1], dag.quantify(i % 2 == 0, [variables[i]], root))
    result = prenex(Formula(dag, [Block(True, variables[:1])], root)).formula
    assert dag.size([result.root]) < 1000
    assert len(result.prefix) <= 41


@pytest.mark.parametrize("want", [Want.VALUE, Want.MOVE])
def test_miniscoping_keeps_value_and_move(want):
    for rng in seeds(400):
        formula = random_circuit(rng, 7, 12, rng.randrange(4)) if rng.random() < 0.7 else random_prenex(rng)
        reduction = miniscope(formula, want)
        assert truth(reduction.formula) == truth(formula)
        assert_verdict(formula, solved(reduction, want), want)


def test_miniscoping_splits_a_block_into_components():
    text = b"forall(u)\nexists(a, b, c, d)\noutput(g)\ng = and(p, q, r)\n"
    text += b"p = xor(a, b)\nq = xor(a, u)\nr = xor(c, d)"
    dag, prefix, root = result = miniscope(read_bytes(text).formula).formula
    assert not prefix
    assert dag.census([root])[EXISTS] == 4
    assert sorted("".join(dag.names[v] for v in scope.variables) for scope in quantifier_tree(result)) == [
        "a", "b", "cd", "u",
    ]  # fmt: skip


@pytest.mark.parametrize("aux", AUX_PLACES)
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_encodings_carry_strategies_back(encoding, aux):
    for rng in seeds(150):
        formula = random_prenex(rng)
        for side in (formula, formula.negated()):
            assert_verdict(side, solved(clausal(side, encoding, aux), Want.STRATEGY), Want.STRATEGY)


def test_a_gate_variable_can_follow_its_last_input():
    formula = read_bytes(b"exists(a, b)\nforall(u)\noutput(g)\nh = xor(a, b)\ng = xor(h, u)").formula
    assert [len(block.variables) for block in encode(formula, aux="early").prefix] == [3, 1, 1]
    assert [len(block.variables) for block in encode(formula, aux="inner").prefix] == [2, 1, 2]


def test_merging_nests_keeps_the_value_after_each_move():
    merged = 0
    for rng in seeds(300):
        dag, prefix, root = formula = random_circuit(rng, 6, 18, quantifiers=rng.randrange(3))
        flat = merge_nests(dag, root, prefix)
        merged += flat != root
        for _ in range(4):
            move = {variable: rng.randrange(2) for variable in formula.variables() if rng.random() < 0.7}
            before, after = (truth(formula.with_root(x)) for x in dag.substitute([root, flat], move))
            assert before == after
    assert merged > 10


def test_a_chain_is_merged_but_for_its_shared_and_outer_gates():
    dag = Dag()
    a, b, w, x, y, z = (dag.variable() for _ in range(6))
    outer, shared = dag.and2(a, b), dag.and2(w, x)
    other = dag.or2(shared, z)
    chain = dag.and2(dag.and2(dag.and2(dag.and2(outer, y), shared), other), z ^ 1)
    prefix = [Block(False, [a, b]), Block(True, [w, x, y, z])]
    assert merge_nests(dag, chain, prefix) == dag.and_([outer, y, shared, other, z ^ 1])
