from itertools import product

from circuit.dag import Dag
from engines.game.kernel import Classifier
from tests.formulas import seeds


def test_a_decision_tree_gives_each_position_the_move_of_one_of_its_cubes():
    for rng in seeds(150):
        dag = Dag()
        variables, density = [dag.variable() for _ in range(6)], rng.choice([0.4, 0.8, 1])
        rules = {}
        for _ in range(rng.randrange(30)):
            cube = [v ^ rng.randrange(2) for v in variables if rng.random() < density]
            rules.setdefault(rng.randrange(5), []).append(cube)
        conditions = Classifier(dag, rules).conditions()
        for row in product((0, 1), repeat=len(variables)):
            values = dict(zip(variables, row, strict=True))
            played = {move for move, value in enumerate(dag.substitute(conditions, values)) if value}
            allowed = {m for m in rules for cube in rules[m] if all(values[x & ~1] ^ x & 1 for x in cube)}
            assert len(played) <= 1 and (not allowed or played & allowed)


def test_a_decision_tree_tests_only_what_tells_the_moves_apart():
    dag = Dag()
    variables = [dag.variable() for _ in range(10)]
    rules = {0: [], 1: []}
    for row in product((0, 1), repeat=len(variables)):
        rules[row[4]].append([v ^ value ^ 1 for v, value in zip(variables, row, strict=True)])
    assert Classifier(dag, rules).conditions() == [variables[4] ^ 1, variables[4]]
