"""Formulas, beside DepQBF. Strategies go through the checker, and moves are played."""

from circuit.dag import Dag
from circuit.formula import Block, Formula, merged
from circuit.verdict import Want
from engines.registry import ENGINES
from qcir.job import solve_formula
from tests.formulas import hard_circuit, hard_cnf, hard_nonprenex, random_circuit, random_cnf
from tests.judges import assert_plays_win, depqbf


def clusters(rng):
    """Clauses in loosely linked groups, with few universal variables, which can be expanded one by one."""
    dag, blocks = Dag(), rng.randint(2, 7)
    prefix = [Block((blocks - i) % 2 == 1, []) for i in range(blocks)]
    clauses, earlier = [], []
    for _ in range(rng.randint(1, 4)):
        made = {False: [], True: []}
        for exists, variables in [*rng.sample(prefix, rng.randint(2, blocks)), prefix[-1]]:
            new = [
                dag.variable(f"v{len(dag)}")
                for _ in range(rng.randint(3, 6) if exists else rng.randint(1, 2))
            ]
            variables += new
            made[exists] += new
        ours, others = made[True], made[False] + rng.sample(earlier, min(len(earlier), rng.randrange(3)))
        for _ in range(round(len(ours) * rng.uniform(1, 3.5))):
            chosen = rng.sample(ours, rng.choice([2, 3, 3, 3])) + rng.choices(
                others or ours, k=rng.randrange(3)
            )
            clauses.append(dag.or_(v ^ rng.getrandbits(1) for v in chosen))
        earlier += ours + made[False]
    return Formula(dag, merged(prefix), dag.and_(clauses))


GENERATORS = [
    clusters,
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
