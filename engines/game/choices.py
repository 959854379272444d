"""Tells the choices of a game from its state: the variables that the rules fix once earlier choices are made.

Variables become known in the order of the prefix. A conjunct is ready for a variable if that is the only
unknown one in it. A variable is state if its ready conjuncts never allow both values, and is then replaced by
a gate, however late the prefix has it. If there is no such variable, the next choice is the one that is tied
to the most earlier choices, which keeps the variables of one move together. Of equals it is the one with the
fewest ready conjuncts: many are the start of a definition.
"""

from collections import Counter, defaultdict
from collections.abc import Callable

from circuit.dag import Dag
from circuit.formula import FALSE, TRUE, Block, Formula, merged
from circuit.sat.solver import CircuitSat
from circuit.steps import Steps
from circuit.transform.gates.choices import with_choices
from circuit.verdict import Reduction, Want
from engines.game.local import Supports, batches, find_supports

CONFLICTS = 200


class Frontier:
    """Which conjuncts are ready for which variable. Each of the others watches its last two unknown ones."""

    def __init__(self, supports: Supports) -> None:
        self.supports = supports
        self.unknown = (1 << len(supports.variables)) - 1
        self.ready: dict[int, list[int]] = defaultdict(list)
        self.watching: dict[int, list[int]] = defaultdict(list)
        self.waiting: set[int] = set()
        self.changed: set[int] = set()
        self.choices = 0
        self.ties: dict[int, set[int]] = defaultdict(set)  # the choices after which a variable got conjuncts

    def add(self, conjuncts: list[int]) -> None:
        self.waiting.update(conjuncts)
        for conjunct in conjuncts:
            self.watch(conjunct)

    def watch(self, conjunct: int) -> None:
        unknown = self.supports.of(conjunct) & self.unknown
        last = unknown.bit_length() - 1
        if others := unknown ^ 1 << last:
            self.watching[last].append(conjunct)
            self.watching[others.bit_length() - 1].append(conjunct)
        else:
            self.waiting.remove(conjunct)
            self.ready[last].append(conjunct)
            self.changed.add(last)
            self.ties[last].add(self.choices)

    def settle(self, index: int) -> list[int]:
        """Makes a variable known. Returns the conjuncts that were ready for it."""
        self.unknown ^= 1 << index
        self.changed.discard(index)
        for conjunct in dict.fromkeys(self.watching.pop(index, ())):
            if conjunct in self.waiting:
                self.watch(conjunct)
        return self.ready.pop(index, [])


def separate_state(
    formula: Formula, want: Want, counts: Counter[str], report: Callable[[int], None]
) -> Steps[Reduction]:
    """The formula over its choices alone, each block in the order in which they were made.

    It reports the most choices of one block as they grow.
    """
    dag, supports = formula.dag, (yield from find_supports(formula))
    variables, owned = supports.variables, set(formula.variables(exists=True))
    frontier = Frontier(supports)
    for conjuncts in batches(dag.conjuncts(formula.root)):
        frontier.add(conjuncts)
        yield 2 * len(conjuncts)
    definitions: dict[int, int] = {}
    rules: list[int] = []
    prefix, start, most = [], 0, 0
    for exists, block in formula.prefix:
        left, choices = dict.fromkeys(range(start, start + len(block))), []
        start += len(block)
        while True:
            while frontier.changed:
                index = min(frontier.changed)
                frontier.changed.remove(index)
                if variables[index] in owned and (
                    found := (yield from define(supports, frontier.ready[index], index))
                ):
                    definitions[variables[index]] = found[0]
                    rules.append(found[1])
                    yield len(frontier.watching[index])
                    frontier.settle(index)
            left = {index: None for index in left if frontier.unknown >> index & 1}
            if not left:
                break
            index = max(left, key=lambda index: (len(frontier.ties[index]), -len(frontier.ready[index])))
            frontier.choices += 1
            choices.append(variables[index])
            yield len(frontier.watching[index])
            rules += frontier.settle(index)
            report(most := max(most, len(choices)))
            yield 5 + len(left) // 2
        prefix.append(Block(exists, choices))
    functions = dag.compose(definitions)
    [root] = dag.substitute([dag.and_(rules)], functions)
    counts["state variables"] = len(functions)
    back = with_choices(formula, want, root, functions).back
    return Reduction(Formula(dag, merged(prefix), root).with_root(root), back)


def define(supports: Supports, conjuncts: list[int], index: int) -> Steps[tuple[int, int] | None]:
    """If the conjuncts never allow both values of the variable: its function, and when they allow one."""
    bit, dag, variable = 1 << index, supports.dag, supports.variables[index]
    halves = [[c for c in conjuncts if supports.rising[c ^ value] & bit] for value in (FALSE, TRUE)]
    yield 2 + len(conjuncts) // 4
    if not all(halves):
        return None
    gates, border = supports.gates_above(conjuncts, bit)
    yield 60 + 8 * (len(gates) + len(border))
    scratch = Dag()
    free = {node: scratch.variable() for node in border}
    low, high = (supports.rebuilt(gates, scratch, free | {variable: v}, conjuncts) for v in (FALSE, TRUE))
    sat = CircuitSat(scratch)
    if sat.solve([low, high], CONFLICTS) is not False:
        return None
    is_total = sat.solve([low ^ 1, high ^ 1], CONFLICTS) is False
    by_low = scratch.size([low]) < scratch.size([high])
    same = {node: node for node in border}
    low, high = (supports.rebuilt(gates, dag, same | {variable: v}, conjuncts) for v in (FALSE, TRUE))
    return low ^ 1 if by_low else high, TRUE if is_total else dag.or2(low, high)
