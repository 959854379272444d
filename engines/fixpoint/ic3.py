"""IC3 (Bradley 2011), as property directed reachability (Eén, Mishchenko and Brayton 2011).

Frame k is a set of clauses that hold in all states reachable within k steps. A bad state of the last frame
is traced back, frame by frame, until it reaches an initial state or has no predecessor; then a clause
excludes it and as much else as possible. Once two frames are equal, they are an inductive invariant.
"""

from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count
from random import Random
from typing import NamedTuple

from circuit.steps import Steps
from circuit.system import Invariant, System, Trace
from circuit.verdict import Verdict
from engines.fixpoint.kernel import Frames, Network
from engines.fixpoint.work import SystemWork
from engines.settings import Option

CONFLICTS = 1000  # for a query, at first
STEPS_PER_REPORT = 4000
Cube = list[int]


class Obligation(NamedTuple):
    """With these inputs, each state of the cube steps into the successor's, or is bad if there is none."""

    cube: Cube
    inputs: list[bool]
    successor: "Obligation | None"


class Ic3(SystemWork):
    OPTIONS = (
        Option("ic3.ctgs", "0", (), "states to block in a row that keep a lemma from being shortened"),
    )

    def decide(self, system: System) -> Steps[Verdict]:
        network, rng = Network(system), Random(self.settings.seed)
        yield from network.map()
        # Nearly in the order of the latches, so that the lemmas on a word are alike.
        frames = self.frames = Frames(network, [(i + 3 * rng.random()) / 1e6 for i in range(network.latches)])
        self.last, self.ctgs = 0, int(self.options["ctgs"])
        while True:
            while (yield from self.ask(lambda conflicts: frames.has_bad(self.last, conflicts))):
                if first := (yield from self.block(Obligation(*frames.predecessor(), None))):
                    return Verdict(False, evidence=trace_from(system, first))
            frames.extend()
            self.last = self.reached["depth"] = self.last + 1
            for level in range(1, self.last):
                yield from self.propagate(level)
                if not frames.cubes(level):
                    return Verdict(True, evidence=self.invariant(system, level))

    def ask(self, query: Callable[[int], bool | None]) -> Steps[bool]:
        frames, conflicts = self.frames, CONFLICTS
        while (answer := query(conflicts)) is None:
            steps, frames.steps, conflicts = frames.steps, 0, conflicts * 3 // 2
            yield steps
        if frames.steps > STEPS_PER_REPORT:
            steps, frames.steps, self.statistics["queries"] = frames.steps, 0, frames.queries
            yield steps
        return answer

    def enters(self, cube: Cube, level: int, from_outside: bool = True) -> Steps[bool]:
        return self.ask(lambda conflicts: self.frames.enters(cube, level, conflicts, from_outside))

    def block(self, bad: Obligation) -> Steps[Obligation | None]:
        """Excludes the cube from the last frame, or else gives a chain to it from an initial state."""
        frames, age = self.frames, count(0, -1)
        queue = [(self.last, next(age), bad)]
        while queue:
            level, _, obligation = queue[0]
            if frames.has_initial(obligation.cube):
                return obligation
            excluded = frames.last_excluding(obligation.cube, level)
            if excluded < level:
                if (yield from self.enters(frames.by_activity(obligation.cube), level - 1)):
                    heappush(queue, (level - 1, next(age), Obligation(*frames.predecessor(), obligation)))
                    self.statistics["obligations"] += 1
                    continue
                excluded = yield from self.learn(frames.core(), level, self.ctgs)
            heappop(queue)
            if excluded < self.last:  # this finds traces that are longer than there are frames
                heappush(queue, (excluded + 1, next(age), obligation))
        return None

    def learn(self, cube: Cube, level: int, ctgs: int) -> Steps[int]:
        """Makes a lemma of a cube that is not entered from the frame before. Returns its last level."""
        cube = yield from self.generalize(cube, level, ctgs)
        while level < self.last and not (yield from self.enters(cube, level)):
            cube, level = self.frames.core(), level + 1
        self.frames.exclude(cube, level)
        self.statistics["lemmas"] += 1
        return level

    def generalize(self, cube: Cube, level: int, ctgs: int) -> Steps[Cube]:
        """Tries to drop each literal, but for those of a lemma of the frame before (Xia et al. 2023)."""
        cube = self.frames.by_activity(cube)
        needed = set(self.frames.parent(cube, level - 1))
        for literal in cube[::-1]:
            if literal in cube and literal not in needed:
                shorter = yield from self.down(
                    [other for other in cube if other != literal], level, needed, ctgs
                )
                if shorter is None:
                    needed.add(literal)
                else:
                    cube = shorter
        return cube

    def down(self, cube: Cube, level: int, needed: set[int], ctgs: int) -> Steps[Cube | None]:
        """A part of the cube, with the needed literals, that is not entered from the frame before.

        A state that enters it is a counterexample to generalisation (Hassan, Bradley and Somenzi 2013). That
        is blocked if it can be at once. Otherwise the cube has to take it in.
        """
        frames, left = self.frames, ctgs
        while not frames.has_initial(cube):
            if not (yield from self.enters(cube, level - 1)):
                return frames.core()
            joined = frames.agreeing(cube)
            if left and level > 1:
                ctg, _ = frames.predecessor()
                if not frames.has_initial(ctg) and not (yield from self.enters(ctg, level - 2)):
                    yield from self.learn(frames.core(), level - 1, 0)
                    left -= 1
                    continue
            if len(joined) == len(cube) or not needed.isdisjoint(set(cube).difference(joined)):
                return None
            cube, left = joined, ctgs
        return None

    def propagate(self, level: int) -> Steps[None]:
        """Moves each lemma that also holds in the next frame there."""
        frames = self.frames
        for cube in frames.pushable(level):
            if frames.last_excluding(cube, level + 1) > level:
                continue
            if (yield from self.enters(cube, level, from_outside=False)):
                frames.note_obstacle(level)
            else:
                core = frames.core()
                frames.exclude(core, level + 1, level + 1 if len(core) == len(cube) else 1)

    def invariant(self, system: System, level: int) -> Invariant:
        dag, state = system.dag, system.state
        cubes = [cube for later in range(level, self.last + 1) for cube in self.frames.cubes(later)]
        excluded = [dag.and_([state[literal // 2 - 1] ^ (literal & 1) for literal in cube]) for cube in cubes]
        return Invariant(system.signals(), [], dag.or_(excluded) ^ 1, [])


def trace_from(system: System, first: Obligation) -> Trace:
    trace = Trace([bool(latch.reset) for latch in system.latches], [])
    for literal in first.cube:
        trace.start[literal // 2 - 1] = not literal & 1
    obligation: Obligation | None = first
    while obligation is not None:
        trace.inputs.append(obligation.inputs)
        obligation = obligation.successor
    return trace
