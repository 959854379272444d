from collections import Counter
from random import Random

import pytest

from circuit.interleave import Turns, first_of
from circuit.steps import completed


def working(name, spent, cost, total, result):
    while spent[name] < total:
        spent[name] += cost
        yield cost
    return result


@pytest.mark.parametrize("seed", range(20))
def test_time_is_shared_by_weight_however_long_the_pauses(seed):
    rng, spent = Random(seed), Counter()
    weights = [rng.uniform(0.2, 5) for _ in range(4)]
    works = [working(i, spent, rng.randint(1, 50), 10**5 if i == 0 else 10**9, i + 1) for i in range(4)]
    assert completed(first_of(zip(weights, works, strict=True), turn=rng.choice([0, 100]))) == 1
    for i, weight in enumerate(weights):
        assert spent[i] / weight == pytest.approx(spent[0] / weights[0], rel=0.06)
    assert all(work.gi_frame is None for work in works)


def test_the_rest_goes_on_when_one_gives_up():
    spent = Counter()
    assert completed(first_of([(9, working(0, spent, 1, 5, None)), (1, working(1, spent, 1, 50, 0))])) == 0
    assert completed(first_of([(1, working(2, spent, 1, 5, None))])) is None


def test_a_weight_may_change():
    spent = Counter()
    fading = (lambda: 1 if spent[1] < 100 else 0.01), working(1, spent, 1, 10**9, None)
    completed(first_of([(1, working(0, spent, 1, 1100, True)), fading]))
    assert 105 <= spent[1] <= 115


def test_a_newcomer_has_no_claim_to_the_past():
    turns = Turns()
    turns.join("old")
    turns.charge("old", 100)
    turns.join("new")
    turns.charge("new", 1)
    assert turns.next() == "old"
