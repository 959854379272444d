"""The parallel algorithm against brute force, with workers that report in any order and get lost."""

from collections import Counter
from random import Random

import pytest

from circuit.formula import Block, Formula
from circuit.verdict import UNKNOWN, Reduction, Verdict, Want
from engines import pipeline
from engines.bdd.engine import BddEngine
from engines.outcome import Resources
from engines.pipeline import decide
from engines.portfolio import views
from engines.portfolio.members import CIRCUIT, CIRCUIT_AGAIN, PREPROCESS, Member, member
from engines.portfolio.race import Race
from engines.portfolio.views import BEST
from engines.settings import Settings
from engines.workers.coordinator import Coordinator
from qcir.formats.reading import read_bytes
from tests.brute import assert_verdict
from tests.command import pigeonholes
from tests.engines.test_portfolio import joined
from tests.engines.workers.simulation import SimulatedPool, slow_down
from tests.formulas import hard_circuit, hard_cnf, random_circuit, random_prenex, seeds

FIRST, SECOND, THIRD = (member("qcdcl", (), 1, restarts=count) for count in (50, 60, 70))


@pytest.fixture(autouse=True)
def slowly(monkeypatch):
    slow_down(monkeypatch)


def some_formula(rng, want):
    kind = rng.random()
    if kind < 0.2 and want != Want.STRATEGY:
        return random_circuit(rng, 10, 30, quantifiers=rng.randint(1, 5))
    if kind < 0.3:
        return joined(rng, 3)
    return (
        random_prenex(rng, 12)
        if kind < 0.5
        else rng.choice([hard_circuit, hard_cnf])(rng, 12, rng.randint(2, 4))
    )


@pytest.mark.parametrize("engine", ["auto", "selection", "expansion", "qcdcl", "split"])
def test_agrees_with_brute_force(engine):
    by_cubes = set()
    for rng in seeds(30):
        want = rng.choice(list(Want))
        formula = some_formula(rng, want)
        pool = SimulatedPool(rng, rng.choice([2, 3, 6, 20 if engine == "auto" else 4]), rng.randrange(3))
        settings = Settings(want=want, preprocess=rng.random() < 0.15)
        outcome = decide(formula, engine, settings, Resources(pool=pool))
        assert_verdict(formula, outcome.verdict, want)
        assert not [share for share in outcome.shares if share.state.startswith("failed")]
        if outcome.member.endswith("on cubes"):
            by_cubes.add(outcome.verdict.value)
    assert len(by_cubes) == 2


def coordinated(members, workers, steps):
    pool = SimulatedPool(Random(0), workers, reluctance=0)
    coordinator = Coordinator(pool, pytest.fail)
    formula = read_bytes(pigeonholes(9).encode()).formula
    coordinator.admit(0, Race(formula, members, Settings(), False))
    for _ in range(steps):
        assert coordinator.step() is None
    return coordinator, pool


def test_sixteen_workers_get_distinct_work_and_members_come_first():
    members = [FIRST._replace(weight=2), SECOND, THIRD]
    coordinator, _ = coordinated(members, 16, 120)
    work = coordinator.status().workers
    assert len(set(work)) == 16 and "waiting" not in work
    assert work[:3] == (FIRST.name, SECOND.name, THIRD.name)


def test_two_workers_split_for_a_member_that_deserves_both_and_keep_their_engines():
    coordinator, pool = coordinated([FIRST._replace(weight=50), SECOND], 2, 20)
    engine = pool.living["0"].solver.engine
    assert engine.statistics["steps"] > 0
    for _ in range(20):
        assert coordinator.step() is None
    assert pool.living["0"].solver.engine is engine
    assert Counter(worker for worker, order in pool.history if order.problem) == {"0": 1, "1": 1}
    assert all("on the cube" in work for work in coordinator.status().workers)


def test_a_worker_whose_member_gives_up_takes_another(monkeypatch):
    def give_up(_):
        yield 1
        return UNKNOWN

    monkeypatch.setattr(BddEngine, "search", give_up)
    members = [Member("bdd", (), 10), FIRST._replace(weight=2), SECOND]
    coordinator, _ = coordinated(members, 2, 20)
    assert coordinator.status().workers == (SECOND.name, FIRST.name)


def test_lemmas_pass_between_workers_and_change_no_answer(monkeypatch):
    monkeypatch.setattr(pipeline, "choose", lambda *_: [Member("selection", ()), Member("expansion", ())])
    monkeypatch.setattr("engines.workers.exchange.EDGES_PER_SECOND", 10**9)
    taken = 0
    for rng in seeds(40):
        formula = some_formula(rng, Want.MOVE)
        outcome = decide(formula, "auto", Settings(want=Want.MOVE), Resources(pool=SimulatedPool(rng, 2)))
        assert_verdict(formula, outcome.verdict, Want.MOVE)
        taken += dict(outcome.statistics).get("lemmas taken", 0)
    assert taken > 5


@pytest.mark.parametrize("want", Want, ids=lambda want: want.name)
def test_a_verdict_on_another_workers_view_is_carried_back(want, monkeypatch):
    members = [Member("qcdcl", BEST), Member("selection", BEST)]
    members += [Member(PREPROCESS, view) for view in (CIRCUIT, CIRCUIT_AGAIN, BEST)]
    monkeypatch.setattr(pipeline, "choose", lambda *_: members)
    monkeypatch.setattr(views, "GAIN", 2)
    monkeypatch.setattr(views, "GAIN_FROM_CLAUSES", 2)
    monkeypatch.setattr(views.Views, "transformed", lambda _, formula, step: renamed(formula))
    shared = carried = 0
    for rng in seeds(30):
        formula, pool = some_formula(rng, Want.STRATEGY), SimulatedPool(rng, rng.choice([2, 5]), 2)
        assert_verdict(formula, decide(formula, "auto", Settings(want), Resources(pool=pool)).verdict, want)
        shared += any(order.views for _, order in pool.history)
        carried += any(order.answer for _, order in pool.history)
    assert shared > 5 and (carried > 5) == (want != Want.VALUE)


def renamed(formula):
    """A view that decides nothing, and whose plays are wrong unless they come back: all is negated."""
    yield 1
    dag, variables = formula.dag, formula.variables()
    new = {variable: dag.variable() for variable in reversed(variables)}
    [root] = dag.substitute([formula.root], {old: own ^ 1 for old, own in new.items()})
    prefix = [Block(exists, [new[v] for v in block]) for exists, block in formula.prefix]

    def back(verdict):
        plays = [verdict.plays.get(new[v], 0) ^ 1 for v in variables]
        plays = dag.substitute(plays, {own: old ^ 1 for old, own in new.items()})
        owned = set(formula.variables(verdict.value))
        return Verdict(verdict.value, {v: p for v, p in zip(variables, plays, strict=True) if v in owned})

    return Reduction(Formula(dag, prefix, root), back)
