"""The tree of cubes: splitting a formula, and combining the verdicts on its parts.

After Heule, Kullmann, Wieringa and Biere (2011). A cube splits only on the outermost block of what is left
of the formula, so the tree is the opening of the game: one child that the block's owner wins decides it.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

from circuit.dag import Dag
from circuit.formula import FALSE, TRUE, VAR, Block, Formula, merged
from circuit.verdict import UNKNOWN, Verdict

PROPAGATION_ROUNDS = 3
MOST_CANDIDATES = 16
ACTIVE_CANDIDATES = 4
LOOK_AHEAD_EDGES = 400_000  # about how many edges one choice of a variable may copy in each round


class Cofactor(NamedTuple):
    """What is left of a formula under some values, alone in a new DAG."""

    formula: Formula
    origin: dict[int, int]  # for each of its variables, the one in the whole formula


def cofactor(formula: Formula, values: dict[int, int]) -> Cofactor:
    """The formula must be rectified."""
    dag, mapping = Dag(), dict(values)
    [root] = dag.adopt(formula.dag, [formula.root], mapping)
    origin = {new: old for old, new in mapping.items() if old not in values}
    blocks = (
        Block(exists, [mapping[v] for v in block if mapping.get(v) in origin])
        for exists, block in formula.prefix
    )
    return Cofactor(Formula(dag, merged(blocks), root).with_root(root), origin)


def propagated(formula: Formula, existential: set[int], values: dict[int, int]) -> int:
    """The root under the values and the moves that they force.

    A literal that the whole matrix needs is made true by an existential owner, and false by a universal one.
    The same holds for the negated matrix with the players swapped.
    """
    dag, root = formula.dag, formula.root
    for _ in range(PROPAGATION_ROUNDS):
        [root] = dag.substitute([root], values)
        values = {
            literal & ~1: (literal & 1) ^ ((literal & ~1 in existential) == side)
            for side in (True, False)
            for literal in dag.conjuncts(root if side else root ^ 1)
            if dag.kind(literal) == VAR
        }
        if not values:
            break
    return root


class Base(NamedTuple):
    """The formula that an engine is built for. It takes the rest of a cube as assumptions."""

    fixed: dict[int, int] | None  # the values of its cofactor; None is the formula itself
    outermost: set[int]


class Cube:
    def __init__(self, parent: "Cube | None", literal: int, base: Base) -> None:
        self.parent, self.literal, self.base = parent, literal, base  # it is its parent and that literal
        self.depth: int = parent.depth + 1 if parent else 0
        self.verdict = UNKNOWN  # its plays are for the variables that it leaves open
        self.owner = False  # of the variable that it was split on
        self.children: list[Cube] = []  # where that variable is false, and where it is true
        self.atomic = False  # whether it has turned out to have no variable to split on

    def lineage(self) -> Iterator["Cube"]:
        cube: Cube | None = self
        while cube is not None:
            yield cube
            cube = cube.parent

    @property
    def matters(self) -> bool:
        return all(cube.verdict.value is None for cube in self.lineage())

    def literals(self) -> list[int]:
        return [cube.literal for cube in self.lineage() if cube.parent][::-1]

    def values(self) -> dict[int, int]:
        return {literal & ~1: ~literal & 1 for literal in self.literals()}


class Tree:
    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.root = Cube(None, TRUE, Base(None, {v for block in formula.prefix[:1] for v in block.variables}))

    @cached_property
    def uses(self) -> Counter[int]:
        dag = self.formula.dag
        return Counter(edge & ~1 for node in dag.cone([self.formula.root]) for edge in dag.inputs(node))

    def split(self, cube: Cube, active: Sequence[int] = ()) -> None:
        """Look-ahead chooses among the first `active` variables, or else among the most used ones.

        It tries both values, and takes the variable that shrinks both sides most and decides neither.
        """
        fixed = cube.values()
        formula, origin = cofactor(self.formula, fixed)
        if not formula.prefix:
            cube.atomic = True
            return
        dag, (cube.owner, block) = formula.dag, formula.prefix[0]
        size, own = dag.size([formula.root]), {origin[v]: v for v in block}
        candidates = list(islice((v for v in active if v in own), ACTIVE_CANDIDATES))
        candidates = candidates or sorted(own, key=lambda v: -self.uses[v])[:MOST_CANDIDATES]
        candidates = candidates[: max(1, LOOK_AHEAD_EDGES // (2 * size + 1))]
        existential = set(formula.variables(exists=True))

        def promise(variable: int) -> tuple[bool, int]:
            low, high = (propagated(formula, existential, {own[variable]: value}) for value in (FALSE, TRUE))
            shrunk = [max(0, size - dag.size([root])) + 1 for root in (low, high)]
            return min(low, high) > TRUE, shrunk[0] * shrunk[1]

        best = max(candidates, key=promise) if candidates[1:] and formula.is_prenex else candidates[0]
        base = cube.base if best in cube.base.outermost else Base(fixed, set(own))
        cube.children = [Cube(cube, best ^ 1, base), Cube(cube, best, base)]

    def settle(self, cube: Cube, verdict: Verdict) -> None:
        """Enters a verdict, and all that follows from it for the cubes above."""
        cube.verdict = verdict
        while (parent := cube.parent) is not None:
            if parent.owner == verdict.value:
                combined = {**cube.verdict.plays, cube.literal & ~1: ~cube.literal & 1}
            elif all(child.verdict.value is not None for child in parent.children):
                # Each of the winner's variables that is still open here comes after the loser's split one.
                low, high = (child.verdict.plays for child in parent.children)
                choose, condition = self.formula.dag.ite, cube.literal & ~1
                combined = {
                    v: choose(condition, high.get(v, FALSE), low.get(v, FALSE)) for v in chain(low, high)
                }
            else:
                break
            cube, parent.verdict = parent, Verdict(verdict.value, combined)
        cube.children = []  # frees their plays

    def covered(self) -> float:
        """The part of the search space that is decided."""
        total, pending = 0.0, [self.root]
        while pending:
            cube = pending.pop()
            total += 0.5**cube.depth if cube.verdict.value is not None else 0
            pending += cube.children
        return total
