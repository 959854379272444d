"""A strategy from the refutation of an expansion, after Schlaipfer, Slivovsky, Weissenbacher and Zuleger.

The winner's plays form a tree. Each copy of a variable, and each gate, lives at a node of that tree. Each
clause of the refutation gets a partial strategy: gates that choose a path, such that the winner wins on it
unless a literal of the clause that lives on that path is true. That of the empty clause always wins.
"""

from array import array
from collections import Counter
from itertools import groupby

from circuit.dag import Dag
from circuit.formula import FALSE, TRUE, VAR, Block, Formula
from circuit.sat.encode import encode
from circuit.steps import Steps
from circuit.strategy import decision_list
from engines.expansion.plays import Play, turns
from engines.expansion.refutation import Step, refute

MOST_GATES = 2_000_000

Word = tuple[int, ...]  # gates that spell the number of a move
Path = tuple[Word, ...]  # for each of the winner's first blocks; any moves will do after those


class Tree:
    """The matrix under each of the winner's plays, with the loser's variables copied at each node."""

    def __init__(self, formula: Formula, winner: bool, plays: list[Play]) -> None:
        self.dag, self.goal = formula.dag, formula.root ^ winner  # the loser's
        self.blocks, self.answers = turns(formula, winner)
        # A last move sees everything, so it can be chosen by looking at the matrix.
        self.depth = len(self.blocks) - (not self.answers[-1])
        self.moves = [sorted({play[k] for play in plays}) for k in range(self.depth)]
        self.words = [{move: spelt(i, len(moves)) for i, move in enumerate(moves)} for moves in self.moves]
        self.copies: dict[Path, dict[int, int]] = {}
        self.homes: dict[int, Path] = {}  # for each variable of the expansion
        self.meanings: dict[int, int] = {}  # what each is in a play that passes its home

    def path(self, play: Play) -> Path:
        return tuple(words[move] for words, move in zip(self.words, play, strict=False))

    def variable(self, home: Path, meaning: int) -> int:
        copy = self.dag.variable()
        self.homes[copy], self.meanings[copy] = home, meaning
        return copy

    def instance(self, play: Play) -> int:
        path = self.path(play)
        images = {
            v: x for b, move in zip(self.blocks, play, strict=True) for v, x in zip(b, move, strict=True)
        }
        for depth in range(len(path) + 1):
            if (node := path[:depth]) not in self.copies:
                self.copies[node] = {v: self.variable(node, v) for v in self.answers[depth]}
            images |= self.copies[node]
        return self.dag.substitute([self.goal], images)[0]

    def functions(self, path: Path) -> dict[int, int]:
        dag, functions = self.dag, {}
        for block, moves, words, word in zip(self.blocks, self.moves, self.words, path, strict=False):
            chosen = [equal(dag, word, words[move]) for move in moves]
            for i, variable in enumerate(block):
                ones = [gate for gate, move in zip(chosen, moves, strict=True) if move[i]]
                functions[variable] = TRUE if len(ones) == len(moves) else dag.or_(ones)
        return functions


def by_interpolation(
    formula: Formula, winner: bool, plays: list[Play], counts: Counter[str]
) -> Steps[dict[int, int] | None]:
    """The winner's functions, unless they would be too large."""
    dag, tree = formula.dag, Tree(formula, winner, plays)
    instances = []
    for play in plays:
        instances.append(tree.instance(play))
        yield dag.size([instances[-1]]) // 2
    path: Path | None = tree.path(plays[0])
    if any(len(moves) > 1 for moves in tree.moves):
        path = yield from interpolate(tree, plays, instances, counts)
    if path is None:
        return None
    path += tree.path(plays[0])[len(path) :]
    functions = tree.functions(path)
    if tree.depth < len(tree.blocks):
        rules = []
        for play, holds in zip(plays, dag.substitute(instances, tree.meanings), strict=True):
            here = [equal(dag, a, b) for a, b in zip(path, tree.path(play), strict=True)]
            rules.append((dag.and_([*here, holds ^ 1]), dict(zip(tree.blocks[-1], play[-1], strict=True))))
        functions |= decision_list(dag, tree.blocks[-1], rules)
    return functions


def interpolate(
    tree: Tree, plays: list[Play], instances: list[int], counts: Counter[str]
) -> Steps[Path | None]:
    dag = tree.dag
    # A false variable beside each instance gives its clause the play as its home.
    marks = [tree.variable(tree.path(play), FALSE) for play in plays]
    root = dag.and_(map(dag.or2, instances, marks))
    cnf = encode(Formula(dag, [Block(True, list(tree.homes))], root), "pg")
    clauses = [list(run) for is_clause, run in groupby(cnf.clauses, bool) if is_clause]
    clauses += [
        [-number] for number in range(1, cnf.inputs + 1) if tree.meanings[cnf.origin[number]] == FALSE
    ]
    steps = yield from refute(clauses)

    homes = homes_of(tree, cnf.origin)
    values = dag.substitute(cnf.origin, tree.meanings)
    derived: dict[int, tuple[list[int], Path]] = {}
    path: Path = ()
    limit = len(dag) + MOST_GATES
    for step in steps:
        if step.antecedents:
            last, resolutions = chain(step, derived)
            path = derived[last][1]
            for pivot, other in resolutions:
                path = resolved(dag, other, path, homes[abs(pivot)], values[abs(pivot)] ^ (pivot < 0))
            counts["interpolated steps"] += len(resolutions)
        else:
            path = max((homes[abs(literal)] for literal in step.literals), key=len)
        derived[step.number] = step.literals, path
        if len(dag) > limit:
            return None
        yield 2 + 4 * len(step.antecedents)
    return path


def homes_of(tree: Tree, origin: "array[int]") -> list[Path]:
    """For each DIMACS variable, the deepest home of a variable in it. Gates come after their inputs."""
    dag, homes = tree.dag, tree.homes | {FALSE: ()}
    for node in origin:
        if dag.kind(node) > VAR:
            homes[node] = max((homes[literal & ~1] for literal in dag.inputs(node)), key=len)
    return [homes[node] for node in origin]


def chain(step: Step, derived: dict[int, tuple[list[int], Path]]) -> tuple[int, list[tuple[int, Path]]]:
    """The antecedent in conflict, and then each pivot with the path of the clause that holds it."""
    false, units = set(step.literals), []
    for number in step.antecedents:
        literals, path = derived[number]
        if not (unit := next((literal for literal in literals if literal not in false), 0)):
            break
        false.add(-unit)
        units.append((unit, literals, path))
    present, resolutions = set(literals), []
    for unit, literals, path in reversed(units):
        if -unit in present:
            present.remove(-unit)
            present.update(literals)
            resolutions.append((unit, path))
    return number, resolutions


def resolved(dag: Dag, left: Path, right: Path, home: Path, pivot: int) -> Path:
    """For clauses with the pivot and with its negation. A path that misses the pivot's home goes first."""
    if left in (right, home) or len(right) < len(home):
        return right
    if right == home or len(left) < len(home):
        return left
    path, take_left, undecided = [], FALSE, TRUE
    for k, (a, b) in enumerate(zip(left, right, strict=False)):
        if k < len(home):
            stays = equal(dag, a, home[k])
            take_left = dag.or2(take_left, dag.and2(undecided, stays ^ 1))
            undecided = dag.and_([undecided, stays, equal(dag, b, home[k])])
        elif k == len(home):
            take_left = dag.or2(take_left, dag.and2(undecided, pivot ^ 1))
        if left[: k + 1] == home[: k + 1] or right[: k + 1] == home[: k + 1]:
            path.append(b if left[: k + 1] == home[: k + 1] else a)
        else:
            path.append(tuple([dag.ite(take_left, x, y) for x, y in zip(a, b, strict=True)]))
    return (*path, *max(left, right, key=len)[len(path) :])


def spelt(number: int, among: int) -> Word:
    return tuple(number >> bit & 1 for bit in range((among - 1).bit_length()))


def equal(dag: Dag, word: Word, constant: Word) -> int:
    return dag.and_([gate ^ bit ^ 1 for gate, bit in zip(word, constant, strict=True)])
