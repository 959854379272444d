"""A pool whose workers all run in the test's process, in random order and for a few steps at a time."""

import pickle
import sys

from engines import pipeline
from engines.portfolio import run
from engines.portfolio.race import Race
from engines.workers import cube_solver
from engines.workers.messages import Lost, Room
from engines.workers.worker import Worker

AMPLE = Room(sys.maxsize // 2, sys.maxsize // 4)


def slow_down(monkeypatch):
    """So that a formula that brute force can judge lasts for many orders."""
    for module in (run, cube_solver):
        monkeypatch.setattr(module, "SLICE", 1)
    monkeypatch.setattr(Race, "turn_length", lambda _: 0)


def plan_only(monkeypatch, *members):
    monkeypatch.setattr(pipeline, "choose", lambda *_: list(members))


class SimulatedPool:
    def __init__(self, rng, count, losses=0, reluctance=0.9):
        """With that `reluctance`, a worker puts off a slice on whole formulas once some have cubes."""
        self.rng, self.losses, self.reluctance = rng, losses, reluctance
        self.names = [str(number) for number in range(count)]
        self.living, self.orders, self.history = {}, {}, []

    def workers(self):
        return self.names

    def shortest_slice(self):
        return 0

    def memory(self):
        return 0

    def submit(self, worker, order):
        assert worker not in self.orders
        self.orders[worker] = pickle.loads(pickle.dumps(order._replace(seconds=0)))
        self.history.append((worker, self.orders[worker]))

    def next_report(self, seconds):
        if not self.orders:
            return None
        on_cubes = [name for name, order in self.orders.items() if order.cube]
        name = self.rng.choice(
            on_cubes if on_cubes and self.rng.random() < self.reluctance else [*self.orders]
        )
        order = self.orders.pop(name)
        if self.losses and self.rng.random() < 0.05:
            self.losses -= 1
            self.living.pop(name, None)
            self.names[self.names.index(name)] += "'"
            return name, Lost()
        worker = self.living.setdefault(name, Worker())
        return name, pickle.loads(pickle.dumps(worker.work(order, AMPLE)))

    def dismiss(self, worker):
        self.names.remove(worker)

    def close(self):
        self.living.clear()
        self.orders.clear()
