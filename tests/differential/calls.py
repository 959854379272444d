"""SAT calls that are paused, and meanwhile added to, overtaken or abandoned, beside unbroken ones."""

from circuit.sat.solver import BACKENDS, AlternatingSat, Sat
from tests.circuit.sat.test_backends import random_clauses


def loaded(sat, clauses):
    for clause in clauses:
        sat.add(clause)
    return sat


def compare(trial):
    rng, count = trial.rng, trial.rng.randint(130, 200)

    def literals(size):
        return [rng.choice([v, -v]) for v in rng.sample(range(1, count + 1), size)]

    trial.job = backend = rng.choice([*BACKENDS, "auto", "auto"])
    clauses, paused = random_clauses(rng, count), []
    sat = loaded(AlternatingSat() if backend == "auto" else Sat(backend), clauses)
    for _ in range(4):
        assumed = literals(rng.randrange(4))
        paused.append(work := sat.search(assumed))
        before = len(clauses)
        try:
            while True:
                next(work)
                if (draw := rng.random()) < 0.1 and len(clauses) < before + 3:
                    clauses.append(literals(rng.randint(2, 3)))
                    sat.add(clauses[-1])
                elif draw < 0.15:
                    sat.prefer(literals(count // 2))
                elif draw < 0.2:
                    sat.activities([1, 2, 3])
                elif draw < 0.25:
                    rng.choice(paused[:-1] or [sat.search([])]).close()
                elif draw < 0.3:
                    paused.insert(0, sat.search(literals(2)))
                    next(paused[0])
        except StopIteration as end:
            answer = end.value
        trial.counts.update(["answers", str(answer)])
        if answer:
            assert all(any(map(sat.value, clause)) for clause in clauses) and all(map(sat.value, assumed))
        else:
            assert set(core := sat.core()) <= set(assumed)
            assert loaded(Sat("minisat"), clauses).solve(core) is False
