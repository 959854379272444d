"""The tree of cubes against brute force, with its leaves decided in any order and split at any time."""

from circuit.verdict import Verdict, Want
from engines.workers.cubes import Tree, cofactor
from qcir.formats.reading import read_bytes
from tests.brute import assert_verdict
from tests.formulas import random_prenex, seeds
from tests.qcir.checking.test_strategy import solved


def verdict_on(cube, whole, want):
    formula, origin = cofactor(whole, cube.values())
    value, plays, _ = verdict = solved(formula)
    if want != Want.STRATEGY:
        plays = {v: int(move) for v, move in (verdict.move(formula) or {}).items()}
    functions = whole.dag.adopt(formula.dag, plays.values(), dict(origin))
    return Verdict(value, {origin[v]: function for v, function in zip(plays, functions, strict=True)})


def test_combined_verdicts_are_right():
    kinds = set()
    for rng in seeds(300):
        formula, want = random_prenex(rng, 11), rng.choice([Want.MOVE, Want.STRATEGY])
        tree = Tree(formula)
        cubes = [tree.root]
        while tree.root.matters:
            cube = cubes.pop(rng.randrange(len(cubes)))
            if cube.matters and not cube.children and (cube is tree.root or rng.random() < 0.5):
                tree.split(cube)
                if cube.children:
                    cubes += cube.children + [cube] * (rng.random() < 0.2)
                    continue
            if cube.matters:
                tree.settle(cube, verdict_on(cube, formula, want))
                kinds.add((formula.prefix[0].exists, cube.verdict.value))
        assert_verdict(formula, tree.root.verdict, want)
        assert tree.covered() == 1
    assert len(kinds) == 4


def test_look_ahead_chooses_among_the_active_variables_or_else_the_most_used():
    clauses = "1 4 5 0\n1 -4 6 0\n1 5 -6 0\n1 3 6 0\n1 -3 5 0\n"  # the most used, on one side
    clauses += "2 4 -5 6 0\n2 3 4 5 0\n-2 -4 5 6 0\n-2 -3 4 -6 0\n"
    formula = read_bytes(f"p cnf 6 9\ne 1 2 0\na 3 0\ne 4 5 6 0\n{clauses}".encode()).formula
    variables = {name: variable for variable, name in formula.dag.names.items()}
    for active, chosen in [("", "2"), ("12", "2"), ("41", "1")]:
        tree = Tree(formula)
        tree.split(tree.root, [variables[name] for name in active])
        assert tree.root.children[1].literal == variables[chosen]
