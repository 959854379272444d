"""Real worker processes: their answers, their failures, and the memory that they share."""

import os
import signal

import pytest

from circuit.verdict import Want
from engines.pipeline import decide
from engines.portfolio.memory import DROPPED, RESTARTED
from engines.portfolio.plan import Member
from engines.portfolio.race import Part, Race
from engines.processes import first_ready
from engines.qcdcl.engine import Qcdcl
from engines.selection.engine import Selection
from engines.settings import Settings
from engines.watchdog import resident_bytes
from engines.workers import pool
from engines.workers.messages import Order, PartOrder, Report
from engines.workers.resources import Resources
from qcir.formats.reading import read_bytes
from tests.brute import assert_verdict
from tests.command import pigeonholes
from tests.engines.portfolio.test_portfolio import joined
from tests.engines.workers.simulation import plan_only, slow_down
from tests.formulas import hard_circuit, random_circuit, random_prenex, seeds

MB = 1 << 20
AT_ONCE = Settings(options=(("workers.after", "0"),))


@pytest.mark.parametrize(("method", "count"), [("fork", 40), ("spawn", 4)])
def test_workers_agree_with_brute_force(method, count, monkeypatch):
    monkeypatch.setenv("QCIR_START_METHOD", method)
    for rng in seeds(count):
        want = rng.choice(list(Want))
        if want == Want.STRATEGY or rng.random() < 0.5:
            formula = joined(rng, 3) if rng.random() < 0.5 else random_prenex(rng)
        else:
            formula = random_circuit(rng, 3, 14, quantifiers=6)
        settings = AT_ONCE._replace(want=want, preprocess=rng.random() < 0.3)
        assert_verdict(formula, decide(formula, "auto", settings, Resources(2)).verdict, want)


def race_of(monkeypatch, *members):
    monkeypatch.setenv("QCIR_START_METHOD", "fork")
    plan_only(monkeypatch, *members)
    return read_bytes(pigeonholes(3).encode()).formula


@pytest.mark.parametrize("fault", ["exception", "segfault", "killed"])
def test_a_failing_member_is_reported_at_once_and_the_others_go_on(fault, monkeypatch, tmp_path):
    def fail(_):
        if fault != "exception":
            signal.signal(signal.SIGSEGV, signal.SIG_DFL)
            os.kill(os.getpid(), signal.SIGKILL if fault == "killed" else signal.SIGSEGV)
        raise RuntimeError("broken")

    def wait_for_the_report(self, search=Qcdcl.search):
        while not (tmp_path / "told").exists():
            yield 1000
        return (yield from search(self))

    monkeypatch.setattr(Selection, "search", fail)
    monkeypatch.setattr(Qcdcl, "search", wait_for_the_report)
    formula = race_of(monkeypatch, Member("selection", ()), Member("qcdcl", ()))
    for jobs in (1, 2) if fault == "exception" else (2,):
        outcome = decide(formula, "auto", AT_ONCE, Resources(jobs, warn=(tmp_path / "told").write_text))
        assert outcome.verdict.value is False and outcome.member.startswith("qcdcl")
        cause = {"exception": "broken", "segfault": "Segmentation", "killed": "out of memory"}[fault]
        assert any(member == "selection" and cause in state for member, _, state in outcome.shares)
        assert (tmp_path / "told").read_text().startswith("the member selection failed")
        (tmp_path / "told").unlink()


def taking(megabytes, search):
    """A search that first takes that much memory, bit by bit, and holds it."""

    def greedy(self):
        held = []
        for _ in range(megabytes(self)):
            held.append(b"x" * MB)
            yield 5000
        return (yield from search(self))

    return greedy


@pytest.mark.parametrize("jobs", [1, 2])
def test_one_member_may_have_most_of_the_memory(jobs, monkeypatch):
    def idle(_):
        while True:
            yield 1000

    monkeypatch.setattr(Qcdcl, "search", idle)
    monkeypatch.setattr(Selection, "search", taking(lambda _: 150, Selection.search))
    formula = race_of(monkeypatch, Member("selection", ()), Member("qcdcl", ()))
    outcome = decide(formula, "auto", AT_ONCE, Resources(jobs, resident_bytes() + 300 * MB, warn=pytest.fail))
    assert outcome.verdict.value is False


def test_a_member_that_fills_the_memory_is_restarted(monkeypatch):
    monkeypatch.setattr(
        Selection, "search", taking(lambda self: 0 if self.settings.seed else 999, Selection.search)
    )
    formula, warnings = race_of(monkeypatch, Member("selection", ())), []
    outcome = decide(
        formula, "selection", AT_ONCE, Resources(1, resident_bytes() + 60 * MB, warn=warnings.append)
    )
    assert outcome.verdict.value is False
    assert warnings == [f"the member selection {RESTARTED}"]


def test_a_member_that_never_fits_is_dropped_and_then_so_is_the_run(monkeypatch):
    for engine in (Selection, Qcdcl):
        monkeypatch.setattr(engine, "search", taking(lambda _: 999, engine.search))
    formula, warnings = race_of(monkeypatch, Member("selection", ()), Member("qcdcl", ())), []
    with pytest.raises(MemoryError):
        decide(formula, "auto", AT_ONCE, Resources(1, resident_bytes() + 30 * MB, warn=warnings.append))
    assert {f"the member {name} {DROPPED}" for name in ("selection", "qcdcl")} <= set(warnings)


def order_for(*members):
    return Order(0, {0: PartOrder([Member(name) for name in members])})


def worker_after_a_turn(monkeypatch, error):
    """It announces a member and reports. The next order raises the error."""

    def serve(link, *_):
        link((0, "selection"))
        link(Report(*[None] * len(Report._fields)))
        link.wait()
        raise error

    monkeypatch.setenv("QCIR_START_METHOD", "fork")
    monkeypatch.setattr(pool, "serve", serve)
    return pool.Process(order_for("selection"), None, 0)


def test_a_worker_that_is_ended_before_it_is_heard_still_names_its_member(monkeypatch):
    process = worker_after_a_turn(monkeypatch, RuntimeError())
    first_ready([process.child], None)
    loss = process.kill()
    process.child.close()
    assert isinstance(loss.error, MemoryError) and loss.running == (0, "selection")


def test_closing_signals_nobody_for_a_worker_that_has_just_ended(monkeypatch):
    """An interrupt can come before the pool forgets it. Its pid is then 0, which means the whole group."""
    workers, signalled = pool.LocalPool(1, 0), []
    workers.processes["0"] = worker_after_a_turn(monkeypatch, RuntimeError())
    workers.processes["0"].kill()
    monkeypatch.setattr(os, "kill", lambda pid, _: signalled.append(pid))
    workers.close()
    assert not signalled and not workers.processes


@pytest.mark.parametrize(
    ("error", "held", "blamed"),
    [
        (MemoryError, "selection", (0, "selection")),
        (MemoryError, "qcdcl", None),
        (KeyError, "selection", None),
    ],
)
def test_only_memory_is_laid_at_the_last_member_between_turns(error, held, blamed, monkeypatch):
    process = worker_after_a_turn(monkeypatch, error())
    while process.receive() is None:
        pass
    process.tell(order_for(held), None)
    loss = process.receive()
    process.child.close()
    assert isinstance(loss.error, error) and loss.running == blamed


@pytest.mark.parametrize("engine", ["selection", "expansion"])
def test_restarts_keep_lemmas_and_change_no_answer(engine, monkeypatch):
    slow_down(monkeypatch)
    settings = Settings(Want.MOVE, options=(("memory.short-life", "0"),))
    taken = 0
    for rng in seeds(60):
        formula = (
            hard_circuit(rng, 12, rng.randint(2, 4)) if rng.random() < 0.7 else random_circuit(rng, 10, 30, 4)
        )
        race = Race(Part(formula, settings))
        race.hold([Member(engine)])
        while (answer := race.turn(race.next_run(), 1 << 60)) is None:
            if rng.random() < 0.1:
                race.give_way(race.next_run())
        assert_verdict(formula, answer.verdict.opened(formula.dag), Want.MOVE)
        taken += dict(answer.statistics).get("lemmas taken", 0)
    assert taken > 5


@pytest.mark.parametrize(
    ("promise", "want", "fates"),
    [(0.5, Want.VALUE, ["was restarted"]), (0.5, Want.STRATEGY, ["left"]), (1, Want.VALUE, [])],
)
def test_a_member_that_grows_without_progress_loses_its_place(promise, want, fates, monkeypatch):
    def search(self):
        self.promise = promise
        while True:
            yield 1000

    monkeypatch.setattr(Qcdcl, "search", search)
    race = Race(Part(read_bytes(pigeonholes(3).encode()).formula, Settings(want)))
    race.hold([Member("qcdcl"), Member("selection")])
    run, seen = race.runs["qcdcl"], []
    for megabytes in (
        100,
        400,
        400,
    ):  # the allowance is a third or a half of 5 times 150, and twice that next
        if run in race.turns.times:
            race.turn(run, 1 << 60)
            run.memory = megabytes * MB if promise < 1 else 5000 * MB
            seen += filter(None, [race.limit_growth(run)])
    assert [share.state.partition(":")[0] for share in seen] == fates
