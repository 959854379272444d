"""Spreads the check of a strategy over cores, and tells how it is going."""

from collections import Counter
from collections.abc import Callable, Generator
from contextlib import closing
from time import monotonic
from typing import NamedTuple

from engines.processes import Send, Task, messages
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
        with closing(self.events(strategy)) as events:
            for among, event in events:
                if not isinstance(event, str):
                    method, play = event
                    cleared[among, method] += 1
                    if play is not None or cleared[among, method] == among:
                        return play
                elif self.progress and monotonic() - told >= PAUSE:
                    told = monotonic()
                    self.progress(f"checking for {told - start:.0f} s: {event}")
        raise AssertionError("every search has given up")

    def events(self, strategy: Strategy) -> Generator[tuple[int, str | Ending], None, None]:
        """Each with the number of shares that the plays were split into."""
        until = monotonic() + ALONE
        for event in take_turns(strategy, Share()):
            yield 1, event
            if self.jobs > 1 and monotonic() > until:
                break
        shares = (Share(number, self.jobs) for number in range(self.jobs))
        yield from messages(Task(work, (strategy, share), self.memory // self.jobs) for share in shares)


def work(send: Send, strategy: Strategy, share: Share) -> None:
    told = monotonic()
    for event in take_turns(strategy, share):
        if not isinstance(event, str):
            send((share.among, event))
        elif monotonic() - told >= PAUSE:
            told = monotonic()
            send((share.among, f"{event}, on core {share.number + 1} of {share.among}"))
