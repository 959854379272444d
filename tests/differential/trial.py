"""The runs on one problem, and what all kinds ask of them."""

import random
import time

import pytest

from circuit.errors import Unsupported
from circuit.verdict import Want
from engines.pipeline import option_table
from engines.registry import ENGINES, WORKS
from engines.workers.resources import Resources
from qcir.job import Job
from qcir.running import Stopped, supervise
from tests.engines.test_contract import random_settings, values_of
from tests.engines.workers.simulation import SimulatedPool, slow_down

MOST_PROCESSES = 2  # more jobs than that are simulated


def simulated(send, task, *arguments):
    """The task with workers that report in any order, after a few steps, and get lost."""
    *arguments, job = arguments
    rng = random.Random(job.settings.seed)

    def resources(*given):
        return Resources(*given, pool=SimulatedPool(rng, job.jobs, rng.randrange(3), rng.choice([0, 0.9])))

    with pytest.MonkeyPatch.context() as patch:
        slow_down(patch)
        patch.setattr("qcir.job.Resources", resources)
        return task(send, *arguments, job._replace(jobs=1))


class Trial:
    def __init__(self, seed, counts, patience):
        self.rng, self.counts, self.patience = random.Random(seed), counts, patience
        self.values, self.job = set(), None

    def jobs(self, engines, wants=tuple(Want)):
        many = self.rng.choice(["auto", "auto", self.rng.choice(list(engines))]), self.rng.choice([3, 6, 24])
        for engine, jobs in [("auto", 1), ("auto", 2), many, *((name, 1) for name in engines)]:
            self.job = Job(engine, self.settings(engine, self.rng.choice(wants), jobs), jobs, verify=True)
            yield self.job

    def settings(self, engine, want, jobs):
        """The portfolio often loses most of its members, or else the heaviest would give every answer."""
        rng = self.rng
        settings = random_settings(rng, engine if engine in ENGINES else "auto", want)
        if engine == "auto" and rng.random() < 0.5:
            settings = settings._replace(options=(), miniscope=False, prenex="auto", encoding=None, aux=None)
        options, dropped = list(settings.options), rng.choice([0, 0.5, 0.8]) if engine == "auto" else 0
        for option in option_table([name for name in WORKS if name not in ENGINES]):
            layer = option.name.partition(".")[0]
            if layer == "plan":
                options += [(option.name, "0")] * (rng.random() < dropped)
            elif not option.range and rng.random() < (0.1 if layer in ("preprocess", "reach") else 0.3):
                options.append((option.name, rng.choice(values_of(option))))
        if jobs > 1 and rng.random() < 0.7:
            options += [("workers.after", "0"), ("workers.overuse", rng.choice(["2", "100"]))]
        return settings._replace(options=tuple(options), preprocess=rng.random() < 0.6)

    def supervised(self, task, *arguments):
        return supervise(task, arguments, time.monotonic() + self.patience)

    def run(self, job, task, *arguments):
        """What the task returns, which is or ends in an `Answer`; or None if it gave no answer."""
        try:
            result = self.supervised(*[simulated] * (job.jobs > MOST_PROCESSES), task, *arguments, job)
        except Stopped as reason:
            self.counts[str(reason)] += 1
            return None
        except Unsupported as error:
            self.counts[f"refused ({str(error)[:40]})"] += 1
            return None
        outcome = result.outcome if hasattr(result, "outcome") else result[-1].outcome
        assert not [share for share in outcome.shares if "failed" in share.state], outcome
        if outcome.verdict.value is None:
            self.counts["gave up"] += 1
            return None
        self.answered(outcome.verdict.value)
        who = "simulated workers" if job.jobs > MOST_PROCESSES else f"{job.engine} on {job.jobs}"
        self.counts[f"by {who}"] += 1
        self.counts["by cubes"] += (outcome.member or "").endswith("on cubes")
        self.counts["with evidence checked"] += job.verify and job.settings.want == Want.STRATEGY
        return result

    def answered(self, value):
        self.counts.update(["answers", str(value)])
        self.agree(value)

    def agree(self, value):
        self.values.add(value)
        assert len(self.values) == 1, "the answers differ"

    def judged(self, judge, value):
        """The problem's value according to another tool, which may not know."""
        if value is not None:
            self.counts[f"judged by {judge}"] += 1
            self.agree(value)

    def confirmed(self, judge, is_right):
        """Whether another tool accepts some evidence, if it knows."""
        assert is_right is not False, f"{judge} refutes the evidence"
        self.counts[f"evidence confirmed by {judge}"] += bool(is_right)
