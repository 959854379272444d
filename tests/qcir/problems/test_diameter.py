from qcir.problems.diameter import diameter, encode_diameter
from tests.formulas import seeds
from tests.qcir.problems.models import counter, random_model
from tests.qcir.problems.winning import win


def measured(model):
    system = model.system()
    return diameter(lambda steps: win(encode_diameter(system, steps)) is not None)


def test_random_models_agree_with_explicit_search():
    for rng in seeds(80):
        model = random_model(rng)
        assert measured(model) == max(0, len(model.layers()) - 1)


def test_a_counter_that_may_wait():
    assert measured(counter(3)) == 7
    assert not encode_diameter(counter(3).system(), 7).is_prenex
