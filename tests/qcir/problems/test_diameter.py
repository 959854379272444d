import pytest

import qcir
from tests.formulas import seeds
from tests.qcir.problems.models import counter, random_model


@pytest.mark.parametrize("engine", ["auto", "expansion"])
def test_random_models_agree_with_explicit_search(engine):
    for rng in seeds(60):
        model = random_model(rng)
        assert qcir.diameter(model.loaded(), engine=engine, jobs=1) == max(0, len(model.layers()) - 1)


def test_a_counter_that_may_wait():
    assert qcir.diameter(counter(3).loaded(), engine="expansion") == 7
    assert not qcir.diameter_formula(counter(3).loaded(), 7).is_prenex
