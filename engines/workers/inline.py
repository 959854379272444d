"""The pool of one: a worker in this process, where every run begins."""

import sys
from collections.abc import Collection

from engines.watchdog import resident_bytes
from engines.workers.messages import Order, Report, Room
from engines.workers.worker import Worker

SHORTEST_SLICE = 0.03  # seconds


class InlinePool:
    def __init__(self, limit: int = 0) -> None:
        """A limit of 0 bytes is none."""
        self.limit, self.worker = limit, Worker()
        self.order: Order | None = None

    def workers(self) -> Collection[str]:
        return ["here"]

    def shortest_slice(self) -> float:
        return SHORTEST_SLICE

    def memory(self) -> int:
        return resident_bytes()

    def submit(self, worker: str, order: Order) -> None:
        self.order = order

    def next_report(self, seconds: float) -> tuple[str, Report] | None:
        order, self.order = self.order, None
        spare = self.limit - resident_bytes() if self.limit else sys.maxsize // 2
        return order and ("here", self.worker.work(order, Room(spare, spare // 4)))

    def dismiss(self, worker: str) -> None:
        raise AssertionError("the only worker is never dismissed")

    def close(self) -> None:
        self.order = None
