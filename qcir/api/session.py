"""One engine's life under a `Solver`, after Lonsing and Egly's "Incremental QBF Solving" (2014).

A pushed level's constraints are guarded by a switch in the outermost block, which is assumed true until the
level is popped and false from then on. What was learnt from them mentions the switch, and so stays sound.
An engine's prefix cannot grow, so it gets spare variables for switches and new names. The session ends when
they run out, or when a constraint holds a quantifier.
"""

from circuit import formula as core
from circuit.dag import Dag
from circuit.formula import Block, merged
from circuit.prenex import prenex
from engines.enumeration import ask, incremental_engine
from engines.settings import Settings
from qcir.api.formula import Formula
from qcir.api.solving import Result
from qcir.api.store import LOCK

NamedPrefix = list[tuple[bool, list[str]]]


class Session:
    def __init__(
        self, engine: str, settings: Settings, prefix: NamedPrefix, levels: list[list[Formula]], spares: int
    ) -> None:
        self.dag = dag = Dag()
        self.variables = {name: dag.variable(name) for _, names in prefix for name in names}
        self.owner = not prefix or prefix[0][0]
        self.spare_count = spares
        self.spares = [dag.variable() for _ in range(spares + len(levels))]
        self.switches: list[int] = []  # of each pushed level
        self.retired: list[int] = []
        self.loaded = [0]  # how many of each level's constraints the engine has
        blocks = [Block(exists, [self.variables[name] for name in names]) for exists, names in prefix]
        blocks = merged([Block(self.owner, self.spares), *blocks])
        formula = prenex(core.Formula(dag, blocks, self.news(levels)), settings.prenex).formula
        self.engine = incremental_engine(engine, formula, settings)

    def news(self, levels: list[list[Formula]]) -> int:
        """The constraints that the engine does not have yet, under their switches."""
        while len(self.loaded) < len(levels):
            self.switches.append(self.spares.pop())
            self.loaded.append(0)
        parts = []
        for level, switch, loaded in zip(levels, [core.TRUE, *self.switches], self.loaded, strict=True):
            parts += [self.dag.or2(switch ^ 1, self.copied(constraint)) for constraint in level[loaded:]]
        self.loaded = [len(level) for level in levels]
        return self.dag.and_(parts)

    def copied(self, constraint: Formula) -> int:
        source, literal = constraint._store.dag, constraint._literal
        with LOCK:
            known = {v: self.variables[source.names[v]] for v in source.support([literal])
                     if source.names[v] in self.variables}  # fmt: skip
            return self.dag.adopt(source, [literal], known)[0]

    def catch_up(self, prefix: NamedPrefix, levels: list[list[Formula]]) -> bool:
        """Gives the engine what has been added. After False, this session is of no more use."""
        names = [name for _, block in prefix[:1] for name in block if name not in self.variables]
        if len(names) + len(levels) - len(self.loaded) > len(self.spares):
            self.spares = []
            return False
        if names and not self.owner:
            return False
        self.variables |= {name: self.spares.pop() for name in names}
        constraint = self.news(levels)
        if self.dag.quantified(constraint):
            return False
        if constraint != core.TRUE:
            self.engine.constrain(constraint)
        return True

    def drop(self, level: int) -> None:
        self.retired += self.switches[level - 1 :]
        del self.switches[level - 1 :], self.loaded[level:]

    def solve(self, outermost: list[str], assumed: dict[str, bool], deadline: float | None) -> Result:
        literals = {name: self.variables[name] ^ (not value) for name, value in assumed.items()}
        settled = self.switches + [switch ^ 1 for switch in self.retired]
        try:
            verdict = ask(self.engine, settled + list(literals.values()), deadline)
        except TimeoutError:
            return Result(statistics=dict(self.engine.statistics))
        witness = failed = None
        if verdict.value != self.owner:
            blamed = set(self.engine.failed)
            failed = {name: value for name, value in assumed.items() if literals[name] in blamed}
        elif outermost:
            witness = {
                name: verdict.plays.get(self.variables[name]) == core.TRUE for name in outermost
            } | assumed
        return Result(verdict.value, witness, None, failed, dict(self.engine.statistics))
