"""The procedure `split` of qpro, after Egly and Lonsing's "Deduction concepts" lectures.

Each subproblem is a generator. It yields another to have it solved, or the steps it has spent, so the stack
is a list and the search can pause anywhere.
"""

from collections import Counter
from collections.abc import Generator, Iterable
from typing import Any, NamedTuple

from circuit.dag import Dag
from circuit.formula import AND, VAR, Block
from circuit.steps import Steps
from engines.split.cache import Cache
from engines.split.calculus import Calculus, Sequent
from engines.split.leaves import Leaves
from engines.split.scopes import Goal, scope_of
from engines.split.view import View

Task = Generator["int | Task", Any, Sequent]
ONLY_UNIVERSAL, ONLY_EXISTENTIAL = 1, 2  # values of `View.below`


class Rules(NamedTuple):
    miniscope: bool
    units: bool
    pure: bool
    backjump: bool
    sat: bool
    dynamic: bool
    cache: int
    lookahead: int


def run(task: Task) -> Steps[Sequent]:
    stack, result = [task], None
    while True:
        try:
            request, result = stack[-1].send(result), None
        except StopIteration as end:
            stack.pop()
            sequent: Sequent = end.value
            if not stack:
                return sequent
            result = sequent
        else:
            if isinstance(request, int):
                yield request
            else:
                stack.append(request)


class Search:
    def __init__(self, dag: Dag, root: int, rules: Rules, calculus: Calculus, counts: Counter[str]) -> None:
        self.dag, self.rules, self.calculus, self.counts = dag, rules, calculus, counts
        self.view, self.cache, self.leaves = View(dag, root, rules.lookahead), Cache(rules.cache), Leaves(dag)
        self.scopes: dict[int, tuple[list[Block], Goal]] = {}
        self.assigned: set[int] = set()  # literals of variables
        self.solved: dict[int, Sequent] = {}  # literals of nested quantifiers, with why they hold
        self.time = 0

    def scope(self, literal: int) -> Task:
        """Solves the matrix of a quantified formula to which no open variable matters."""
        if literal not in self.scopes:
            self.scopes[literal] = scope_of(self.dag, literal)
        blocks, goal = self.scopes[literal]
        outer = {
            variable: self.view.bind(variable, 1 + exists, level)
            for level, (exists, variables) in enumerate(blocks)
            for variable in variables
        }
        shadowed = {x for variable in outer for x in (variable, variable ^ 1) if x in self.assigned}
        facts = self.solved.items() if shadowed else ()
        stale = {fact: why for fact, why in facts if not shadowed.isdisjoint(why.assumptions)}
        times = {hidden: self.view.unassign(hidden) for hidden in (*shadowed, *stale)}
        self.assigned -= shadowed
        for fact in stale:
            del self.solved[fact]
        sequent: Sequent = yield self.solve(goal)
        self.assigned |= shadowed
        self.solved |= stale
        for hidden, time in times.items():
            self.view.assign(hidden, time)
        for variable, binding in outer.items():
            self.view.bind(variable, *binding)
        return sequent

    def solve(self, goal: Goal, use_pure: bool = True, batch: int = 1) -> Task:
        view = self.view
        value = view.evaluate(goal.conjuncts)
        yield 15 + view.size // 10
        if value is not None:
            return self.derive(goal, goal.player == value, view.explain_value(value))
        view.flatten()
        parts = view.survey(goal.player)
        if known := self.cache.lookup(goal, self.assigned, view.variables):
            self.counts["cache hits"] += 1
            return known
        task = self.next_rule(goal, parts, use_pure, batch)
        del parts  # or each level of the stack would hold its own list
        sequent: Sequent = yield task
        self.cache.store(goal, sequent)
        return sequent

    def next_rule(self, goal: Goal, parts: list[list[int]], use_pure: bool, batch: int) -> Task:
        view, rules, conjuncts = self.view, self.rules, self.view.conjuncts
        if rules.units and (units := [x for x in conjuncts if self.dag.kind(x) == VAR]):
            return self.units(goal, units)
        if rules.miniscope and len(parts) > 1:
            return self.parts(goal, parts)
        if len(conjuncts) == 1 and conjuncts[0] & 1 and self.dag.kind(conjuncts[0]) == AND:
            return self.disjunction(goal, conjuncts[0])
        if view.ready:
            return self.nested(goal, view.ready[-batch:])
        if rules.sat and view.below in (ONLY_UNIVERSAL, ONLY_EXISTENTIAL):
            return self.leaf(goal, view.below == ONLY_EXISTENTIAL)
        if rules.pure and use_pure and view.pure:
            return self.pure(goal, view.pure)
        return self.branch(goal, view.branch(goal.player, rules.dynamic))

    def under(self, literals: list[int], goal: Goal) -> Task:
        self.time += 1
        for literal in literals:
            self.view.assign(literal, self.time)
        self.assigned.update(literals)
        sequent: Sequent = yield self.solve(goal)
        self.assigned.difference_update(literals)
        for literal in literals:
            self.view.unassign(literal)
        self.time -= 1
        return sequent

    def branch(self, goal: Goal, literal: int) -> Task:
        self.counts["decisions"] += 1
        owner = self.view.is_existential(literal)
        first: Sequent = yield self.under([literal], goal)
        if first.winner == owner:
            return self.calculus.choose(goal, first, [literal])
        if self.rules.backjump and literal not in first.assumptions:
            self.counts["backjumps when true" if first.winner else "backjumps when false"] += 1
            return first
        second: Sequent = yield self.under([literal ^ 1], goal)
        if second.winner == owner or literal ^ 1 not in second.assumptions:
            return self.calculus.choose(goal, second, [literal ^ 1])
        return self.calculus.split(literal, first, second) if literal in first.assumptions else first

    def units(self, goal: Goal, units: list[int]) -> Task:
        """The player must make a literal among the conjuncts true; the opponent wins by making it false."""
        theirs = [x ^ 1 for x in units if self.view.is_existential(x) != goal.player]
        literals = theirs[:1] or list({x & ~1: x for x in units}.values())
        self.counts["units"] += len(literals)
        sequent: Sequent = yield self.under(literals, goal)
        if theirs or sequent.winner == goal.player:
            return self.calculus.choose(goal, sequent, literals)
        if used := [literal for literal in literals if literal in sequent.assumptions]:
            self.look_again(goal)
        for literal in used:
            leaves, gates = self.view.explain_conjuncts([literal], False)
            otherwise = self.derive(goal, sequent.winner, ([*leaves, literal ^ 1], gates))
            sequent = self.calculus.split(literal, sequent, otherwise)
        return sequent

    def pure(self, goal: Goal, literals: list[int]) -> Task:
        """The loser's pure literals only helped it, so the win does not assume them, unless by the cache."""
        self.counts["pure literals"] += len(literals)
        sequent: Sequent = yield self.under(literals, goal)
        used = [literal for literal in literals if literal in sequent.assumptions]
        if all(self.view.is_existential(literal) == sequent.winner for literal in used):
            return self.calculus.choose(goal, sequent, used)
        without: Sequent = yield self.solve(goal, use_pure=False)
        return without

    def parts(self, goal: Goal, parts: list[list[int]]) -> Task:
        """Miniscoping: the player wins parts that share none of its variables one by one."""
        self.counts["independent parts"] += len(parts)
        won = []
        for part in sorted(parts, key=len):
            sequent: Sequent = yield self.solve(self.cache.goal(goal.scope, goal.player, part))
            if sequent.winner != goal.player:
                self.look_again(goal)
                return self.derive(goal, sequent.winner, self.view.explain_conjuncts(part, False), [sequent])
            won.append(sequent)
        self.look_again(goal)
        return self.derive(goal, goal.player, self.view.explain_conjuncts([], True), won)

    def disjunction(self, goal: Goal, literal: int) -> Task:
        """A disjunction is the opponent's conjunction."""
        sequent: Sequent = yield self.solve(self.cache.goal(goal.scope, not goal.player, [literal ^ 1]))
        self.look_again(goal)
        reason = self.view.explain_conjuncts([literal], sequent.winner == goal.player)
        return self.derive(goal, sequent.winner, reason, [sequent])

    def nested(self, goal: Goal, quantifiers: list[int]) -> Task:
        """Solves inner formulas and goes on with their values: few at first, as one may settle the goal."""
        facts = []
        for quantifier in quantifiers:
            self.counts["nested formulas"] += 1
            inner = self.calculus.close(quantifier, (yield self.scope(quantifier)))
            facts.append(quantifier ^ (not inner.winner))
            self.solved[facts[-1]] = inner
            self.view.assign(facts[-1], self.time)
        sequent: Sequent = yield self.solve(goal, batch=2 * len(quantifiers))
        for fact in facts:
            del self.solved[fact]
            self.view.unassign(fact)
        return sequent

    def leaf(self, goal: Goal, mover: bool) -> Task:
        self.counts["SAT calls"] += 1
        wins, literals = yield from self.leaves.solve(goal, mover, self.view.assigned(), self.view.variables)
        if not wins:
            return self.derive(goal, not mover, (literals, []))
        return self.calculus.choose(goal, (yield self.under(literals, goal)), literals)

    def look_again(self, goal: Goal) -> None:
        self.view.evaluate(goal.conjuncts)
        self.view.flatten()

    def derive(
        self, goal: Goal, winner: bool, reason: tuple[list[int], list[int]], parts: Iterable[Sequent] = ()
    ) -> Sequent:
        leaves, gates = reason
        facts = [self.solved[leaf] for leaf in leaves if leaf in self.solved]
        literals = [leaf for leaf in leaves if leaf not in self.solved]
        return self.calculus.derive(goal, winner, literals, [*parts, *facts], gates)
