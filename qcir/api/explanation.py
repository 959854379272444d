"""Why labelled constraints are false together, and why a move that should win does not."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial
from time import monotonic
from typing import Any, TypeAlias, Unpack

from circuit.errors import Unsupported
from circuit.formula import AND
from engines.outcome import Progress
from qcir.api.choices import EngineChoices, deadline_after
from qcir.api.result import Result
from qcir.api.solving import solve
from qcir.api.transformations import prenex
from qcir.formats.naming import words_among
from qcir.problems.cores import shrinking
from qcir.running import Stopped
from qcir.terms.assignment import Assignment
from qcir.terms.connectives import all_of
from qcir.terms.formula import (
    Formula,
    Operand,
    Variables,
    as_formula,
    exists,
    flattened,
    forall,
    largest_store,
    mentioned,
    name_of,
    variables,
)
from qcir.terms.outermost import NamedPrefix, named_prefix
from qcir.terms.store import LOCK
from qcir.terms.values import Values, by_name, spelt_out
from qcir.terms.vectors import BitVector

Constraints: TypeAlias = Mapping[Any, Operand] | Iterable[Operand] | Formula
Prefix: TypeAlias = Iterable[tuple[str, Variables]]
KINDS: dict[object, bool] = {"exists": True, "forall": False, exists: True, forall: False}
PICKLE_VERSION = 1


@dataclass(frozen=True, repr=False)
class Explanation:
    """What `explain` gives. It prints as sentences.

    >>> from qcir import variables
    >>> x, y = variables("x y")
    >>> explain({"both": x & y, "one": x ^ y, "some": x | y})
    false together: both, one
    """

    value: bool | None = None  # of all the constraints, under the move; None if that was not found
    core: list[Any] | None = None  # labels that are false together, under the move
    minimal: bool = False  # whether none of them can be left out
    wins: bool | None = None  # whether the given move does
    reply: Assignment | None = None  # the opponent's values, also for a violated constraint's own quantifier
    violated: list[Any] = field(default_factory=list)  # the labels that are false after the play
    play: Assignment | None = None  # the whole play; or with no move given, a winning first move
    counterexamples: dict[Any, Assignment] = field(default_factory=dict)  # for violated labels with a forall
    stopped: str | None = None  # as in a `Result`

    def lines(self, spell: Callable[[Assignment], str] = repr) -> Iterator[str]:
        """What it prints, with moves as `spell` writes them.

        >>> list(explain({"never": False}).lines())
        ['false together: never']
        """
        if self.wins is not None:
            yield f"the move {'wins' if self.wins else 'loses'}"
        if self.reply:
            yield f"reply: {spell(self.reply)}"
        if self.wins is not None and self.play:
            yield f"play: {spell(self.play)}"
        for label in self.violated:
            own = self.counterexamples.get(label)
            yield f"violated: {label}" + (f", at {spell(own)}" if own else "")
        if self.core is not None:
            doubt = " (perhaps not minimal)" * (not self.minimal)
            yield f"false together{doubt}: {', '.join(map(str, self.core))}"
        elif self.value and self.wins is None:
            yield "true together" + (f", by the move {spell(self.play)}" if self.play else "")
        if self.stopped:
            yield f"stopped: {self.stopped}"

    def __repr__(self) -> str:
        return "\n".join(self.lines())

    def __reduce__(self) -> tuple[Any, ...]:
        return restored, (PICKLE_VERSION, {each.name: getattr(self, each.name) for each in fields(self)})


def restored(version: int, state: dict[str, Any]) -> Explanation:
    if version > PICKLE_VERSION:
        raise Unsupported("this explanation was stored by a later release of qcir")
    return Explanation(**state)


def explain(
    constraints: Constraints,
    prefix: Prefix = (),
    move: Values | None = None,
    *,
    engine: str = "auto",
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int | None = None,
    verify: bool = False,
    progress: Progress | None = None,
    **choices: Unpack[EngineChoices],
) -> Explanation:
    """If the constraints are false together, a minimal set of their labels that is false too.

    They stand under the prefix, and may hold quantifiers. A list is labelled by position. A formula is split
    into the conjuncts under its prefix, which are their own labels.

    >>> from qcir import BitVector
    >>> a, b = BitVector.named("a", 5), BitVector.named("b", 5)
    >>> explain({"small": a < 9, "covers": forall(b, (b > 20) | (b <= a)), "odd": a[0]}).core
    ['small', 'covers']

    With the `move` that was expected to win, it also plays the game out. Where the move leaves a choice,
    the existential player satisfies as many constraints as go together, the earlier ones first.

    >>> found = explain({"odd": a[0], "fits": a + b != 7}, [("exists", a), ("forall", b)], {a: 3})
    >>> found.wins, found.reply[b], found.violated
    (False, 4, ['fits'])

    `timeout` is for all the solving together. Past it, what was found so far is returned.
    """
    solver = partial(solve, engine=engine, memory=memory, jobs=jobs, verify=verify, **choices)
    found = Explanation()
    try:
        for step in explanations(constraints, prefix, move, solver, deadline_after(timeout), progress):
            found = step
    except Stopped as stop:
        return replace(found, stopped=str(stop))
    return found


def explanations(
    constraints: Constraints,
    prefix: Prefix,
    move: Values | None,
    solver: Callable[..., Result],
    deadline: float | None,
    progress: Progress | None,
) -> Iterator[Explanation]:
    """Ever fuller ones. Raises `Stopped` at a limit."""
    labels, parts, blocks = labelled(constraints, prefix)
    whole = Game(parts, blocks, solver, deadline)
    given = {} if move is None else whole.values(move)
    game = whole.after(given)
    result = game.decide(game.parts)
    found = Explanation(result.value, play=game.first_move(result) if result.value and move is None else None)
    if move is not None:
        mover = next((kind for kind, names in blocks if not given.keys().isdisjoint(names)), True)
        yield (found := replace(found, wins=result.value == mover))
        if not (mover and result.value):
            yield (found := played(found, whole, given, mover, labels))
    if not result.value:
        for core in shrinking(
            list(range(len(parts))), lambda kept: not game.decide(game.parts[i] for i in kept)
        ):
            if progress:
                progress(f"{len(core)} of {len(parts)} constraints are false together")
            yield (found := replace(found, core=[labels[index] for index in core]))
    yield replace(found, minimal=not result.value)


def played(
    found: Explanation, whole: Game, given: dict[str, bool], mover: bool, labels: list[Any]
) -> Explanation:
    game, play = whole.after(given), dict(given)
    while game.blocks:
        play |= (values := game.best_move())
        game = game.after(values)
    reply = {name: play[name] for kind, names in whole.blocks if kind != mover for name in names}
    violated, counterexamples = [], {}
    for label, part in zip(labels, game.parts, strict=True):
        if not (result := game.refute(part)):
            violated.append(label)
            if result.witness:
                counterexamples[label] = Assignment(result.witness, whole.known)
                reply |= result.witness if mover and reply.keys().isdisjoint(result.witness) else {}
    ordered = Assignment({name: play[name] for _, names in whole.blocks for name in names}, whole.known)
    reply_move = Assignment(reply, whole.known) if reply and not found.wins else None
    return replace(found, reply=reply_move, violated=violated, play=ordered, counterexamples=counterexamples)


class Game:
    """Constraints under a prefix that binds all their free variables."""

    def __init__(
        self, parts: list[Formula], blocks: NamedPrefix, solver: Callable[..., Result], deadline: float | None
    ) -> None:
        self.parts, self.solver, self.deadline = parts, solver, deadline
        self.blocks: NamedPrefix = []
        for kind, names in blocks:
            if names and self.blocks and self.blocks[-1][0] == kind:
                self.blocks[-1][1].extend(names)
            elif names:
                self.blocks.append((kind, list(names)))
        self.names = {name for _, names in blocks for name in names}
        self.known = frozenset(self.names | mentioned(all_of(parts)))

    def values(self, move: Values) -> dict[str, bool]:
        """By name. A variable that the constraints have lost by folding is left out."""
        words = words_among(self.names) if isinstance(move, Mapping) else {}
        if any(isinstance(key, str) and key in words for key in move):
            move = {word_of(words[k]) if isinstance(k, str) and k in words else k: v for k, v in move.items()}
        values = by_name(move)
        for name in self.known.intersection(values) - self.names:
            raise ValueError(
                f"{name!r} is bound inside a constraint: a move is for the prefix and free variables"
            )
        for name in set(spelt_out(move)) - self.names if not isinstance(move, Assignment) else ():
            raise ValueError(f"the constraints have no variable {name!r}")
        return {name: value for name, value in values.items() if name in self.names}

    def after(self, values: Mapping[str, bool]) -> Game:
        def substituted(part: Formula) -> Formula:
            own = {v.name: values[v.name] for v in part.free_variables if v.name in values}
            return part._substituted(own, keep_words=True) if own else part

        blocks = [(kind, [name for name in names if name not in values]) for kind, names in self.blocks]
        return (
            Game(list(map(substituted, self.parts)), blocks, self.solver, self.deadline) if values else self
        )

    def solved(self, formula: Formula) -> Result:
        left = None if self.deadline is None else max(0.0, self.deadline - monotonic())
        result = self.solver(formula, timeout=left)
        if result.value is None:
            raise Stopped(result.stopped)
        return result

    def decide(self, parts: Iterable[Formula]) -> Result:
        formula = all_of(parts)
        for kind, names in reversed(self.blocks):
            formula = (exists if kind else forall)(variables(names), formula)
        return self.solved(formula)

    def first_move(self, result: Result) -> Assignment | None:
        """That of the first block, if its owner wins."""
        if not self.blocks or self.blocks[0][0] != result.value:
            return None
        return Assignment(
            {name: bool(result.witness and result.witness.get(name)) for name in self.blocks[0][1]},
            self.known,
        )

    def best_move(self) -> Mapping[str, bool]:
        """A winning move. Without one, the existential player takes one that wins a maximal set of parts."""
        is_existential, names = self.blocks[0]
        best: Mapping[str, bool] = dict.fromkeys(names, False)
        kept, pending = list[Formula](), [self.parts]
        while pending:
            tried = pending.pop()
            if move := self.first_move(self.decide(kept + tried)):
                best, kept = move, kept + tried
            elif is_existential and len(tried) > 1:
                pending += [tried[len(tried) // 2 :], tried[: len(tried) // 2]]
        return best

    def refute(self, closed: Formula) -> Result:
        """If it is false, the witness is the universal player's move at its top."""
        if closed._literal < 2 and not closed.prefix:
            return Result(bool(closed._literal))
        result = self.solved(closed)
        return result if result or closed.prefix else self.solved(prenex(closed))


def word_of(bits: Mapping[int, str]) -> BitVector:
    return BitVector(variables([bits[i]])[0] if i in bits else False for i in range(max(bits) + 1))


def labelled(constraints: Constraints, prefix: Prefix) -> tuple[list[Any], list[Formula], NamedPrefix]:
    """The labels, their formulas in one store, and the prefix with the free variables."""
    blocks: NamedPrefix = []
    for block in prefix:
        if not (
            isinstance(block, Sequence)
            and len(block) == 2
            and isinstance(block[0], Hashable)
            and block[0] in KINDS
        ):
            raise TypeError('a prefix is a list such as [("exists", a), ("forall", [b, c])]')
        blocks.append((KINDS[block[0]], list(dict.fromkeys(map(name_of, flattened(block[1]))))))
    labels: list[Any]
    if isinstance(constraints, Formula):
        blocks += named_prefix(constraints)
        labels = parts = conjuncts(constraints.matrix)
    elif isinstance(constraints, Mapping):
        labels, parts = list(constraints), list(map(as_formula, constraints.values()))
    else:
        parts = list(map(as_formula, constraints))
        labels = list(range(len(parts)))
    bound = [name for _, names in blocks for name in names]
    if len(set(bound)) < len(bound):
        raise ValueError(f"the prefix binds {max(bound, key=bound.count)!r} twice")
    with LOCK:
        store = largest_store(parts)
        parts = [part._moved(store) for part in parts]
    free = dict.fromkeys(v.name for part in parts for v in part.free_variables)
    for name in bound:
        free.pop(name, None)
    return labels, parts, [(True, list(free)), *blocks]


def conjuncts(matrix: Formula) -> list[Formula]:
    """What was written as one comparison or cardinality constraint stays one."""
    store, found, pending = matrix._store, dict[int, bool](), [matrix._literal]
    with LOCK:
        while pending:
            if (literal := pending.pop()) not in found:
                is_noted = literal in store.operations.by_node or literal in store.operations.phrases
                found[literal] = bool(store.dag.kind(literal) != AND or literal & 1 or is_noted)
                pending += [] if found[literal] else store.dag.inputs(literal)
    return [Formula(store, literal) for literal in sorted(found) if found[literal]]
