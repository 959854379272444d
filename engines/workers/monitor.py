"""Tells the caller how a run is going: failures at once, the status often, lines at growing intervals."""

from collections.abc import Callable
from time import monotonic

from engines.outcome import Outcome, Share, Status
from engines.workers.resources import Resources

FIRST_STATUS = 0.05  # seconds
STATUS_EVERY = 0.5
FIRST_LINE = 0.5
LINE_GROWTH = 2
LONGEST_SILENCE = 3600.0


class Monitor:
    def __init__(self, resources: Resources) -> None:
        self.resources = resources
        self.started = monotonic()
        self.status_due, self.line_due = FIRST_STATUS, FIRST_LINE
        self.warned: set[str] = set()

    def update(self, look: Callable[[], Status]) -> None:
        now, progress, show = monotonic() - self.started, self.resources.progress, self.resources.status
        if now < self.status_due or not (show or progress):
            return
        self.status_due, status = now + min(now, STATUS_EVERY), look()
        if show:
            show(status)
        if progress and now >= self.line_due:
            self.line_due = min(now * LINE_GROWTH, now + LONGEST_SILENCE)
            progress(str(status))
            for number, work in enumerate(status.workers, 1):
                progress(f"  worker {number}: {work}")

    def failure(self, share: Share) -> None:
        """Each kind is told once for a member. The next status holds it, however soon the run is stopped."""
        self.status_due, text = 0, f"the member {share.member} " * bool(share.member) + share.state
        if self.resources.warn and text not in self.warned:
            self.warned.add(text)
            self.resources.warn(text)

    def finish(self, look: Callable[[], Status]) -> None:
        if self.resources.status and self.warned:
            self.resources.status(look())

    def answer(self, outcome: Outcome) -> None:
        if self.resources.progress and outcome.member:
            self.resources.progress(f"{outcome.member} answered {str(outcome.verdict.value).lower()}")
