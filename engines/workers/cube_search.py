"""Cube-and-conquer with one member: which worker has which cube, and which cube is split for an idle one.

Cubes are made on demand, from the one that has been running longest. Its worker moves on to one half and
keeps its engine, as with guiding paths (Zhang, Bonacina and Hsiang, 1996). Where it could not keep it, the
cube goes on beside both halves.
"""

import pickle
from collections import deque

from circuit.formula import Formula
from circuit.quantifiers.prenex import prenex
from circuit.quantifiers.rename import rectify
from circuit.strategy import PackedVerdict, isolated
from circuit.verdict import Reduction, Want
from engines.portfolio.plan import Member
from engines.portfolio.views import MadeView
from engines.settings import Settings
from engines.workers.cubes import Cube, Tree
from engines.workers.messages import CubeProblem, CubeReport, CubeTask, SharedView
from engines.workers.shared_views import fingerprint

FEWEST_VARIABLES = 8  # in the prefix of a quantifier tree; with fewer, its prenex form is split


class CubeSearch:
    def __init__(self, key: int, member: Member, view: SharedView, settings: Settings, incremental: bool):
        self.view: MadeView = pickle.loads(view.pickled)
        self.reduction = Reduction(whole := self.view.problem)
        if len(whole.variables()) < FEWEST_VARIABLES and not whole.is_prenex:
            self.reduction = prenex(whole, settings.prenex)
        self.reduction = self.reduction.then(isolated)
        formula = self.reduction.formula
        self.problem = CubeProblem(key, member, isolated(formula).formula, settings, fingerprint(formula))
        self.incremental = incremental
        self.tree = Tree(rectify(formula))
        self.waiting = deque([self.tree.root] * incremental)  # a slice on the whole shows where to split it
        self.running: dict[str, Cube] = {}  # the oldest first
        self.active: dict[str, list[int]] = {}  # each worker's most active variables
        self.latest: list[int] | None = None  # the same of any worker, once one has reported
        self.done = 0
        self.stuck = (
            False  # whether an engine has given up on a cube that cannot be split, or the view on the verdict
        )

    @property
    def formula(self) -> Formula:
        return self.tree.formula

    def cube_for(self, worker: str) -> Cube | None:
        """The one that it has, or a new one. None if there is nothing left to split."""
        if worker in self.running and self.running[worker].matters:
            return self.running[worker]
        self.running.pop(worker, None)
        while True:
            while self.waiting:
                if (cube := self.waiting.popleft()).matters:
                    self.running[worker] = cube
                    return cube
            if not self.split_slowest():
                return None

    def split_slowest(self) -> bool:
        if not self.tree.root.children and not self.incremental:
            return self.tree.root.matters and self.divide(self.tree.root, [])
        for worker, cube in self.running.items() if self.latest is not None or not self.incremental else ():
            active = self.active.get(worker) or self.latest or []
            if not cube.children and cube.matters and self.divide(cube, active):
                if self.incremental and cube.children[0].base is cube.base:
                    del self.running[worker]
                    self.running[worker] = self.waiting.pop()
                return True
        return False

    def divide(self, cube: Cube, active: list[int]) -> bool:
        if not cube.atomic:
            self.tree.split(cube, active)
        self.waiting += cube.children
        return not cube.atomic

    def task(self, cube: Cube) -> CubeTask:
        if not self.incremental:
            return CubeTask(cube.values(), [])
        fixed = cube.base.fixed
        return CubeTask(fixed, cube.literals()[len(fixed or ()) :])

    def release(self, worker: str) -> None:
        """Its cube waits for another."""
        self.active.pop(worker, None)
        if (cube := self.running.pop(worker, None)) and not cube.children:
            self.waiting.appendleft(cube)

    def receive(self, worker: str, cube: Cube, report: CubeReport) -> None:
        """On the cube that the worker was sent, which may have been split since."""
        self.active[worker] = self.latest = report.active
        if report.verdict is None or not cube.matters:
            return
        verdict = report.verdict.opened(self.formula.dag)
        if verdict.value is None:
            if self.running.get(worker) is cube:
                del self.running[worker]
                self.stuck |= not cube.children and not self.divide(cube, report.active)
            return
        self.done += 1
        assumed = set(self.task(cube).assumed)
        lost = cube.parent is not None and cube.parent.owner != verdict.value
        if lost and self.problem.settings.want != Want.STRATEGY:
            while cube.parent and cube.literal in assumed and cube.literal not in report.failed:
                cube = cube.parent
        self.tree.settle(cube, verdict)

    def verdict(self) -> PackedVerdict | None:
        """On the part, once the cubes decide it."""
        if self.tree.root.matters:
            return None
        verdict = self.view.home(self.reduction.back(self.tree.root.verdict), self.problem.settings.want)
        self.stuck |= verdict is None
        return verdict
