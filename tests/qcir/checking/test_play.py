import pytest

from circuit.formula import TRUE, Block, Formula
from qcir.checking import play
from tests.brute import truth
from tests.formulas import random_prenex, seeds


@pytest.mark.parametrize(
    ("sat_alone", "nodes"), [(100, 10**6), (-100, 10**6), (-100, 3)], ids=["sat", "diagram", "overflow"]
)
def test_a_play_is_found_exactly_when_there_is_one(sat_alone, nodes, monkeypatch):
    monkeypatch.setattr(play, "SAT_ALONE", sat_alone)
    monkeypatch.setattr(play, "MOST_NODES", nodes)
    found = set()
    for rng in seeds(200):
        dag, _, root = formula = random_prenex(rng, 8)
        variables = formula.variables()
        loss = dag.and_([root, *(v ^ rng.randrange(2) for v in variables[:3])])
        result = play.find_play(dag, loss, variables)
        assert (result is not None) == truth(Formula(dag, [Block(True, variables)], loss))
        assert result is None or dag.substitute([loss], result) == [TRUE]
        found.add(result is None)
    assert found == {True, False}
