"""The winning region as a greatest fixpoint over BDDs: W = W ∧ ∀inputs ∃controls (safe ∧ W(next)).

W(next) is made by composition with the latches' next functions, so there is no transition relation, and a
latch's function is built only once W depends on it.
"""

from collections import Counter

from circuit.bdd.space import Function, Space
from circuit.formula import FALSE, TRUE
from circuit.steps import Steps
from circuit.system import Invariant, System
from circuit.transform.sequential.cone import influence
from circuit.verdict import Verdict
from engines.fixpoint.attacks import Rule, refutation
from engines.fixpoint.subgames import independent_games
from engines.fixpoint.symbolic import NODES, SymbolicWork, conditions, variable_order
from engines.settings import SWITCH, Option


class Arena:
    """One game in BDDs. `losses` are the pairs of state and inputs that each round has found to lose."""

    def __init__(self, system: System, space: Space, keeps_losses: bool, statistics: Counter[str]) -> None:
        self.space = space
        self.system, self.statistics = system, statistics
        self.inputs = [variable for variable in system.inputs if variable in space.levels]
        self.controls = [variable for variable in system.controls if variable in space.levels]
        self.next_gates = {latch.variable: latch.next for latch in system.latches}
        self.nexts: dict[int, Function] = {}
        self.losses: list[Function] | None = [] if keeps_losses else None
        self.allowed = self.initial = self.region = self.safe = space.true

    def solve(self) -> Steps[Function]:
        """The initial states that are lost. Each bad state is a subgame, which bounds the whole region."""
        space = self.space
        self.allowed, self.initial = yield from conditions(self.system, space)
        for bad in self.system.bad:
            [fails] = yield from space.build([bad])
            safe = ~(yield from space.and_(fails, self.allowed))
            self.region = yield from space.and_(self.region, (yield from self.shrink(space.true, safe)))
            if lost := (yield from self.lost_starts(self.region)):
                return lost
            self.safe = yield from space.and_(self.safe, safe)
        if len(self.system.bad) > 1:
            self.region = yield from self.shrink(self.region, self.safe)
        return (yield from self.lost_starts(self.region))

    def shrink(self, region: Function, safe: Function) -> Steps[Function]:
        """The greatest part of the region in which safe steps can stay. Stops once a start is lost."""
        space = self.space
        # A step stays in the region if it is in `stays` and ends in `news`. Late rounds change little.
        stays, news = space.true, region
        while not (yield from self.lost_starts(region)):
            stays = yield from space.and_(stays, (yield from self.ends_in(news)))
            losing = ~(yield from space.exists(self.controls, safe, stays))
            if not (lost := (yield from space.exists(self.inputs, losing, region))):
                break
            if self.losses is not None:
                self.losses.append((yield from space.and_(losing, region)))
            news = yield from space.simplified(~lost, region)
            region = yield from space.and_(region, news)
            if news.size() * 2 > region.size():
                stays, news = space.true, region
            self.statistics["rounds"] += 1
            del losing, lost
        return region

    def ends_in(self, states: Function) -> Steps[Function]:
        """The steps that end in those states, or break a constraint."""
        space, missing = self.space, [variable for variable in states.support() if variable not in self.nexts]
        built = yield from space.build([self.next_gates[variable] for variable in missing])
        self.nexts.update(zip(missing, built, strict=True))
        return (yield from space.or_(~self.allowed, (yield from space.compose(states, self.nexts))))

    def lost_starts(self, region: Function) -> Steps[Function]:
        return self.space.and_(self.initial, ~region)

    def choices(self) -> Steps[dict[int, int]]:
        good = yield from self.space.and_(self.safe, (yield from self.ends_in(self.region)))
        return (yield from self.space.choose(good, self.controls, self.region))

    def rules(self) -> Steps[list[Rule]]:
        rules: list[Rule] = []
        for loss in self.losses or ():
            states = yield from self.space.exists(self.inputs, loss)
            rules.append((states.gate(), (yield from self.space.choose(loss, self.inputs, states))))
        return rules


class Backward(SymbolicWork):
    OPTIONS = (
        NODES,
        Option("backward.subgames", "on", SWITCH, "first solve parts of a game's bad states"),
        Option("backward.order", "depth", ("depth", "breadth"), "the search that first orders the variables"),
    )

    def decide(self, system: System) -> Steps[Verdict]:
        dag, holds, choices = system.dag, TRUE, dict.fromkeys(system.controls, FALSE)
        games = [system._replace(bad=[dag.or_(system.bad)])]
        if system.controls and self.options["subgames"] == "on":
            games = yield from independent_games(system)
        ordered = variable_order if self.options["order"] == "depth" else influence
        keeps_losses = self.wants_evidence or not system.controls
        for game in games:
            space = Space(dag, ordered(game, game.bad + game.constraints), int(self.options["nodes"]))
            arena = Arena(game, space, keeps_losses, self.statistics)
            if lost := (yield from arena.solve()):
                ones = lost.example()
                start = [latch.variable in ones or latch.reset == TRUE for latch in system.latches]
                return (
                    refutation(system, start, (yield from arena.rules())) if keeps_losses else Verdict(False)
                )
            if self.wants_evidence:
                holds = dag.and2(holds, arena.region.gate())
                choices |= yield from arena.choices()
        invariant = Invariant(system.signals(), [], holds, list(choices.values()))
        return Verdict(True, evidence=invariant if self.wants_evidence else None)
