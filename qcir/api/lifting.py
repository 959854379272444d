"""From a formula back to the terms on words that it was built of, so that solving can reason about those.

A word's bits are cut into runs, each of which is part of a constant, a variable or an operation's result.
Variables named a_0, a_1, ... or a[0], a[1], ... are one word as far as the same quantifiers bind them.
Any other gate is a term of one bit.
"""

import re
from collections import defaultdict
from collections.abc import Mapping
from itertools import groupby, pairwise
from typing import NamedTuple

from circuit import formula as core
from circuit.formula import AND, EXISTS, TRUE, VAR, XOR
from circuit.verdict import Verdict
from circuit.words import semantics as ops
from circuit.words.problem import WordProblem
from circuit.words.terms import Terms
from engines.outcome import Outcome
from qcir.job import Answer
from qcir.terms.formula import Formula
from qcir.terms.operations import SUB, Bits, Operation, Operations, Run, unextended
from qcir.terms.outermost import closed_prefix
from qcir.terms.store import LOCK

BIT = re.compile(r"(.*)(?:_([0-9]{1,9})|\[([0-9]{1,9})\])", re.DOTALL)
SHIFTS = (ops.SHL, ops.LSHR, ops.ASHR)


class Lifted(NamedTuple):
    """The problem has a solution exactly if the outermost block's owner wins."""

    problem: WordProblem
    owner: bool
    places: Mapping[str, tuple[int, int] | None]  # of that block's variables: a word, and a bit of it

    def answer(self, outcome: Outcome) -> Answer:
        """From the outcome for the problem."""
        value, _, values = outcome.verdict
        if not value:
            return Answer(outcome._replace(verdict=Verdict(None if value is None else not self.owner)))
        move = {name: bool(at and values.get(at[0], 0) >> at[1] & 1) for name, at in self.places.items()}
        return Answer(outcome._replace(verdict=Verdict(self.owner)), move)


def lifted(formula: Formula) -> Lifted | None:
    """None unless words make up most of it: one gate as a term costs far more than as a gate."""
    with LOCK:
        store = formula._store
        if not store.operations.by_node:
            return None
        prefix = [
            core.Block(kind, list(map(store.variable, names))) for kind, names in closed_prefix(formula)
        ]
        lifting = Lifting(core.Formula(store.dag, prefix, formula._split().root), store.operations)
        return lifting.result() if lifting.collect() else None


class Lifting:
    def __init__(self, formula: core.Formula, operations: Operations) -> None:
        self.formula, self.dag, self.operations = formula, formula.dag, operations
        self.terms = Terms()
        self.sources: dict[int, Operation | int] = {}  # by `key`
        self.runs: dict[Bits, list[Run]] = {}
        self.in_words: set[int] = set()  # the variables that stand beside another in some word
        self.made: dict[int, int] = {}  # the terms of the sources
        self.places: dict[int, tuple[int, int]] = {}  # for each variable, a word and a bit of it

    # Finding what the root is made of

    def collect(self) -> bool:
        dag, pending = self.dag, list[Bits]([(self.formula.root,)])
        allowed = sum(dag.census([self.formula.root])[AND : EXISTS + 1]) // 2
        while pending and allowed >= 0:
            if (word := pending.pop()) in self.runs:
                continue
            self.runs[word] = list(self.operations.runs(unextended(word)))
            for pair in pairwise(word):
                if pair[0] != pair[1] and dag.kind(pair[0]) == dag.kind(pair[1]) == VAR:
                    self.in_words.update(bit & ~1 for bit in pair)
            for source, *_ in self.runs[word]:
                if key(source) not in self.sources:
                    self.sources[key(source)] = source
                    pending += self.operands(source)
                    allowed -= isinstance(source, int) and dag.kind(source) > VAR
        return allowed >= 0 and bool(self.in_words)

    def operands(self, source: Operation | int) -> list[Bits]:
        if isinstance(source, Operation):
            return list(source.operands)
        inputs = self.dag.inputs(source)
        return [(each,) for each in (inputs[:1] if self.dag.kind(source) == EXISTS else inputs)]

    # Building the terms

    def result(self) -> Lifted:
        terms, (_, prefix, root) = self.terms, self.formula
        self.group_variables()
        for source in sorted(self.sources.values(), key=rank):
            if isinstance(source, Operation):
                self.made[key(source)] = self.operation(source)
            elif self.dag.kind(source) > VAR:
                self.made[key(source)] = self.gate(source)
        body = self.word((root,))
        for exists, variables in reversed(prefix[1:]):
            body = terms.quantify(exists, self.words_of(variables), body)
        owner, outermost = prefix[0] if prefix else (True, [])
        places = {self.dag.names[v]: self.places.get(v) for v in outermost}
        return Lifted(
            WordProblem(terms, self.free_in(body), body if owner else terms.not_(body)), owner, places
        )

    def group_variables(self) -> None:
        dag, nodes = self.dag, [source for source in self.sources.values() if isinstance(source, int)]
        binders = [dag.inputs(node)[1:] for node in nodes if dag.kind(node) == EXISTS]
        bound_by = defaultdict(list)
        for number, variables in enumerate(binders + [block.variables for block in self.formula.prefix]):
            for variable in variables:
                bound_by[variable].append(number)
        groups = defaultdict(list)
        for variable in (node for node in nodes if dag.kind(node) == VAR):
            bit = BIT.fullmatch(dag.names[variable]) if variable in self.in_words else None
            stem, index = (bit[1], int(bit[2] or bit[3])) if bit else (dag.names[variable], 0)
            groups[stem, bool(bit), tuple(bound_by[variable])].append((index, variable))
        for (stem, _, _), members in groups.items():
            word = self.terms.variable(stem, len(members))
            self.places |= {variable: (word, place) for place, (_, variable) in enumerate(sorted(members))}

    def words_of(self, variables: list[int]) -> list[int]:
        return [self.places[variable][0] for variable in variables if variable in self.places]

    def free_in(self, root: int) -> tuple[int, ...]:
        """An operation may have operands that its gates have lost, and that no quantifier binds."""
        variables = self.terms.support([root])
        free = {variable: 1 << index for index, variable in enumerate(variables)}  # sets, as bits
        for term in self.terms.cone([root], free):
            op, _, operands, _ = self.terms.nodes[term]
            free[term] = free[operands[0]] if operands else 0
            for operand in operands[1:]:
                free[term] = free[term] & ~free[operand] if op == ops.EXISTS else free[term] | free[operand]
        return tuple(variable for variable in variables if free[root] & free[variable])

    def gate(self, node: int) -> int:
        kind, operands = self.dag.kind(node), list(map(self.word, self.operands(node)))
        if kind == EXISTS:
            return self.terms.quantify(True, self.words_of(self.dag.inputs(node)[1:]), operands[0])
        return self.terms.apply(ops.AND if kind == AND else ops.XOR if kind == XOR else ops.ITE, *operands)

    def operation(self, operation: Operation) -> int:
        terms, op, operands = self.terms, operation.op, list(map(self.word, operation.operands))
        if op == SUB:
            return terms.subtract(*operands)
        if op in SHIFTS:
            width = max(map(terms.width, operands))
            operands = [terms.resized(operands[0], width, op == ops.ASHR), terms.resized(operands[1], width)]
        return terms.resized(terms.apply(op, *operands), len(operation.result))

    def word(self, word: Bits) -> int:
        """Neighbouring bits of a variable become one part of it, and neighbouring constants one constant."""
        terms, slices = self.terms, list[tuple[int, int, int, bool]]()
        for source, low, length, negated in self.runs[word]:
            term, low = self.places.get(key(source)) or (self.made.get(key(source), 0), low)
            if slices and (last := slices[-1])[0] == term and last[2:] == (low + length, negated):
                slices[-1] = term, last[1], low, negated
            else:
                slices.append((term, low + length - 1, low, negated))
        parts = []
        for term, high, low, negated in slices:
            part = terms.extract(term, high, low)
            parts.append(terms.not_(part) if negated else part)
        joined: list[int] = []
        for is_constant, group in groupby(parts, lambda part: part <= TRUE):
            neighbours = list(group)
            joined += [terms.apply(ops.CONCAT, *neighbours)] if is_constant else neighbours
        return terms.resized(terms.apply(ops.CONCAT, *joined), len(word), signed=True)


def key(source: Operation | int) -> int:
    return source if isinstance(source, int) else -id(source)


def rank(source: Operation | int) -> int:
    """Whatever a source is made of has a lower one."""
    return source if isinstance(source, int) else source.newest_input
