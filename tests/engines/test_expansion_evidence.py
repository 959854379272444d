"""∀Exp+Res proofs, and strategies from an expansion."""

from collections import Counter

import pytest

from circuit.sat.encode import AUX_PLACES, ENCODINGS
from circuit.verdict import Want
from engines.expansion import evidence, interpolation, projection
from engines.expansion.engine import Expansion
from engines.pipeline import decide
from engines.settings import Settings
from qcir.checking.dispatch import check
from qcir.formats.certificate import write_certificate
from qcir.problems.families import generate
from tests.brute import assert_verdict, truth
from tests.formulas import hard_circuit, hard_cnf, random_circuit, random_prenex, seeds


def test_proofs_pass(tmp_path):
    path, values = tmp_path / "proof", set()
    for rng in seeds(120):
        formula, want = random_prenex(rng, 12), rng.choice(list(Want))
        how = {"encoding": rng.choice([None, *ENCODINGS]), "aux": rng.choice([None, *AUX_PLACES])}
        settings = Settings(want, preprocess=False, proof=str(path), **how)
        assert_verdict(formula, decide(formula, "expansion", settings).verdict, want)
        assert check(formula, path.read_bytes()) == truth(formula)
        values.add(truth(formula))
    assert values == {True, False}


def test_a_non_prenex_formula_is_proved_in_its_canonical_form(tmp_path):
    for rng in seeds(40):
        state = rng.getstate()
        Expansion(random_circuit(rng, 4, 8, quantifiers=2), Settings(proof=str(tmp_path / "proof"))).run()
        rng.setstate(state)
        fresh = random_circuit(rng, 4, 8, quantifiers=2)
        assert check(fresh, (tmp_path / "proof").read_bytes()) == truth(fresh)


def by_expansion(formula, counts):
    search = evidence.with_evidence(formula, Settings(Want.STRATEGY), "minisat", counts)
    while True:
        try:
            next(search)
        except StopIteration as end:
            return end.value


@pytest.fixture(params=["projections", "interpolated steps"])
def method(request, monkeypatch):
    if request.param != "projections":
        monkeypatch.setattr(projection, "MOST_EDGES", -1)
    return request.param


def test_strategies_from_expansions_win(method):
    counts = Counter()
    for rng in seeds(80):
        formula = rng.choice([hard_cnf, hard_circuit, random_prenex])(rng, 17, rng.randint(3, 7))
        assert_verdict(formula, by_expansion(formula, counts), Want.STRATEGY)
    assert counts[method] > 200


@pytest.mark.parametrize(("family", "size"), [("kbkf", 5), ("equality", 4), ("qparity", 30), ("random", 1)])
def test_strategies_from_deep_trees_pass(family, size, method):
    for seed in range(12 if family == "random" else 1):
        formula = generate(family, size, seed)
        verdict = by_expansion(formula, Counter())
        assert check(formula, write_certificate(formula, verdict, True)) == verdict.value


@pytest.mark.parametrize("gates", [-1, 10**6], ids=["too large", "small"])
def test_the_engine_turns_to_the_expansion(gates, monkeypatch):
    monkeypatch.setattr(evidence, "HEAD_START", -(10**9))
    monkeypatch.setattr(projection, "MOST_EDGES", gates)
    monkeypatch.setattr(interpolation, "MOST_GATES", gates)
    counts = Counter()
    for seed in range(12):
        formula = generate("random", 1, seed)
        engine = Expansion(formula, Settings(Want.STRATEGY))
        verdict = engine.run()
        assert check(formula, write_certificate(formula, verdict, True)) == verdict.value
        counts += engine.statistics
    assert counts["plays"]
