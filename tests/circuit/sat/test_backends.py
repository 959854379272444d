"""Every call into python-sat's compiled module. Run this against each release that pyproject.toml admits."""

from itertools import product

import pytest

from circuit.sat.solver import BACKENDS, Sat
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
