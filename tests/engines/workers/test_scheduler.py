"""The parallel algorithm against brute force, with workers that report in any order and get lost."""

from collections import Counter
from random import Random
from typing import NamedTuple

import pytest

from circuit.formula import Block, Formula
from circuit.verdict import UNKNOWN, Reduction, Verdict, Want
from engines.bdd.engine import BddEngine
from engines.contract import Work
from engines.pipeline import decide
from engines.portfolio.plan import member_of
from engines.portfolio.race import Part
from engines.preprocessing import Step
from engines.registry import WORKS
from engines.settings import Settings
from engines.workers.resources import Resources
from engines.workers.scheduler import Scheduler
from qcir.formats.reading import read_bytes
from tests.brute import assert_verdict, truth
from tests.command import pigeonholes
from tests.engines.portfolio.test_portfolio import joined
from tests.engines.workers.simulation import SimulatedPool, plan_only, slow_down
from tests.formulas import hard_circuit, hard_cnf, random_circuit, random_prenex, seeds

FIRST, SECOND, THIRD = (member_of(f"qcdcl restarts={count}") for count in (50, 60, 70))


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
    by_cubes, least = set(), len(list(seeds(30)))
    for count, rng in enumerate(seeds(300)):  # who answers depends on the clock
        if len(by_cubes) == 2 and count >= least:
            break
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
    scheduler = Scheduler(Settings(), Resources(pool=pool, warn=pytest.fail))
    formula = read_bytes(pigeonholes(9).encode()).formula
    work = scheduler.first({0: formula}, lambda part: (Part(part, Settings()), members))
    for _ in range(steps):
        next(work)
    return scheduler, pool


def test_sixteen_workers_get_distinct_work_and_members_come_first():
    members = [FIRST._replace(weight=2), SECOND, THIRD]
    scheduler, _ = coordinated(members, 16, 120)
    work = scheduler.status().workers
    assert len(set(work)) == 16 and "waiting" not in work
    assert work[:3] == (FIRST.name, SECOND.name, THIRD.name)


def test_two_workers_split_for_a_member_that_deserves_both_and_keep_their_engines():
    scheduler, pool = coordinated([FIRST._replace(weight=50), SECOND], 2, 20)
    engine = pool.living["0"].solver.engine
    assert engine.statistics["steps"] > 0
    for _ in range(20):
        assert scheduler.step() is None
    assert pool.living["0"].solver.engine is engine
    assert Counter(worker for worker, order in pool.history if order.cube and order.cube.new) == {
        "0": 1,
        "1": 1,
    }
    assert all("on the cube" in work for work in scheduler.status().workers)


def test_a_worker_whose_member_gives_up_takes_another(monkeypatch):
    def give_up(_):
        yield 1
        return UNKNOWN

    monkeypatch.setattr(BddEngine, "search", give_up)
    members = [member_of("bdd", "", 10), FIRST._replace(weight=2), SECOND]
    scheduler, _ = coordinated(members, 2, 20)
    assert scheduler.status().workers == (SECOND.name, FIRST.name)


def test_lemmas_pass_between_workers_and_change_no_answer(monkeypatch):
    plan_only(monkeypatch, member_of("selection"), member_of("expansion"))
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
    views = ["recovered simplified", "clauses", "best recovered"]
    solvers = [member_of("qcdcl", "best"), member_of("selection", "best")]
    plan_only(monkeypatch, *solvers, *(member_of("preprocess", view) for view in views))
    monkeypatch.setattr(Step, "__call__", lambda _, formula, context: renamed(formula))
    settings, shared = Settings(want, options=(("views.gain", "2"), ("views.clause-gain", "2"))), 0
    for rng in seeds(30):
        formula, pool = some_formula(rng, Want.STRATEGY), SimulatedPool(rng, rng.choice([2, 5]), 2)
        assert_verdict(formula, decide(formula, "auto", settings, Resources(pool=pool)).verdict, want)
        shared += any(part.best for _, order in pool.history for part in order.parts.values())
    assert shared > 5


def renamed(formula):
    """A view that decides nothing, and whose plays are wrong unless they come back: all is negated."""
    yield 1
    dag, variables = formula.dag, formula.variables()
    new = {variable: dag.variable() for variable in reversed(variables)}
    [root] = dag.substitute([formula.root], {old: own ^ 1 for old, own in new.items()})
    prefix = [Block(exists, [new[v] for v in block]) for exists, block in formula.prefix]
    return Reduction(Formula(dag, prefix, root), Renaming(formula, new))


class Renaming(NamedTuple):
    formula: Formula
    new: dict

    def __call__(self, verdict):
        owned = self.formula.variables(verdict.value)
        plays = [verdict.plays.get(self.new[v], 0) ^ 1 for v in owned]
        plays = self.formula.dag.substitute(plays, {own: old ^ 1 for old, own in self.new.items()})
        return Verdict(verdict.value, dict(zip(owned, plays, strict=True)))


class Several(NamedTuple):
    """A problem of another kind: is one of these formulas true?"""

    formulas: list
    size: int = 1

    def traits(self):
        return {"several"}


class OneByOne(Work):
    def search(self):
        for index, formula in enumerate(self.problem.formulas):
            if (yield from self.settings.oracle(formula).search()).value:
                return Verdict(True, evidence=index)
            self.reached["formulas"] = index + 1
            yield 10**4
        return Verdict(False)


@pytest.mark.parametrize("workers", [0, 2])
def test_a_problem_of_another_kind_gets_the_scheduler_and_an_oracle(workers, monkeypatch):
    import engines.pipeline

    choose = engines.pipeline.choose
    monkeypatch.setitem(WORKS, "one-by-one", f"{__name__}:OneByOne")
    monkeypatch.setattr("engines.workers.monitor.FIRST_STATUS", 0)
    monkeypatch.setattr("engines.workers.monitor.STATUS_EVERY", 0)
    monkeypatch.setattr(
        engines.pipeline,
        "choose",
        lambda traits, *rest: [member_of("one-by-one")] if "several" in traits else choose(traits, *rest),
    )
    for rng in seeds(15):
        formulas, seen = [random_prenex(rng) for _ in range(3)], []
        values = [truth(formula) for formula in formulas]
        resources = Resources(status=seen.append, pool=SimulatedPool(rng, workers) if workers else None)
        verdict = decide(Several(formulas), "auto", Settings(), resources).verdict
        assert (verdict.value, verdict.evidence) == (any(values), values.index(True) if any(values) else None)
        assert dict(seen[-1].reached).get("formulas", 0) == [*values, True].index(True)


def test_an_engine_that_goes_on_to_cubes_has_left_its_race():
    _, pool = coordinated([FIRST._replace(weight=50), SECOND], 2, 20)
    assert not pool.living["0"].races[0].runs
