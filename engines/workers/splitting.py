"""The scheduler's side of cube-and-conquer: which member is split, and which workers take its cubes."""

from circuit.errors import TooLarge
from engines.portfolio.race import Answer
from engines.settings import Settings
from engines.workers.allotment import Allotment
from engines.workers.messages import CubeOrder, CubeReport, SharedView
from engines.workers.state import Placement, WorkerState

FEW_WORKERS = 3  # with more, a member that is split also goes on with the whole formula


class Splitter:
    def __init__(self, workers: dict[str, WorkerState]) -> None:
        self.workers = workers

    def order(self, worker: str, state: WorkerState, allotment: Allotment) -> CubeOrder | None:
        chosen = allotment.member_to_split(worker, state.splitting)
        if chosen and chosen.cubes is None:
            chosen.wanted = True
        elif chosen is not state.splitting:
            if state.splitting and state.splitting.cubes:
                state.splitting.cubes.release(worker)
            state.splitting = chosen
        cubes = state.splitting.cubes if state.splitting else None
        state.cube = cubes.cube_for(worker) if cubes else None
        if cubes is None or state.cube is None:
            return None
        new = None if state.loaded is cubes else cubes.problem
        return CubeOrder(cubes.task(state.cube), allotment.cube_share(worker), new)

    def start(self, placement: Placement, view: SharedView, settings: Settings) -> None:
        from engines.workers.cube_search import CubeSearch

        worker = placement.worker
        try:
            cubes = CubeSearch(placement.key, placement.member, view, settings, placement.incremental)
        except TooLarge:
            self.stop(placement, for_good=True)
            return
        placement.cubes, placement.wanted = cubes, False
        keeps_engine = placement.incremental and placement.fingerprint == cubes.problem.fingerprint
        if (
            keeps_engine
            and worker
            and len(self.workers) <= FEW_WORKERS
            and not self.workers[worker].splitting
        ):
            cubes.cube_for(worker)
            self.workers[worker].splitting = placement
            placement.only_cubes, placement.worker = True, None

    def stop(self, placement: Placement, for_good: bool = False) -> None:
        for state in self.workers.values():
            if state.splitting is placement:
                state.splitting = None
        placement.cubes, placement.wanted, placement.only_cubes = None, False, False
        placement.splittable &= not for_good

    def receive(self, worker: str, placement: Placement, report: CubeReport) -> Answer | None:
        cubes, state = placement.cubes, self.workers[worker]
        if cubes is None or state.loaded is not cubes or state.cube is None:
            return None
        cubes.receive(worker, state.cube, report)
        if placement.only_cubes:
            placement.weight = report.weight or placement.weight
        if (verdict := cubes.verdict()) is not None:
            counts = (("cubes", cubes.done), ("workers", len(self.workers)), *report.statistics)
            return Answer(verdict, f"{placement.name} on cubes", counts)
        if cubes.stuck:
            self.stop(placement, for_good=True)
        return None
