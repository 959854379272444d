"""Symmetry breaking for both players, after Kauers and Seidl, "Symmetries of quantified Boolean formulas".

A symmetry permutes literals within their blocks and leaves the matrix as it is. If it fixes all blocks before
some block, it maps each move there to one that is just as good. So that block's owner may be held to moves
that are no larger than their images, in one lexicographic order: the least of each orbit remains. A player
who breaks that rule loses. Every position that is reached within the rules keeps its value, so a winning move
is one of the input. So is a strategy, if the loser had no rule. Otherwise it need not answer the moves that
were ruled out, and rests on a claim.
"""

from collections import Counter
from itertools import dropwhile
from typing import NamedTuple

from circuit.claims import Claim, Symmetries, claims_of, resting_on
from circuit.dag import Dag
from circuit.formula import FALSE, TRUE, Formula
from circuit.sat.solver import CircuitSat
from circuit.steps import Steps, within
from circuit.transform.symmetry.generators import choose
from circuit.transform.symmetry.kernel import Graph
from circuit.transform.symmetry.permutations import Permutation, from_generators
from circuit.verdict import UNKNOWN, Reduction, Verdict, Want

# These four are multiplied by the effort.
BUDGET = 1_000_000  # steps, after which the rules found so far are taken
LARGEST_FORMULA = 2_000_000  # edges
LARGEST_GRAPH = 200_000  # edges
SECONDS = 0.25  # for one call of BLISS, which usually takes a tenth of that

MOST_ROUNDS = 20  # of colour refinement
LONGEST_COMPARISON = 60  # pairs of literals
LEAST_ROOM = 10_000  # pairs in all; a large formula has room for one per four edges
GLANCE = 1000  # conflicts


class Rules(NamedTuple):
    """Of one block."""

    exists: bool
    order: list[int]
    permutations: list[Permutation]
    clauses: list[int]


class Broken(NamedTuple):
    """The way back for a strategy."""

    before: Formula
    after: Formula
    steps: dict[bool, list[Symmetries]]  # by the player whom they restrict
    claims: bool  # whether the strategy may rest on them

    def __call__(self, verdict: Verdict) -> Verdict:
        steps = self.steps[not verdict.value]
        if not steps or wins_at_a_glance(self.before, verdict):
            return verdict
        claim = Claim(self.before, steps, self.after, verdict)
        return resting_on(claim, verdict.value) if self.claims else UNKNOWN


def wins_at_a_glance(formula: Formula, verdict: Verdict) -> bool:
    """Whether the strategy answers the moves that were ruled out too, and that is quick to check."""
    if verdict.value is None or claims_of(verdict):
        return False
    dag, plays = formula.dag, {v: verdict.plays.get(v, FALSE) for v in formula.variables(verdict.value)}
    if dag.size(plays.values()) > LEAST_ROOM:
        return False
    sat = CircuitSat(dag, "minisat")
    sat.require(dag.substitute([formula.root], plays)[0] ^ verdict.value)
    return sat.solve([], GLANCE) is False


def break_symmetries(
    formula: Formula,
    want: Want,
    statistics: Counter[str] | None = None,
    *,
    effort: float = 1,
    inner: bool = True,
    claims: bool = False,
) -> Steps[Reduction]:
    """The very same formula if nothing was found. Without `inner`, only the outermost block is restricted.

    Without `claims`, the verdict comes back unknown where its strategy would need one.
    """
    dag, counts = formula.dag, Counter[str]() if statistics is None else statistics
    if formula.root <= TRUE or dag.size([formula.root]) > effort * LARGEST_FORMULA:
        return Reduction(formula)
    assert formula.is_prenex
    before = formula.with_root(formula.root) if want == Want.STRATEGY else formula
    found: list[Rules] = []
    yield from within(effort * BUDGET, find_rules(before, found, counts, effort, inner))
    rules = {p: [c for each in found if each.exists == p for c in each.clauses] for p in (True, False)}
    if not rules[True] and not rules[False]:
        return Reduction(formula)
    after = before._replace(root=dag.and_([excused(before, dag.and_(rules[False])), *rules[True]]))
    if want < Want.STRATEGY:
        return Reduction(after)
    steps: dict[bool, list[Symmetries]] = {True: [], False: []}
    for exists, order, permutations, clauses in found:
        if clauses:
            steps[exists].append(Symmetries(order, LONGEST_COMPARISON, *from_generators(permutations)))
    return Reduction(after, Broken(before, after, steps, claims))


def excused(formula: Formula, rule: int) -> int:
    """The matrix, or else a breach of the universal rule. What is settled before that stays a conjunct."""
    if rule == TRUE:
        return formula.root
    dag, ruled = formula.dag, set(formula.dag.support([rule]))
    later = dropwhile(lambda block: ruled.isdisjoint(block.variables), formula.prefix)
    conjuncts = dag.conjuncts(formula.root)
    images = dag.substitute(conjuncts, {v: TRUE for block in later for v in block.variables})
    settled = {conjunct for conjunct, image in zip(conjuncts, images, strict=True) if conjunct == image}
    return dag.and_([*settled, dag.or2(dag.and_(c for c in conjuncts if c not in settled), rule ^ 1)])


def find_rules(
    formula: Formula, found: list[Rules], counts: Counter[str], effort: float, inner: bool
) -> Steps[None]:
    """Adds rules, block by block. They are sound wherever this is stopped."""
    graph = Graph(formula)
    yield graph.size // 4 + graph.work // 20
    room = max(LEAST_ROOM, graph.size // 4)
    while room > 0 and (yield from may_be_symmetric(graph)):
        level, factors = graph.factors(int(effort * LARGEST_GRAPH))
        yield graph.size // 4
        if level < 0 or (level and not inner):
            return
        exists, variables = formula.prefix[level]
        position = {variable: at for at, variable in enumerate(variables)}
        found.append(rules := Rules(exists, [], [], []))
        for factor in factors:
            generators = yield from checked_generators(graph, *factor, position, effort)
            if not generators:
                continue
            order, permutations, objects = yield from choose(generators, position)
            rank = {variable: at for at, variable in enumerate(order)}
            rules.order.extend(order)
            counts["symmetry generators"] += len(generators)
            if objects:
                counts["interchangeable inner objects" if level else "interchangeable objects"] += objects
            for permutation in permutations:
                if room > 0:
                    clauses = lex_leader(formula.dag, permutation, rank)
                    rules.permutations.append(permutation)
                    rules.clauses.extend(clauses)
                    room -= len(clauses)
                    counts["broken symmetries" if exists else "broken universal symmetries"] += 1
                    yield len(permutation) // 4 + 2 * len(clauses)
        graph.fix(level)


def may_be_symmetric(graph: Graph) -> Steps[bool]:
    """Refines the colours until they are stable, or each literal has its own."""
    before = 0
    for _ in range(MOST_ROUNDS):
        colours = graph.refine()
        yield 1 + graph.size // 40 + graph.literal_count // 16
        if colours in (before, graph.literal_count):
            break
        before = colours
    return colours < graph.literal_count


def checked_generators(
    graph: Graph,
    colours: list[int],
    edges: list[tuple[int, int]],
    literals: list[int],
    block: dict[int, int],
    effort: float,
) -> Steps[list[Permutation]]:
    """What the graph's automorphisms do to the block, for those that are symmetries of the circuit."""
    from circuit.transform.symmetry.bliss import Overdue, automorphisms

    try:
        found = automorphisms(colours, edges, effort * SECONDS)
    except (Overdue, ModuleNotFoundError):
        yield int(effort * BUDGET)
        return []
    yield 50 + len(edges) + len(found) * len(colours) // 10
    generators = []
    for vertices in found:
        images = {point: literals[to] for point, to in zip(literals, vertices, strict=False)}
        moved = {point: image for point, image in images.items() if point != image and not point & 1}
        own = {
            point ^ sign: image ^ sign for point, image in moved.items() if point in block for sign in (0, 1)
        }
        before = graph.work
        if own and graph.is_symmetry(moved):
            generators.append(Permutation(own, generator=moved))
        yield len(literals) // 8 + (graph.work - before) // 20
    return generators


def lex_leader(dag: Dag, permutation: Permutation, rank: dict[int, int]) -> list[int]:
    """Clauses which say that the assignment is no larger than its image, on its first variables."""
    clauses: list[int] = []
    equal = TRUE
    for variable in sorted((point for point in permutation if not point & 1), key=rank.__getitem__):
        image = permutation[variable]
        if rank[image & ~1] < rank[variable] and permutation[image] == variable:
            continue  # the two were compared already
        clauses.append(dag.or_([equal ^ 1, variable ^ 1, image]))
        if image == variable ^ 1 or len(clauses) == LONGEST_COMPARISON:
            break
        equal = dag.and2(equal, dag.or2(variable, image ^ 1))
    return clauses
