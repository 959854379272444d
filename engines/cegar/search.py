"""Counterexample-guided refinement on the quantifier tree. Each scope has one incremental SAT solver.

A scope `∃ variables. goal` is asked whether it holds under the moves so far. It picks a move and values for
the quantifiers in its goal, and asks those that the move relies on. Each answer comes with a reason: a gate
over free variables under which the answer is the same. An answer that contradicts the move refines the scope:

- Selection excludes the reason, after Janota and Marques-Silva, Tentrup's QuAbS and Janota's CQESTO.
- Expansion adds a copy of the inner goal with the reply put in, after Janota, Klieber, Marques-Silva and
  Clarke's RAReQS. A reply may also be a guessed function, as in Janota's QFUN.

Refinements hold whatever the outer moves are, so every scope keeps them for good.
"""

from collections import Counter
from collections.abc import Generator
from functools import partial
from typing import NamedTuple

from circuit.formula import EXISTS, FALSE, Formula
from circuit.quantifiers.traversals import nearest_quantifiers
from circuit.steps import Steps
from circuit.strategy import decision_list
from engines.cegar.cofactor import Cofactors
from engines.cegar.improvement import Improvement
from engines.cegar.kernel import Abstraction, Assignment, Improver, Learner
from engines.cegar.phases import Phases
from engines.cegar.scopes import alternating_tree

Move = dict[int, int]  # variable -> FALSE or TRUE; in a guess, any function of free variables
Answer = tuple[bool, int]  # whether a scope holds, and the reason
ADVANCE = 50  # refinements' worth of copying that may be spent at the start
MOST_PATIENCE = 16
FEW_VARIABLES = 3


class Policy(NamedTuple):
    backend: str
    substitution: int  # gates that reasons may copy for each refinement
    expansion: int  # the same for copies of inner scopes
    learn_every: int = 0
    flips: int = 0  # of the local search on an innermost reply
    expanding: tuple[bool, ...] = (False, True)  # the players who copy inner scopes
    keep_rules: bool = False
    seed: int = 0  # unless 0, picks each scope's first move


class Scope:
    def __init__(self, abstraction: Abstraction, level: int, variables: list[int], goal: int) -> None:
        self.abstraction, self.level, self.variables, self.goal = abstraction, level, variables, goal
        self.player: bool | None = None
        self.required: set[int] = set()  # quantifier literals that are conjuncts of what is demanded
        self.known: set[int] = set()  # all quantifier literals in it
        self.copies: dict[int, list[int]] = {}  # what a quantifier literal implies, if that has quantifiers
        self.opened: dict[int, int] = {}  # existential quantifiers, as their bodies over new variables
        self.expanded = False
        self.last: dict[bool, int] = {}  # the latest reason for each answer
        self.rules: list[tuple[int, Move]] = []  # where this gate holds, that move wins
        self.learner: Learner | None = None
        self.replies = 0  # since the last guess
        self.patience = 1  # guesses that predict nothing only slow the SAT solver, so they become rarer
        self.size = 0
        self.cofactors: Cofactors | None = None  # of an innermost scope
        self.improvement: Improvement | None = None  # likewise

    @property
    def improves_replies(self) -> bool:
        return self.improvement is not None and self.improvement.pays


class Search:
    def __init__(self, formula: Formula, policy: Policy, statistics: Counter[str]) -> None:
        self.dag, self.policy, self.statistics = formula.dag, policy, statistics
        self.tree = alternating_tree(formula)
        self.assignment = Assignment(self.dag, self.tree.levels)
        self.scopes: dict[int, Scope] = {}
        self.excluded: list[int] = []  # gates over the outermost block under which its owner loses
        self.taught: list[int] = []  # more of these, from other engines, to exclude before the next move
        self.replies: list[Move] = []  # to the outermost moves, guesses included, if rules are kept
        self.phases = Phases()
        self.root = self.new_scope(0, self.tree.variables, self.tree.goal)
        self.root.player = self.tree.exists

    def solve(self, assumptions: list[int]) -> Steps[bool]:
        """Whether the outermost player wins. Runs `decide` for all scopes on an explicit stack."""
        self.exclude_taught()
        stack = [self.decide(self.root, [self.root.abstraction.load(a) for a in assumptions])]
        answer: Answer | None = None
        while True:
            try:
                request = stack[-1].send(answer)  # type: ignore[arg-type]
            except StopIteration as end:
                stack.pop()
                answer = end.value
                if not stack:
                    return bool(end.value[0])
                continue
            answer = None
            if isinstance(request, Scope):
                stack.append(self.decide(request, request.abstraction.assumptions()))
            else:
                yield request + self.assignment.spent()

    def decide(self, scope: Scope, assumptions: list[int]) -> Generator["int | Scope", Answer, Answer]:
        assignment, abstraction = self.assignment, scope.abstraction
        while (yield from self.next_move(scope, assumptions)):
            abstraction.play()
            if scope.improvement:
                scope.improvement.after_move(abstraction.sat, self.statistics)
            reasons: dict[int, int] = {}
            for literal in self.relied_on(scope):
                inner, wanted = self.scope(literal & ~1), not literal & 1
                if wanted in inner.last and assignment.holds(inner.last[wanted]):
                    reasons[literal] = inner.last[wanted]
                    continue
                holds, reason = yield inner
                inner.last[holds] = reason
                if holds == wanted:
                    reasons[literal] = reason
                elif scope.level and literal in scope.required and assignment.level(reason) < scope.level:
                    return False, reason
                else:
                    self.refine(scope, literal, inner, reason)
                    break
            else:
                return True, self.winning_reason(scope, reasons) if scope.level else FALSE
            if scope.level:
                assumptions = abstraction.assumptions()
            else:
                self.exclude_taught()
                self.statistics["rephasings"] += self.phases.after_refinement(abstraction.sat)
        if not scope.level:
            return False, FALSE
        core = scope.cofactors.core if scope.cofactors else None
        return False, abstraction.reason(abstraction.sat.core() if core is None else core)

    def next_move(self, scope: Scope, assumptions: list[int]) -> Steps[bool]:
        if scope.cofactors:
            return scope.cofactors.search(assumptions, self.policy.backend, self.statistics)
        return scope.abstraction.sat.search(assumptions)

    def scope(self, node: int) -> Scope:
        if node not in self.scopes:
            goal, *variables = self.dag.inputs(node)
            self.scopes[node] = self.new_scope(self.assignment.level(node), variables, goal)
            self.scopes[node].player = self.tree.players.get(node)
            self.statistics["scopes"] += 1
        return self.scopes[node]

    def new_scope(self, level: int, variables: list[int], goal: int) -> Scope:
        abstraction = Abstraction(self.assignment, level, variables, self.policy.backend)
        if seed := self.policy.seed:
            abstraction.prefer([v ^ (hash((seed, v)) >> 20 & 1) for v in variables])
        scope = Scope(abstraction, level, variables, goal)
        if level and not self.dag.quantified(goal):
            scope.cofactors = Cofactors(self.assignment, abstraction, goal, variables)
            if self.policy.flips:
                new_improver = partial(Improver, self.assignment, goal, variables, self.policy.seed)
                scope.improvement = Improvement(new_improver, self.policy.flips)
        self.demand(scope, goal)
        return scope

    def demand(self, scope: Scope, goal: int) -> None:
        """A quantifier that is new to the scope comes with what it needs even if all inside it went well."""
        scope.abstraction.demand(goal)
        if self.dag.quantified(goal):
            scope.required.update(c for c in self.dag.conjuncts(goal) if self.dag.kind(c) == EXISTS)
            for literal in nearest_quantifiers(self.dag, goal):
                if literal not in scope.known:
                    scope.known.add(literal)
                    relaxed = self.assignment.relaxed(literal, scope.level + 1)
                    scope.abstraction.demand(self.implied(scope, literal, relaxed))

    def implied(self, scope: Scope, literal: int, consequence: int) -> int:
        return consequence if literal in scope.required else self.dag.or2(literal ^ 1, consequence)

    def relied_on(self, scope: Scope) -> list[int]:
        """The shallow ones first: as copies, they approximate the deep ones."""
        if not self.dag.quantified(scope.goal):
            return []
        found = self.assignment.relied_on(scope.goal)
        if scope.copies:
            seen = set(found)
            for literal in found:
                for copy in scope.copies.get(literal, ()):
                    new = [q for q in self.assignment.relied_on(copy) if q not in seen]
                    seen.update(new)
                    found += new
        return sorted(found, key=self.assignment.level, reverse=True)

    def winning_reason(self, scope: Scope, reasons: dict[int, int]) -> int:
        """Putting the move in gives the strongest reason, but copies gates. Justifying it copies none."""
        assignment, counts = self.assignment, self.statistics
        reason = assignment.replaced(scope.goal, reasons)
        if assignment.level(reason) < scope.level:
            return reason
        credit = self.policy.substitution * (ADVANCE + counts["refinements"]) - counts["copied gates"]
        result, copied = assignment.substitute(reason, scope.level, credit)
        counts["copied gates"] += copied
        if result is None:
            counts["justifications"] += 1
            result = assignment.justify(reason, scope.level)
        if self.policy.keep_rules:
            scope.rules.append((result, assignment.move(scope.variables)))
        return result

    def refine(self, scope: Scope, literal: int, inner: Scope, reason: int) -> None:
        """After `inner`, which is the literal's scope, has answered against it."""
        self.statistics["refinements"] += 1
        deep = self.dag.quantified(inner.goal)
        if deep and self.policy.keep_rules and not scope.level:
            self.replies.append(self.assignment.move(inner.variables))
        if not literal & 1:
            if self.may_expand(scope, inner) and literal not in scope.opened:
                self.add_copy(scope, literal, inner, literal)
        elif deep and self.may_expand(scope, inner):
            [copy] = self.dag.substitute([inner.goal], self.assignment.move(inner.variables))
            self.add_copy(scope, literal, inner, copy ^ 1)
        if not scope.level and literal in scope.required:
            self.exclude(reason)
        else:
            scope.abstraction.demand(self.implied(scope, literal, reason ^ 1))
        if inner.improves_replies:
            return  # these replies follow no function of the outer moves
        if literal & 1 and self.policy.learn_every and (not deep or self.may_expand(scope, inner)):
            self.guess(scope, literal, inner)

    def exclude(self, reason: int) -> None:
        """Rules out the outermost moves under which this gate, which is in NNF, holds."""
        self.excluded.append(reason)
        self.root.abstraction.demand(reason ^ 1)

    def exclude_taught(self) -> None:
        while self.taught:
            if self.assignment.level(lemma := self.taught.pop()) <= 0:
                self.statistics["lemmas taken"] += 1
                self.root.abstraction.demand(lemma ^ 1)

    def may_expand(self, scope: Scope, inner: Scope) -> bool:
        counts, policy = self.statistics, self.policy
        if not policy.expansion or (scope.player is not None and scope.player not in policy.expanding):
            return False
        if scope.level and len(scope.variables) <= FEW_VARIABLES < len(inner.variables):
            return False  # a scope with so few moves tries them all sooner
        inner.size = inner.size or self.dag.size([inner.goal])
        return counts["expanded edges"] + inner.size <= policy.expansion * counts["refinements"]

    def guess(self, scope: Scope, literal: int, inner: Scope) -> None:
        """Now and then, expands by functions that would have given the recent replies."""
        inner.learner = inner.learner or Learner(self.assignment, inner.goal, inner.variables)
        inner.learner.record()
        inner.replies += 1
        if inner.replies >= self.policy.learn_every * inner.patience:
            self.statistics["guesses"] += 1
            functions = inner.learner.guess()
            inner.replies = 0
            inner.patience = 1 if inner.learner.confirmed else min(2 * inner.patience, MOST_PATIENCE)
            [copy] = self.dag.substitute([inner.goal], functions)
            if self.dag.quantified(inner.goal):
                self.add_copy(scope, literal, inner, copy ^ 1)
                if self.policy.keep_rules and not scope.level:
                    self.replies.append(functions)
                return
            scope.abstraction.demand(self.implied(scope, literal, copy ^ 1))
            if self.policy.keep_rules:
                inner.rules.append((copy, functions))

    def add_copy(self, scope: Scope, literal: int, inner: Scope, copy: int) -> None:
        """The literal implies the copy, whose nearest existential quantifiers become part of the scope."""
        self.statistics["expansions"] += 1
        self.statistics["expanded edges"] += inner.size
        scope.expanded = True
        quantifiers = nearest_quantifiers(self.dag, copy)
        for node in quantifiers:
            if not node & 1 and node not in scope.opened:
                body, *variables = self.dag.inputs(node)
                [scope.opened[node]] = self.dag.substitute(
                    [body], self.assignment.copies(variables, scope.level)
                )
        copy = self.assignment.replaced(copy, {q: scope.opened.get(q, q) for q in quantifiers})
        if self.dag.quantified(copy):
            scope.copies.setdefault(literal, []).append(copy)
        self.demand(scope, self.implied(scope, literal, copy))

    def has_strategy(self, winner: bool) -> bool:
        """A loss that rests on copies of inner scopes leaves the winner's rules incomplete."""
        scopes = (self.root, *self.scopes.values())
        return not any(scope.expanded and scope.player == (not winner) for scope in scopes)

    def plays(self, winner: bool) -> Move:
        """Each scope plays its first rule that holds. Only for a tree whose quantifiers have one polarity."""
        plays = self.assignment.move(self.root.variables) if self.root.player == winner else {}
        for scope in self.scopes.values():
            if scope.player == winner and self.policy.keep_rules:
                plays |= decision_list(self.dag, scope.variables, scope.rules)
        if self.policy.keep_rules:
            owned = (
                v
                for node, player in self.tree.players.items()
                if player == winner
                for v in self.dag.inputs(node)[1:]
            )
            plays = self.dag.compose(dict.fromkeys(owned, FALSE) | plays)
        return plays
