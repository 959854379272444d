from itertools import combinations, permutations, product
from random import Random

import pytest

from circuit.errors import Unsupported
from engines.pipeline import decide
from engines.settings import Settings
from qcir.formats.dot import write_dot
from qcir.problems import families
from qcir.problems.families import RANDOM, generate
from tests.brute import truth
from tests.formulas import seeds


@pytest.mark.parametrize("size", [1, 2, 4])
@pytest.mark.parametrize("family", ["kbkf", "qparity", "equality", "adder"])
def test_crafted_families_have_their_known_value(family, size):
    assert truth(generate(family, size)) == (family == "adder")


@pytest.mark.parametrize("family", ["kbkf", "equality"])
def test_every_clause_is_needed(family):
    formula = generate(family, 3)
    clauses = formula.dag.conjuncts(formula.root)
    for clause in clauses:
        assert truth(formula._replace(root=formula.dag.and_(set(clauses) - {clause})))


@pytest.mark.parametrize("family", RANDOM)
def test_random_families_follow_their_seed_and_have_both_values(family):
    assert write_dot(generate(family, 2, 1)) == write_dot(generate(family, 2, 1))
    assert write_dot(generate(family, 2, 1)) != write_dot(generate(family, 2, 2))
    assert generate(family, 2).is_prenex == (family == "random")
    outcomes = [decide(generate(family, 4, seed), "qcdcl", Settings(preprocess=False)) for seed in range(8)]
    assert {outcome.verdict.value for outcome in outcomes} == {False, True}


def test_mus_asks_what_it_says(monkeypatch):
    monkeypatch.setattr(families, "MUS_DENSITY", 1.5)
    values = set()
    for rng in seeds(20):
        clauses = [{(rng.randrange(2), rng.randrange(2)) for _ in range(2)} for _ in range(6)]
        given = iter(clauses)

        def clause(dag, _, x, given=given):
            return dag.or_([x[i] ^ sign for i, sign in next(given)])

        monkeypatch.setattr(families, "random_clause", clause)
        plays = list(product((0, 1), repeat=2))
        refuted = [{p for p in plays if all(p[i] == sign for i, sign in c)} for c in clauses]
        others = (set().union(*some) for k in range(4) for some in combinations(refuted[1:], k))
        expected = any(len(covered) < len(covered | refuted[0]) == len(plays) for covered in others)
        assert truth(generate("mus", 1)) == expected
        values.add(expected)
    assert values == {False, True}


def test_nash_asks_what_it_says(monkeypatch):
    monkeypatch.setattr(families, "PLAYERS", 2)
    monkeypatch.setattr(families, "NASH_DENSITY", 1)
    monkeypatch.setattr(families, "random_clause", lambda _, rng, own: rng.choice(own) ^ rng.randrange(2))
    values = set()
    for seed in range(20):
        rng, goals = Random(seed), []
        for own, other in permutations([range(4), range(4, 8)]):
            goals.append([[(rng.choice(s), rng.randrange(2)) for s in (other, own)] for _ in range(4)])

        def wins(player, profile, goals=goals):
            return all(any(profile[i] != sign for i, sign in clause) for clause in goals[player])

        moves = list(product((0, 1), repeat=4))
        expected = any(
            any(wins(0, first + second) for second in moves) and not any(wins(1, first + m) for m in moves)
            for first in moves
        )
        assert truth(generate("nash", 1, seed)) == expected
        values.add(expected)
    assert values == {False, True}


@pytest.mark.parametrize(("family", "size"), [("kbkf", 0), ("other", 1)])
def test_bad_arguments_are_refused(family, size):
    with pytest.raises(Unsupported):
        generate(family, size)
