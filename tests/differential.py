"""`auto` on one and two jobs and every engine, under random options, on formulas too large for brute force.

They must agree with each other and with DepQBF. Strategies go through the checker, and moves are played.
Run it by hand: python -m tests.differential --seconds 600
"""

import argparse
import itertools
import random
import time
from collections import Counter

from circuit.errors import Unsupported
from circuit.verdict import Want
from engines.registry import ENGINES
from qcir.job import Job, solve_formula
from qcir.running import Stopped, supervise
from tests.engines.test_contract import random_settings
from tests.formulas import hard_circuit, hard_cnf, hard_nonprenex, random_circuit, random_cnf
from tests.judges import assert_plays_win, depqbf

PATIENCE = 2  # seconds for each run
GENERATORS = [
    lambda rng: random_cnf(rng, 80),
    lambda rng: random_circuit(rng, 40, rng.choice([60, 120]), quantifiers=rng.choice([0, 3])),
    lambda rng: hard_cnf(rng, rng.randint(30, 80), rng.randint(2, 7)),
    lambda rng: hard_circuit(rng, rng.randint(30, 70), rng.randint(2, 7)),
    lambda rng: hard_nonprenex(rng, rng.randint(50, 90), rng.randint(2, 3)),
]


def compare(seed, counts):
    rng = random.Random(seed)
    formula = rng.choice(GENERATORS)(rng)
    values = {depqbf(formula)} - {None}
    counts["answered by DepQBF"] += len(values)
    counts["non-prenex"] += not formula.is_prenex
    for engine, jobs in [("auto", 1), ("auto", 2), *((name, 1) for name in ENGINES)]:
        want = rng.choice(list(Want))
        job = Job(engine, random_settings(rng, engine, want), jobs, verify=True)
        try:
            outcome = supervise(solve_formula, (formula, job), time.monotonic() + PATIENCE).outcome
        except (Stopped, Unsupported) as error:
            counts[type(error).__name__] += 1
            continue
        assert not [share for share in outcome.shares if "failed" in share.state], (seed, job, outcome)
        if outcome.verdict.value is None:
            counts["given up"] += 1
            continue
        values.add(outcome.verdict.value)
        assert len(values) == 1, (seed, job)
        counts.update([str(outcome.verdict.value), want.name.lower(), f"{engine} on {jobs}"])
        if want == Want.MOVE:
            assert_plays_win(formula, outcome.verdict, want)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    args = parser.parse_args()
    end, counts = time.monotonic() + args.seconds, Counter()
    for seed in itertools.count(args.first):
        compare(seed, counts)
        counts["formulas"] += 1
        if time.monotonic() > end:
            break
    print(dict(counts))
