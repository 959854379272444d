from collections import Counter

import pytest

from circuit.dag import Dag
from circuit.formula import Block, Formula
from circuit.verdict import Want
from engines.settings import Settings
from engines.split.engine import Split
from qcir.checking.sequent import check_sequent
from tests.brute import assert_verdict
from tests.formulas import random_circuit, random_prenex, seeds

COUNTERS = {
    ("split.miniscope", "off"): ["independent parts"],
    ("split.units", "off"): ["units"],
    ("split.pure", "off"): ["pure literals"],
    ("split.backjump", "off"): ["backjumps when true", "backjumps when false"],
    ("split.cache", "0"): ["cache hits"],
    ("split.sat", "off"): ["SAT calls"],
}


def random_tree(rng):
    """Quantifiers at any depth, each with variables of its own, over gates shared where scope allows."""
    dag, budget = Dag(), [12]

    def fresh():
        budget[0] -= 1
        return dag.variable(f"v{budget[0]}")

    def build(pool, depth):
        kind = rng.random()
        if depth == 0:
            return rng.choice(pool) ^ rng.randrange(2)
        if kind < 0.25 and budget[0] > 1:
            bound = [fresh() for _ in range(rng.randint(1, 2))]
            return dag.quantify(rng.random() < 0.5, bound, build(pool + 2 * bound, depth))
        a, b, c = (build(pool, rng.choice([0, depth - 1, depth - 1])) for _ in range(3))
        pool.append(rng.choice([dag.and2(a, b), dag.and_([a, b, c]), dag.xor(a, b), dag.ite(a, b, c)]))
        return pool[-1] ^ rng.randrange(2)

    outer = [fresh() for _ in range(3)]
    return Formula(dag, [Block(rng.random() < 0.5, outer)], build(list(outer), 4))


def random_formula(rng):
    kind = rng.randrange(3)
    if kind == 0:
        return random_tree(rng)
    return random_prenex(rng, 14) if kind == 1 else random_circuit(rng, 9, 28, rng.randint(1, 8))


def random_options(rng):
    choices = [*COUNTERS, ("split.order", "static"), ("split.cache", "100"), ("split.lookahead", "0")]
    return tuple(choice for choice in choices if rng.random() < 0.25)


def test_agrees_with_brute_force():
    for rng in seeds(1500):
        formula = random_formula(rng)
        want = Want.STRATEGY if formula.is_prenex and rng.random() < 0.8 else Want.MOVE
        assert_verdict(formula, Split(formula, Settings(want, options=random_options(rng))).run(), want)


def test_proofs_check(tmp_path):
    path = tmp_path / "proof"
    for rng in seeds(500):
        formula = random_formula(rng)
        verdict = Split(formula, Settings(options=random_options(rng), proof=str(path))).run()
        assert_verdict(formula, verdict, Want.VALUE)
        assert check_sequent(formula, path.read_bytes()) == verdict.value


@pytest.mark.parametrize("option", COUNTERS)
def test_each_rule_is_counted_and_can_be_switched_off(option):
    on, off = Counter(), Counter()
    for rng in seeds(200):
        formula = random_formula(rng)
        for total, options in ((on, ()), (off, (option,))):
            engine = Split(formula, Settings(options=options))
            assert_verdict(formula, engine.run(), Want.VALUE)
            total.update(engine.statistics)
    assert all(on[name] and not off[name] for name in COUNTERS[option])


def equality(dag):
    us, es = ([dag.variable(f"{name}{i}") for i in range(1000)] for name in "ue")
    matrix = dag.and_([dag.xor(u, e) ^ 1 for u, e in zip(us, es, strict=True)])
    return Formula(dag, [Block(False, us), Block(True, es)], matrix), True


def closed_parts(dag):
    root = 0
    for i in range(200):
        x, y = dag.variable(f"x{i}"), dag.variable(f"y{i}")
        root = dag.xor(root, dag.quantify(i % 3 == 0, [x], dag.quantify(i % 3 != 0, [y], dag.xor(x, y))))
    return Formula(dag, [], root), True  # 133 of them are true


def nested_under_xor(dag):
    xs, root = [dag.variable(f"x{i}") for i in range(41)], 0
    for i in range(40):
        root = dag.quantify(i % 2 == 0, [xs[i]], dag.xor(dag.and2(xs[i], xs[i + 1]), root))
    return Formula(dag, [Block(False, xs[40:])], root), False


@pytest.mark.parametrize("family", [equality, closed_parts, nested_under_xor])
def test_structured_formulas_take_few_steps(family, tmp_path):
    formula, value = family(Dag())
    assert Split(formula, Settings()).run(500_000).value is value
    assert Split(formula, Settings(proof=str(tmp_path / "proof"))).run(500_000).value is value
    assert check_sequent(formula, (tmp_path / "proof").read_bytes()) is value


def test_depth_needs_no_recursion():
    dag, root = Dag(), 1
    for _ in range(1200):
        x = dag.variable()
        root = dag.quantify(True, [x], dag.xor(x, root))
    assert Split(Formula(dag, [], root), Settings()).run().value is True


@pytest.mark.parametrize("names", [3, 1000], ids=["rebound", "distinct"])
def test_the_steps_on_a_chain_of_quantifiers_grow_linearly(names):
    def steps(depth):
        dag = Dag()
        variables = [dag.variable() for _ in range(names)]
        root = variables[depth % names]
        for i in range(depth, 0, -1):
            own, outer = variables[i % names], variables[(i - 1) % names]
            root = dag.quantify(i % 2 == 0, [own], dag.xor(dag.and2(own, outer), root))
        engine = Split(Formula(dag, [Block(True, variables[:1])], root), Settings())
        assert engine.run().value is not None
        return engine.statistics["steps"]

    assert steps(800) < 4.5 * steps(200)
