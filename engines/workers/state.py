"""What the scheduler knows of members, parts and workers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from circuit.formula import Formula
from engines.outcome import UNFINISHED, Outcome
from engines.portfolio.plan import Member
from engines.portfolio.race import Answer, Part
from engines.workers.messages import Account, NewPart, SharedView

if TYPE_CHECKING:
    from engines.workers.cube_search import CubeSearch
    from engines.workers.cubes import Cube


class Placement:
    """Where a member on a part is, and how it stands."""

    def __init__(self, key: int, member: Member) -> None:
        self.key, self.member, self.name = key, member, member.name
        self.state, self.weight = UNFINISHED, member.weight
        self.worker: str | None = None
        self.fingerprint, self.incremental = b"", False  # known once its engine runs
        self.splittable = True
        self.wanted = False  # whether a worker is waiting to split its view
        self.cubes: CubeSearch | None = None
        self.only_cubes = False  # whether its engine has gone on to cubes, so that no worker holds it
        self.moves = self.losses = self.cube_losses = 0

    def move_to(self, worker: str | None) -> None:
        self.worker, self.fingerprint = worker, b""


class OpenPart:
    def __init__(self, key: int, part: Part, members: list[Member]) -> None:
        self.part, self.new = part, NewPart(part)
        self.placements = {member.name: Placement(key, member) for member in members}
        self.best: SharedView | None = None
        self.error: Exception | None = None  # to raise if no member is left

    def unfinished(self) -> list[Placement]:
        return [each for each in self.placements.values() if each.state == UNFINISHED]

    def outcome(self, answer: Answer) -> Outcome:
        problem, verdict = self.part.problem, answer.verdict
        opened = verdict.opened(problem.dag) if isinstance(problem, Formula) else verdict.verdict
        return Outcome(opened, answer.member, answer.statistics)


class WorkerState:
    def __init__(self) -> None:
        self.busy = False
        self.parts: dict[int, SharedView | None] = {}  # that it has, with the best view that it was sent
        self.splitting: Placement | None = None  # the member whose cubes it is to take
        self.loaded: CubeSearch | None = None  # whose problem it holds
        self.cube: Cube | None = None  # of its last order
        self.account = Account()
