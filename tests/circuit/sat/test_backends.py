"""Every call into python-sat's compiled module. Run this against each release that pyproject.toml admits."""

from itertools import product

import pytest

from circuit.sat import solver
from circuit.sat.solver import BACKENDS, AlternatingSat, Sat
from circuit.steps import completed
from tests.command import ROOT, pigeonholes, qcir
from tests.formulas import seeds


def satisfiable(clauses, count):
    rows = product(*([v, -v] for v in range(1, count + 1)))
    return any(all(not set(row).isdisjoint(clause) for clause in clauses) for row in rows)


@pytest.mark.parametrize("backend", BACKENDS)
def test_models_and_cores_between_additions(backend):
    for rng in seeds(20):
        sat, clauses = Sat(backend), []
        for _ in range(25):
            clauses.append([rng.choice([v, -v]) for v in rng.sample(range(1, 7), rng.choice([2, 3, 3]))])
            sat.add(clauses[-1])
            known = sorted({abs(literal) for clause in clauses for literal in clause})
            sat.prefer([rng.choice([v, -v]) for v in known])
            assumed = [rng.choice([v, -v]) for v in rng.sample(known, rng.randrange(3))]
            if sat.solve(assumed):
                assert all(any(map(sat.value, clause)) for clause in clauses) and all(map(sat.value, assumed))
            else:
                core = sat.core()
                assert set(core) <= set(assumed)
                assert not satisfiable(clauses + [[literal] for literal in core], 6)


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_budget_pauses_and_the_search_goes_on(backend):
    sat = Sat(backend)
    for line in pigeonholes(6).splitlines()[1:]:
        sat.add(list(map(int, line.split()[:-1])))
    assert sat.solve([], 5) is None
    assert sat.solve([]) is False


def test_a_release_that_lacks_a_solver_is_named(tmp_path):
    (tmp_path / "pysolvers.py").write_text("")
    environment = {"PYTHONPATH": f"{tmp_path}:{ROOT}"}
    code, out, err = qcir("--engine", "selection", text=pigeonholes(3), environment=environment)
    assert (code, out) == (70, "") and "pip install 'python-sat>=" in err


def random_clauses(rng, variables):
    """At the threshold, so that both answers occur and take some hundreds of conflicts."""
    choose = range(1, variables + 1)
    return [[rng.choice([v, -v]) for v in rng.sample(choose, 3)] for _ in range(int(4.1 * variables))]


def loaded(backend, clauses):
    sat = AlternatingSat() if backend == "auto" else Sat(backend)
    for clause in clauses:
        sat.add(clause)
    return sat


def pigeons(holes):
    return [list(map(int, line.split()[:-1])) for line in pigeonholes(holes).splitlines()[1:]]


@pytest.mark.parametrize("backend", ["minisat", "cadical"])
def test_a_paused_call_takes_the_conflicts_of_an_unbroken_one(backend):
    if BACKENDS[backend] + "_" not in solver.PAUSABLE:
        pytest.skip("this release of python-sat only allows slices")
    unbroken, paused = loaded(backend, pigeons(8)), loaded(backend, pigeons(8))
    assert unbroken.solve([]) is False
    assert len(list(paused.search([]))) > 5
    assert paused.conflicts == unbroken.conflicts and paused.solve([]) is False


@pytest.mark.parametrize("sliced", [False, True])
@pytest.mark.parametrize("backend", [*BACKENDS, "auto"])
def test_long_calls_survive_whatever_happens_in_a_pause(backend, sliced, monkeypatch):
    if sliced:
        monkeypatch.setattr(solver, "PAUSABLE", set())
    for rng in seeds(1):
        clauses = random_clauses(rng, 170)
        sat = loaded(backend, clauses)
        for _ in range(6):
            assumed = [rng.choice([v, -v]) for v in rng.sample(range(1, 171), rng.randrange(3))]
            other = sat.search([-literal for literal in assumed])
            next(other)  # and abandoned
            work = sat.search(assumed)
            next(work)
            assert sat.conflicts >= 0
            if (meanwhile := rng.randrange(4)) == 0:
                sat.prefer([rng.choice([v, -v]) for v in range(1, 171)])
            elif meanwhile == 1:
                other.close()
            answer = completed(work)
            if answer:
                assert all(any(map(sat.value, clause)) for clause in clauses) and all(map(sat.value, assumed))
            else:
                assert set(core := sat.core()) <= set(assumed)
                assert loaded("minisat", clauses).solve(core) is False
            clauses += random_clauses(rng, 170)[:4]
            for clause in clauses[-4:]:
                sat.add(clause)


@pytest.mark.parametrize("backend", ["minisat", "cadical"])
def test_a_clause_added_in_a_pause_counts(backend):
    sat = loaded(backend, [[*clause, 100] for clause in pigeons(9)])
    work = sat.search([-100])
    for _ in range(3):
        next(work)
    sat.add([100])
    assert completed(work) is False and sat.core() == [-100] and sat.conflicts < 40_000


@pytest.mark.parametrize("backend", [*BACKENDS, "auto"])
def test_what_happens_in_the_last_pause_does_not_spoil_the_model(backend):
    sat = loaded(backend, [[1, 2], [-1, -2], [2, 3]])
    next(work := sat.search([1]))
    assert completed(sat.search([2]))
    assert completed(work) and sat.value(1)
    next(work := sat.search([1]))
    sat.add([-3])
    assert completed(work) is False


@pytest.mark.parametrize("backend", ["minisat", "cadical"])
def test_a_preference_lasts_until_the_search_has_its_own(backend):
    sat = loaded(backend, [[1, 2, 3], [-1, -2, -3]])
    sat.prefer([-1, 2, -3])
    assert completed(sat.search([])) and not sat.value(1)
    assert completed(sat.search([1]))
    assert completed(sat.search([])) and sat.value(1)


def test_a_finished_call_is_charged_for_its_conflicts():
    easy, harder = loaded("minisat", pigeons(2)), loaded("minisat", pigeons(4))
    assert sum(harder.search([])) > sum(easy.search([])) + harder.conflicts


def test_cadical_joins_a_first_call_sooner_than_one_in_a_series():
    def steps_until_it_joins(earlier_calls):
        sat, steps = loaded("auto", [[*clause, 200] for clause in pigeons(11)]), 0
        for _ in range(earlier_calls):
            assert sat.solve([200])
        search = sat.search([-200])
        while sat.conflicts == Sat.conflicts.__get__(sat):  # MiniSat's alone
            steps += next(search)
        return steps

    assert 2 * steps_until_it_joins(0) < steps_until_it_joins(5)


def test_cadical_has_a_weight_where_the_latest_call_took_no_work():
    """A paused call asks for it after any other call, and divides by it."""
    sat = loaded("auto", [[1, 2]])
    assert sat.solve([]) and sat.cadical_weight() > 0
