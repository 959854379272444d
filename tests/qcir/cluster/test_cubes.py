"""The tree of cubes against brute force, with its leaves decided in any order and split at any time."""

from circuit.verdict import Verdict, Want
from qcir.cluster.cubes import Tree, part_of
from qcir.formats.reading import read_bytes
from tests.brute import assert_verdict
from tests.formulas import random_prenex, seeds
from tests.qcir.checking.test_strategy import solved


def verdict_on(cube, whole, want):
    formula, origin = part_of(whole, cube.all_values())
    value, plays = verdict = solved(formula)
    if want != Want.STRATEGY:
        plays = {v: int(move) for v, move in (verdict.move(formula) or {}).items()}
    functions = whole.dag.adopt(formula.dag, plays.values(), dict(origin))
    return Verdict(value, {origin[v]: function for v, function in zip(plays, functions, strict=True)})


def test_combined_verdicts_are_right():
    kinds = set()
    for rng in seeds(500):
        formula, want = random_prenex(rng, 11), rng.choice([Want.MOVE, Want.STRATEGY])
        tree = Tree(formula)
        cubes = [tree.root]
        while tree.root.matters:
            cube = cubes.pop(rng.randrange(len(cubes)))
            if cube.matters and not cube.children and (cube is tree.root or rng.random() < 0.4):
                cubes += tree.split(cube, rng.randint(2, 5)) + [cube] * (rng.random() < 0.2)
            elif cube.matters:
                tree.settle(cube, verdict_on(cube, formula, want))
                kinds.add((formula.prefix[0].exists, cube.verdict.value))
        assert_verdict(formula, tree.root.verdict, want)
    assert len(kinds) == 4


def test_look_ahead_takes_the_outer_variable_that_shrinks_both_sides():
    clauses = "1 4 5 0\n1 -4 6 0\n1 5 -6 0\n1 3 6 0\n1 -3 5 0\n"  # the most used, on one side
    clauses += "2 4 -5 6 0\n2 3 4 5 0\n-2 -4 5 6 0\n-2 -3 4 -6 0\n"
    formula = read_bytes(f"p cnf 6 9\ne 1 2 0\na 3 0\ne 4 5 6 0\n{clauses}".encode()).formula
    tree = Tree(formula)
    assert len(tree.split(tree.root, 2)) == 2
    assert formula.dag.names[tree.root.variable] == "2"
