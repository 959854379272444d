"""What a row's seed=, boost= and life= do to its member, where it is placed, and that it is freed."""

import gc
import weakref
from collections import Counter

import pytest

from circuit.verdict import Want
from engines.portfolio import restarts
from engines.portfolio.plan import member_of
from engines.portfolio.race import Part, Race
from engines.portfolio.run import new_engine, weight_of
from engines.settings import Settings
from engines.workers.allotment import Allotment
from engines.workers.state import Placement
from qcir.formats.reading import read_bytes
from tests.brute import assert_verdict
from tests.command import too_hard
from tests.formulas import hard_cnf, random_prenex, seeds


def test_a_rows_seed_is_added_to_the_runs():
    formula = random_prenex(next(seeds(1)))
    assert new_engine(member_of("expansion seed=3"), formula, Settings(seed=4), 0).settings.seed == 7


def test_a_boost_counts_once_the_view_is_made():
    member = member_of("expansion boost=3", weight=2)
    engine = new_engine(member, random_prenex(next(seeds(1))), Settings(), 0)
    assert (weight_of(member, None), weight_of(member, engine)) == (2, 6)


@pytest.mark.parametrize("want", Want, ids=lambda want: want.name)
def test_restarts_change_no_answer(want, monkeypatch):
    monkeypatch.setattr(restarts, "STEPS_PER_EDGE", 0)
    monkeypatch.setattr(restarts, "SLICE", 1)
    counts = Counter()
    for rng in seeds(40):
        formula = rng.choice([random_prenex, hard_cnf])(rng, 12, rng.choice([2, 3, 4]))
        engine = new_engine(member_of("expansion life=30"), formula, Settings(want), 0)
        assert_verdict(formula, engine.run(), want)
        counts += engine.statistics
    assert counts["restarts"] > 40


@pytest.mark.parametrize("engine", ["expansion", "qcdcl"])
def test_a_member_that_leaves_is_freed_without_the_collector(engine):
    race = Race(Part(read_bytes(too_hard().encode()).formula, Settings(repeatable=True)))
    race.hold([member_of(engine)])
    race.turn(run := race.next_run(), 1 << 60)
    reference = weakref.ref(run.engine)
    gc.disable()
    try:
        race.hold([])
        assert reference() is None
    finally:
        gc.enable()


@pytest.mark.parametrize(("workers", "places"), [("ab", 1), ("abc", 3)])
def test_on_two_cores_a_view_is_made_by_one_worker(workers, places):
    members = [member_of(engine, "clauses") for engine in ("expansion", "selection", "preprocess")]
    placements = [Placement(0, member) for member in members]
    Allotment(placements, workers, Settings()).deal()
    assert len({each.worker for each in placements}) == places
