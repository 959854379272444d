"""One engine's life under a `Solver`, after Lonsing and Egly's "Incremental QBF Solving" (2014).

A pushed level's constraints are guarded by a switch in the outermost block, which is assumed true until the
level is popped and false from then on. What was learnt from them mentions the switch, and so stays sound.
An assumed formula gets a switch too, unless it is a cube: with the switch on, a move that breaks it loses.

An engine's prefix cannot grow, so it gets spare variables for switches and new names. The session ends when
they run out, when a constraint holds a quantifier, or when a universal block is to assume a new formula.
"""

from collections.abc import Sequence
from itertools import groupby

from circuit import formula as core
from circuit.formula import VAR, Block, merged
from engines.settings import Settings
from qcir.api.worker import ChildEngine, LocalEngine, Reply, Stop
from qcir.terms.formula import Formula
from qcir.terms.outermost import NamedPrefix, owner_of
from qcir.terms.store import LOCK, Store

LARGE = 30_000  # gate inputs; past that, the engine runs in a child process
Assumption = tuple[str | Formula, bool]  # a name or a formula, and its value


class Session:
    def __init__(
        self,
        engine: str,
        settings: Settings,
        prefix: NamedPrefix,
        levels: list[list[Formula]],
        assumptions: Sequence[Assumption],
        spares: int,
        store: Store,
    ) -> None:
        """It builds in that store, which nobody else uses. Constraints that are there need no copying."""
        self.dag = dag = store.dag
        self.variables = {name: store.variable(name) for _, names in prefix for name in names}
        self.owner = owner_of(prefix)
        self.spare_count = spares
        self.switches: list[int] = []  # of each pushed level
        self.retired: list[int] = []
        self.loaded = [0]  # how many of each level's constraints the engine has
        self.guards: dict[int, int] = {}  # an assumed gate -> its switch
        unguarded = self.take(assumptions)
        self.spares = [dag.variable() for _ in range(spares + len(levels) + len(unguarded))]
        blocks = [Block(exists, [self.variables[name] for name in names]) for exists, names in prefix]
        blocks = merged([Block(self.owner, self.spares), *blocks])
        kept = self.guard(unguarded)
        self.escape = core.FALSE if self.owner else kept ^ 1  # the universal player has broken an assumption
        root = dag.and2(self.news(levels), kept) if self.owner else dag.or2(self.news(levels), self.escape)
        self.size = dag.size([root])
        kind = ChildEngine if self.size > LARGE else LocalEngine
        self.engine = kind(engine, core.Formula(dag, blocks, root), settings)

    def news(self, levels: list[list[Formula]]) -> int:
        """The constraints that the engine does not have yet, under their switches."""
        while len(self.loaded) < len(levels):
            self.switches.append(self.spares.pop())
            self.loaded.append(0)
        parts = []
        for level, switch, loaded in zip(levels, [core.TRUE, *self.switches], self.loaded, strict=True):
            parts += [self.dag.or2(switch ^ 1, constraint) for constraint in self.copied(level[loaded:])]
        self.loaded = [len(level) for level in levels]
        return self.dag.and_(parts)

    def copied(self, formulas: list[Formula]) -> list[int]:
        copies = []
        for store, run in groupby(formulas, lambda formula: formula._store):
            literals, names = [formula._literal for formula in run], store.dag.names
            if store.dag is self.dag:
                copies += literals
                continue
            with LOCK:
                support = store.dag.support(literals)
                known = {v: self.variables[names[v]] for v in support if names[v] in self.variables}
                copies += self.dag.adopt(store.dag, literals, known)
        return copies

    def take(self, assumptions: Sequence[Assumption]) -> list[int]:
        """Makes them the next question's. Returns those that need a new switch: all but cubes that agree."""
        self.goals: list[tuple[int, list[int] | None]] = []
        taken = set[int]()
        for key, value in assumptions:
            goal = (self.variables[key] if isinstance(key, str) else self.copied([key])[0]) ^ (not value)
            cube = self.dag.conjuncts(goal)
            opposite = {literal ^ 1 for literal in cube}
            agrees = opposite.isdisjoint(cube) and not opposite & taken
            if agrees and all(self.dag.kind(literal) == VAR for literal in cube):
                taken.update(cube)
                self.goals.append((goal, cube))
            else:
                self.goals.append((goal, None))
        return sorted({goal for goal, cube in self.goals if cube is None and goal not in self.guards})

    def guard(self, goals: list[int]) -> int:
        """That each of them holds if its new switch is on."""
        self.guards |= {goal: self.spares.pop() for goal in goals}
        return self.dag.and_([self.dag.or2(self.guards[goal] ^ 1, goal) for goal in goals])

    def catch_up(
        self, prefix: NamedPrefix, levels: list[list[Formula]], assumptions: Sequence[Assumption]
    ) -> bool:
        """Gives the engine what has been added. After False, this session is of no more use."""
        if owner_of(prefix) != self.owner or not self.engine.usable:
            return False
        names = [name for _, block in prefix[:1] for name in block if name not in self.variables]
        if not self.has_spares(len(names)):
            return False
        self.variables |= {name: self.spares.pop() for name in names}
        unguarded = self.take(assumptions)
        if not self.has_spares(len(levels) - len(self.loaded) + len(unguarded)) or (
            unguarded and not self.owner
        ):
            return False
        constraint = self.dag.or2(self.dag.and2(self.news(levels), self.guard(unguarded)), self.escape)
        before, self.size = self.size, self.size + self.dag.size([constraint])
        if self.dag.quantified(constraint) or before <= LARGE < self.size:
            return False
        if constraint != core.TRUE:
            self.engine.constrain(constraint)
        return True

    def has_spares(self, count: int) -> bool:
        """If not, the next session should have more."""
        if count > len(self.spares):
            self.spare_count *= 2
        return count <= len(self.spares)

    def drop(self, level: int) -> None:
        self.retired += self.switches[level - 1 :]
        del self.switches[level - 1 :], self.loaded[level:]

    def ask(self, stop: Stop) -> tuple[Reply, list[bool]]:
        """Under the last assumptions. Also whether each of them is among those that failed."""
        cubes = [[self.guards[goal]] if cube is None else cube for goal, cube in self.goals]
        assumed = list(dict.fromkeys(literal for cube in cubes for literal in cube))
        reply = self.engine.ask(self.switches + [switch ^ 1 for switch in self.retired] + assumed, stop)
        true = reply.true.union(assumed).difference(literal ^ 1 for literal in assumed)
        return reply._replace(true=true), [not reply.failed.isdisjoint(cube) for cube in cubes]
