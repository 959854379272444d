"""Formulas, beside DepQBF. Strategies go through the checker, and moves are played."""

from circuit.verdict import Want
from engines.registry import ENGINES
from qcir.job import solve_formula
from tests.formulas import hard_circuit, hard_cnf, hard_nonprenex, random_circuit, random_cnf
from tests.judges import assert_plays_win, depqbf

GENERATORS = [
    lambda rng: random_cnf(rng, 80),
    lambda rng: random_circuit(rng, 40, rng.choice([60, 120]), quantifiers=rng.choice([0, 3])),
    lambda rng: hard_cnf(rng, rng.randint(30, 80), rng.randint(2, 7)),
    lambda rng: hard_circuit(rng, rng.randint(30, 70), rng.randint(2, 7)),
    lambda rng: hard_nonprenex(rng, rng.randint(50, 90), rng.randint(2, 3)),
]


def compare(trial):
    formula = trial.rng.choice(GENERATORS)(trial.rng)
    trial.judged("DepQBF", depqbf(formula))
    for job in trial.jobs(ENGINES):
        job = job._replace(certificate=trial.rng.choice([None, "aig", "qcert"]))
        if (answer := trial.run(job, solve_formula, formula)) and job.settings.want == Want.MOVE:
            assert_plays_win(formula, answer.outcome.verdict, Want.MOVE)
