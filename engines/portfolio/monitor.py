"""Tells the caller how a run is going: failures at once, the status often, lines at growing intervals."""

from collections import Counter
from collections.abc import Callable
from time import monotonic

from engines.outcome import Outcome, Resources, Share, Status

FIRST_STATUS = 0.05  # seconds
STATUS_EVERY = 0.5
FIRST_LINE = 0.5
LINE_GROWTH = 2
LONGEST_SILENCE = 3600.0
PROGRESS = ("refinements", "conflicts", "solutions", "decisions", "steps")  # counters that show it


def progress_of(name: str, statistics: Counter[str]) -> str:
    counts = [f"{count:,} {what}" for what in PROGRESS if (count := statistics[what])]
    return f"{name}: {', '.join(counts[:2])}" if counts else name


class Monitor:
    def __init__(self, resources: Resources) -> None:
        self.resources = resources
        self.started = monotonic()
        self.status_due, self.line_due = FIRST_STATUS, FIRST_LINE
        self.warned: set[str] = set()

    @property
    def elapsed(self) -> float:
        return monotonic() - self.started

    def update(self, look: Callable[[], Status]) -> None:
        now, (_, _, progress, _, show, _) = self.elapsed, self.resources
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

    def answer(self, outcome: Outcome) -> None:
        if self.resources.progress and outcome.member:
            self.resources.progress(f"{outcome.member} answered {str(outcome.verdict.value).lower()}")
