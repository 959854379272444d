"""Spreads the check of a strategy over cores, and tells how it is going."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from time import monotonic
from typing import NamedTuple

from engines.processes import Child, Link, first_ready
from qcir.checking.play import Ending, take_turns
from qcir.checking.search import Play, Share, Strategy

ALONE = 2.0  # seconds, within which most checks end
PAUSE = 1.0  # seconds between two words on progress


class Workers(NamedTuple):
    jobs: int
    memory: int = 0  # bytes for all, or 0
    progress: Callable[[str], None] | None = None

    def find_play(self, strategy: Strategy) -> Play | None:
        """A play that beats the strategy. There is none once one method has gone through every share."""
        start = told = monotonic()
        cleared = Counter[tuple[int, int]]()
        with ExitStack() as children:
            for among, event in self.events(strategy, children):
                if not isinstance(event, str):
                    method, play = event
                    cleared[among, method] += 1
                    if play is not None or cleared[among, method] == among:
                        return play
                elif self.progress and monotonic() - told >= PAUSE:
                    told = monotonic()
                    self.progress(f"checking for {told - start:.0f} s: {event}")
        raise AssertionError("every search has given up")

    def events(self, strategy: Strategy, children: ExitStack) -> Iterator[tuple[int, str | Ending]]:
        """Each with the number of shares that the plays were split into."""
        until = monotonic() + ALONE
        for event in take_turns(strategy, Share()):
            yield 1, event
            if self.jobs > 1 and monotonic() > until:
                break
        working = []
        for number in range(self.jobs):
            working.append(Child(work, (strategy, Share(number, self.jobs)), self.memory // self.jobs))
            children.callback(working[-1].stop)
        while working and (child := first_ready(working, None)):
            kind, event = child.receive()
            if kind == "error":
                raise event
            if kind == "result":
                working.remove(child)
            else:
                yield self.jobs, event


def work(link: Link, strategy: Strategy, share: Share) -> None:
    told = monotonic()
    for event in take_turns(strategy, share):
        if not isinstance(event, str):
            link.send(event)
        elif monotonic() - told >= PAUSE:
            told = monotonic()
            link.send(f"{event}, on core {share.number + 1} of {share.among}")
