"""QCDCL: search with clause and cube learning (Zhang and Malik 2002; Giunchiglia et al. 2002; Letz 2002).

The search assigns variables until one player has lost, derives a constraint that keeps that player from
losing so again, and backjumps. It ends when a player's constraint is empty. Clauses and cubes are one thing.
"""

from collections.abc import Iterator

from circuit.formula import Formula
from circuit.steps import Steps
from circuit.verdict import Verdict, Want
from engines.contract import IncrementalEngine
from engines.qcdcl.axioms import Axioms
from engines.qcdcl.certificates import strategy, write_proof
from engines.qcdcl.encoding import UNIVERSAL
from engines.qcdcl.options import OPTIONS, plan
from engines.qcdcl.solver import Solver, build
from engines.settings import Settings
from engines.tunables import USUAL_DEPTH

STEPS_PER_REPORT = 4000


def luby(unit: int) -> Iterator[int]:
    """1, 1, 2, 1, 1, 2, 4, ... times the unit, by Knuth's reluctant doubling."""
    u = v = 1
    while True:
        yield unit * v
        u, v = (u + 1, 1) if u & -u == v else (u, 2 * v)


class Qcdcl(IncrementalEngine):
    OPTIONS = OPTIONS
    NEEDS_PRENEX = False

    def __init__(self, formula: Formula, settings: Settings) -> None:
        super().__init__(formula, settings)
        self.plan = plan(self.options, settings)
        self.solver: Solver | None = None

    def search(self) -> Steps[Verdict]:
        solver = yield from self.set_up()
        search = solver.search
        axioms = Axioms(self.plan.axioms, solver.encoding, search, self.settings.oracle, self.statistics)
        search.ask([solver.encoding.numbered(literal) for literal in self.assumptions])
        intervals = luby(self.plan.restarts)
        until_restart = next(intervals)
        while search.loser is None:
            search.allow(axioms.decisions())
            while not (conflict := search.propagate()) and search.may_decide:
                search.decide()
            if (conflict or axioms.apply()) and search.analyze():
                search.backjump()
                until_restart -= 1
                if until_restart == 0:
                    search.restart()
                    until_restart = next(intervals)
                search.forget()
            if axioms.pass_time(search.spent()) > STEPS_PER_REPORT or search.loser is not None:
                self.statistics.update(search.take_counts())
                self.promise = min(self.settings.number(USUAL_DEPTH) / (search.depth + 1), 1) ** 1.5
                yield axioms.take_steps()
        return (yield from self.conclude(solver, search.loser))

    def most_active(self) -> list[int]:
        """The trail begins with them."""
        if self.solver is None:
            return []
        encoding = self.solver.encoding
        return [encoding.literal(abs(number)) for number in self.solver.search.assignment(encoding.outermost)]

    def set_up(self) -> Steps[Solver]:
        pinned = self.settings.want >= Want.MOVE or bool(self.assumptions)
        if self.solver is None or self.solver.root != self.formula.root or self.solver.pinned < pinned:
            self.solver = yield from build(self.formula, self.settings, self.plan, pinned, self.solver)
        return self.solver

    def conclude(self, solver: Solver, loser: int) -> Steps[Verdict]:
        """The loser's last constraint holds the assumptions that failed, or else the winner's move."""
        value = loser == UNIVERSAL
        last = {solver.encoding.literal(number) for number in solver.search.final()}
        assumed = {literal & ~1: ~literal & 1 for literal in self.assumptions}
        if self.formula.prefix and self.formula.prefix[0].exists != value:
            self.failed = [literal for literal in self.assumptions if literal ^ 1 in last]
        if self.settings.proof is not None:
            yield from write_proof(solver, loser, self.settings.proof)
        if self.settings.want == Want.STRATEGY:
            return Verdict(value, (yield from strategy(solver, loser, assumed)))
        return Verdict(value, {literal & ~1: literal & 1 for literal in last} | assumed)
