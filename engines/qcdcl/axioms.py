"""The generalized axioms (Lonsing, Egly and Seidl 2016): other ways to see who loses under an assignment.

The abstraction and trivial truth yield constraints that the matrix implies, so any assignment will do. The
other two judge a position of the game. They are shown only the assignment down to the first block that is not
complete, so that they stay sound when decisions do not follow the prefix.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence

from circuit.sat.solver import Sat
from engines.qcdcl.encoding import EXISTENTIAL, UNIVERSAL, Encoding
from engines.qcdcl.kernel import Search
from engines.settings import Oracle

SAT_CONFLICTS = 200
STEPS_PER_CONFLICT = 25
LOADING = 4  # steps of search for each literal of the clauses, before an axiom may read them all
ORACLE_STEPS = 20_000
LEAST_PATIENCE, MOST_PATIENCE = 20.0, 500.0


def each_clause(literals: Sequence[int]) -> Iterator[list[int]]:
    clause: list[int] = []
    for literal in literals:
        if literal:
            clause.append(literal)
        else:
            yield clause
            clause = []


class Axiom(ABC):
    """After each try it waits for `patience` times as many steps of search as the try cost."""

    name: str

    def __init__(self, encoding: Encoding, search: Search) -> None:
        self.encoding, self.search = encoding, search
        self.size = len(encoding.clauses[EXISTENTIAL])
        self.patience = LEAST_PATIENCE
        self.due: float = 0
        self.cost = 0  # of the last try

    @abstractmethod
    def attempt(self) -> bool:
        """If it succeeds, it hands the search a constraint that is false under the assignment."""

    def solve(self, sat: Sat, assumptions: list[int]) -> bool | None:
        answer = sat.solve(assumptions, SAT_CONFLICTS)
        self.cost += 20 + self.size // 20 + (SAT_CONFLICTS * STEPS_PER_CONFLICT if answer is None else 0)
        return answer


class Abstraction(Axiom):
    """A player loses whose clauses cannot be satisfied even with the other's help."""

    name = "abstraction"

    def __init__(self, encoding: Encoding, search: Search, player: int) -> None:
        super().__init__(encoding, search)
        self.player = player
        self.sat: Sat | None = None
        self.due = LOADING * self.size

    def attempt(self) -> bool:
        if self.sat is None:
            self.sat = Sat()
            for clause in each_clause(self.encoding.cnfs[self.player].clauses):
                self.sat.add(clause)
        if self.solve(self.sat, self.search.assignment()) is not False:
            return False
        self.search.lose(self.player, self.sat.core())
        return True


class TrivialTruth(Axiom):
    """The existential player wins if the clauses can be satisfied with no further universal literal."""

    name = "trivial-truth"

    def __init__(self, encoding: Encoding, search: Search) -> None:
        super().__init__(encoding, search)
        self.sat: Sat | None = None
        self.due = LOADING * self.size
        # A universal variable's negative literal gets a variable of its own, so that both can be false.
        universal = [n for n in encoding.number.values() if encoding.depth[n] % 2 == UNIVERSAL]
        self.renamed = {n: n for n in universal} | {-n: len(encoding.origin) + n for n in universal}

    def attempt(self) -> bool:
        if self.sat is None:
            self.sat = Sat()
            for clause in each_clause(self.encoding.clauses[EXISTENTIAL]):
                self.sat.add([self.renamed.get(literal, literal) for literal in clause])
        assigned = self.search.assignment()
        true = set(assigned)
        assumptions = [literal for literal in assigned if literal not in self.renamed]
        assumptions += [-number for literal, number in self.renamed.items() if literal not in true]
        self.cost += len(assumptions) // 8
        if not self.solve(self.sat, assumptions):
            return False
        free = (n for n in self.encoding.number.values() if n not in self.renamed and not {n, -n} & true)
        self.search.cover(assigned + [n if self.sat.value(n) else -n for n in free])
        self.cost += self.encoding.inputs // 2 + self.search.spent()
        return True


class Blocked(Axiom):
    """The existential player wins if blocked-clause elimination leaves no clause."""

    name = "blocked"

    def attempt(self) -> bool:
        blocked = self.search.cover_unblocked(200 + self.size // 2)
        self.cost += self.search.spent()
        return blocked


class BoundedOracle(Axiom):
    """Another engine judges the position, once the outermost move is made."""

    name = "oracle"

    def __init__(self, encoding: Encoding, search: Search, oracle: Oracle) -> None:
        super().__init__(encoding, search)
        self.oracle = oracle
        self.due = LOADING * self.size

    def attempt(self) -> bool:
        formula, frontier = self.encoding.formula, self.search.frontier()
        self.cost += 10
        if frontier == self.encoding.outermost:
            return False
        played = self.search.assignment(frontier)
        values = {self.encoding.origin[abs(number)]: int(number > 0) for number in played}
        engine = self.oracle(
            formula.with_root(formula.dag.substitute([formula.root], values)[0]), engine="selection"
        )
        value = engine.run(ORACLE_STEPS).value
        self.cost += 100 + self.size // 8 + engine.statistics["steps"]
        if value is not None:
            self.search.lose(UNIVERSAL if value else EXISTENTIAL, played)
        return value is not None


class Axioms:
    """Tries each axiom when it is due, more rarely after each failure, and drops one that keeps failing."""

    def __init__(
        self,
        names: list[str],
        encoding: Encoding,
        search: Search,
        oracle: Oracle | None,
        counts: Counter[str],
    ) -> None:
        self.active: list[Axiom] = []
        if "abstraction" in names:
            self.active += [Abstraction(encoding, search, player) for player in range(len(encoding.cnfs))]
        if "trivial-truth" in names and not encoding.is_dual:
            self.active.append(TrivialTruth(encoding, search))
        if "blocked" in names and not encoding.is_dual:
            self.active.append(Blocked(encoding, search))
        if "oracle" in names and oracle is not None:
            self.active.append(BoundedOracle(encoding, search, oracle))
        self.counts = counts
        self.clock = 0  # steps of search
        self.due = self.next_due()
        self.steps = 0  # of search and axioms, until the engine takes them
        self.pauses = 0

    def next_due(self) -> float:
        return min((axiom.due for axiom in self.active), default=float("inf"))

    def pass_time(self, steps: int) -> int:
        """Counts steps of search. Returns all steps that have not been taken."""
        self.clock += steps
        self.steps += steps
        return self.steps

    def take_steps(self) -> int:
        steps, self.steps = self.steps, 0
        return steps

    def decisions(self) -> int:
        """How many decisions the search may make before the next try: a varying few, or any number."""
        if self.clock < self.due:
            return -1
        self.pauses += 1
        return min(self.pauses & -self.pauses, 64) ** 2 - 1

    def apply(self) -> bool:
        """Whether an axiom has found a loser."""
        if self.clock < self.due:
            return False
        axiom = min(self.active, key=lambda axiom: axiom.due)
        axiom.cost = 0
        success = axiom.attempt()
        self.counts[f"{axiom.name} tries"] += 1
        self.counts[f"{axiom.name} successes"] += success
        self.steps += axiom.cost
        axiom.patience = max(axiom.patience / 2, LEAST_PATIENCE) if success else axiom.patience * 1.5
        axiom.due = self.clock + axiom.patience * axiom.cost
        if axiom.patience > MOST_PATIENCE:
            self.active.remove(axiom)
        self.due = self.next_due()
        return success
