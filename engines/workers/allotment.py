"""Which worker holds which member, and whose cubes a worker takes with its spare time.

A member deserves the part of all cores that its weight is of all weights. One that deserves less than a core
may use twice that, since different members come before splitting.
"""

from collections import Counter
from collections.abc import Collection, Iterable

from engines.portfolio.members import PREPROCESS, Member
from engines.workers.conquer import Conquest
from engines.workers.messages import Name

IMBALANCE = 2  # between two workers' loads, at which a member moves and so starts again
MOST_MOVES = 3
LIGHTEST_MOVE = 0.1  # of the load of the worker that takes it
GENEROSITY = 2
LEAST_SPARE = 0.5  # of a core, to begin with cubes
LEAST_CUBE_SHARE = 0.25  # once a worker has a cube, which others may be waiting for
LOYALTY = 2  # how much more the member counts whose engine a worker has already


class Entry:
    """A member on a part."""

    def __init__(self, key: int, member: Member, rank: int, weight: float) -> None:
        self.key, self.member, self.rank, self.weight = key, member, rank, weight
        self.name: Name = (key, member.name)
        self.worker: str | None = None
        self.fingerprint, self.incremental = b"", False  # known once its engine runs
        self.splittable = True
        self.wanted = False  # whether a worker is waiting to split its view
        self.conquest: Conquest | None = None
        self.joined = False  # whether its engine has gone on to cubes, so that no worker holds it
        self.moves = self.losses = self.cube_losses = 0


def weights(entries: Collection[Entry]) -> dict[Name, float]:
    """They add up to 1, and every part has the same."""
    totals: dict[int, float] = {}
    for entry in entries:
        totals[entry.key] = totals.get(entry.key, 0) + entry.weight
    return {entry.name: entry.weight / (totals[entry.key] or 1) / len(totals) for entry in entries}


def loads(entries: Iterable[Entry], weight: dict[Name, float]) -> dict[str | None, float]:
    load: dict[str | None, float] = {}
    for entry in entries:
        holders = entry.conquest.running if entry.joined and entry.conquest else [entry.worker]
        for worker in holders:
            load[worker] = load.get(worker, 0) + weight[entry.name] / len(holders)
    return load


def deal(entries: Collection[Entry], workers: list[str]) -> None:
    """Each member without a worker goes to the one with the least load. Preprocessors, which end, go last."""
    for entry in entries:
        if entry.joined and entry.conquest and not entry.conquest.running:
            entry.joined = False
    free = [entry for entry in entries if entry.worker is None and not entry.joined]
    if not free or not workers:
        return
    weight = weights(entries)
    load = loads(entries, weight)
    for entry in sorted(free, key=lambda each: (each.member.engine == PREPROCESS, each.rank)):
        entry.worker = min(workers, key=lambda worker: load.get(worker, 0))
        load[entry.worker] = load.get(entry.worker, 0) + weight[entry.name]


def rebalance(entries: Collection[Entry], worker: str) -> None:
    """The worker takes a member from one with far more to do: any but that one's heaviest."""
    weight = weights(entries)
    load, held = loads(entries, weight), Counter(entry.worker for entry in entries)
    own = load.get(worker, 0)
    for donor in sorted((w for w in load if w and held[w] > 1), key=lambda w: -load[w]):
        if load[donor] > IMBALANCE * own:
            hand = sorted((e for e in entries if e.worker == donor), key=lambda each: -each.weight)
            for entry in hand[1:]:
                evens = entry.member.engine != PREPROCESS and 2 * weight[entry.name] <= load[donor] - own
                if not own or (
                    evens and entry.moves < MOST_MOVES and weight[entry.name] > LIGHTEST_MOVE * own
                ):
                    entry.worker, entry.moves, entry.fingerprint = worker, entry.moves + 1, b""
                    return


def spare(entries: Collection[Entry], worker: str, cores: int) -> float:
    """The part of a worker's time that its members leave."""
    weight = weights(entries)
    return 1 - GENEROSITY * cores * sum(weight[entry.name] for entry in entries if entry.worker == worker)


def cube_share(entries: Collection[Entry], worker: str, cores: int) -> float:
    return max(LEAST_CUBE_SHARE, spare(entries, worker, cores))


def member_to_split(
    entries: Collection[Entry], worker: str, cores: int, current: Entry | None
) -> Entry | None:
    """The one with the most weight for each core that it would then have."""
    if current and current.joined:
        return current
    if spare(entries, worker, cores) < (0 if current else LEAST_SPARE):
        return None
    weight = weights(entries)

    def claim(entry: Entry) -> float:
        helpers = len(entry.conquest.running) - (worker in entry.conquest.running) if entry.conquest else 0
        return weight[entry.name] / (helpers + 2 - entry.joined) * (LOYALTY if entry is current else 1)

    ready = [entry for entry in entries if entry.splittable and entry.fingerprint and entry.worker != worker]
    if any(entry.worker == worker for entry in entries):
        ready = [entry for entry in ready if cores * weight[entry.name] > 1]
    return max(ready, key=claim, default=None)
