"""Which worker holds which member, and whose cubes a worker takes with its spare time.

A member is due the part of all cores that its weight is of all weights. It may use more than that before
its worker turns to cubes, since different members come before splitting.
"""

from collections import Counter
from collections.abc import Collection

from engines import tunables
from engines.settings import Settings
from engines.workers.state import Placement

MOST_MOVES = 3
FEW_WORKERS = 2
LIGHTEST_MOVE = 0.1  # of the load of the worker that takes it
LEAST_SPARE = 0.5  # of a core, to begin with cubes
LEAST_CUBE_SHARE = 0.25  # once a worker has a cube, which others may be waiting for
LOADED_ENGINE_FACTOR = 2  # how much more the member counts whose cubes a worker is on already


class Allotment:
    """Of the unfinished members. Their dues add up to 1, and every part has the same."""

    def __init__(self, placements: list[Placement], workers: Collection[str], settings: Settings) -> None:
        self.placements, self.workers, self.settings = placements, workers, settings
        totals: dict[int, float] = {}
        for each in placements:
            totals[each.key] = totals.get(each.key, 0) + each.weight
        self.due = {each: each.weight / (totals[each.key] or 1) / len(totals) for each in placements}

    def held_by(self, worker: str) -> list[Placement]:
        return [each for each in self.placements if each.worker == worker]

    def loads(self) -> dict[str | None, float]:
        load: dict[str | None, float] = dict.fromkeys(self.workers, 0)
        for each in self.placements:
            holders = each.cubes.running if each.only_cubes and each.cubes else [each.worker]
            for worker in holders:
                load[worker] = load.get(worker, 0) + self.due[each] / len(holders)
        return load

    def deal(self) -> None:
        """Each member without a worker goes to the one with the least load, the preprocessors last."""
        for each in self.placements:
            if each.only_cubes and each.cubes and not each.cubes.running:
                each.only_cubes = False
        free = [each for each in self.placements if each.worker is None and not each.only_cubes]
        if not free or not self.workers:
            return
        load = self.loads()
        for group in self.sharing_views(free):
            worker = min(self.workers, key=load.__getitem__)
            for each in group:
                each.worker = worker
                load[worker] += self.due[each]

    def sharing_views(self, free: list[Placement]) -> list[list[Placement]]:
        """On few cores, those that wait for a preprocessor's view go with it, so that it is made once."""
        makers = {(e.key, e.member.view): e for e in free if not e.member.solves and not e.member.on_best}
        if len(self.workers) > FEW_WORKERS:
            makers = {}
        groups: dict[Placement, list[Placement]] = {}
        for each in sorted(free, key=lambda each: not each.member.solves):
            maker = None if each.member.on_best else makers.get((each.key, each.member.view))
            groups.setdefault(maker or each, []).append(each)
        return list(groups.values())

    def rebalance(self, worker: str) -> None:
        """The worker takes a member from one with far more to do: any but that one's heaviest."""
        load, held = self.loads(), Counter(each.worker for each in self.placements)
        own = load[worker]
        for donor in sorted((w for w in self.workers if held[w] > 1), key=lambda w: -load[w]):
            if load[donor] <= self.settings.number(tunables.IMBALANCE) * own:
                return
            for each in sorted(self.held_by(donor), key=lambda each: -each.weight)[1:]:
                evens_out = LIGHTEST_MOVE * own < self.due[each] <= (load[donor] - own) / 2
                if not own or (evens_out and each.member.solves and each.moves < MOST_MOVES):
                    each.move_to(worker)
                    each.moves += 1
                    return

    def spare(self, worker: str) -> float:
        """The part of a worker's time that its members leave."""
        cores = len(self.workers) * sum(self.due[each] for each in self.held_by(worker))
        return 1 - self.settings.number(tunables.OVERUSE) * cores

    def cube_share(self, worker: str) -> float:
        return max(LEAST_CUBE_SHARE, self.spare(worker))

    def member_to_split(self, worker: str, current: Placement | None) -> Placement | None:
        """The one with the most weight for each core that it would then have."""
        if current and current.only_cubes:
            return current
        if self.spare(worker) < (0 if current else LEAST_SPARE):
            return None

        def claim(each: Placement) -> float:
            others = len(each.cubes.running.keys() - {worker}) if each.cubes else 0
            cores = others + 1 + (not each.only_cubes)
            return self.due[each] / cores * (LOADED_ENGINE_FACTOR if each is current else 1)

        ready = [e for e in self.placements if e.splittable and e.fingerprint and e.worker != worker]
        if self.held_by(worker):
            ready = [each for each in ready if len(self.workers) * self.due[each] > 1]
        return max(ready, key=claim, default=None)
