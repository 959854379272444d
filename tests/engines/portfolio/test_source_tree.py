"""A strategy that is found on a formula's own tree wins its canonical prenex form."""

import pytest

from circuit.quantifiers.prenex import flattened, rectified
from circuit.verdict import Want
from engines.pipeline import decide
from engines.settings import Settings
from qcir.checking.dispatch import check
from qcir.formats.certificate import write_certificate
from tests.brute import truth
from tests.formulas import random_circuit, seeds
from tests.trees import random_tree


@pytest.mark.parametrize("engine", ["selection", "expansion"])
def test_strategies_pass_the_checker(engine):
    settings = Settings(Want.STRATEGY, options=((f"plan.{engine}-source", "100"),))
    on_tree = set()
    for rng in seeds(400):
        formula = random_tree(rng) if rng.random() < 0.5 else random_circuit(rng, 6, 14, quantifiers=4)
        if formula.is_prenex:
            continue
        value, tree = truth(formula), rectified(formula, rng.choice([None, None, 0]))
        solved = flattened(tree)
        outcome = decide(solved, "auto", settings, tree=tree)
        assert outcome.verdict.value == value
        assert check(solved, write_certificate(solved, outcome.verdict, True)) == value
        if outcome.member == f"{engine} (source)":
            on_tree.add(value)
    assert on_tree == {True, False}
