"""`prove` and `control` against an enumeration of the states, with their evidence checked."""

import qcir
from tests.formulas import seeds
from tests.qcir.problems.models import random_live_model, random_model


def test_safety():
    for rng in seeds(60):
        model = random_model(rng)
        found = qcir.prove(model.loaded(), verify=True, jobs=1)
        assert found.holds == (model.first_bad_step() is None)
        if not found:
            model.assert_fails(found.trace.witness(), 100)
        number = rng.randrange(len(model.bad))
        alone = qcir.prove(model.loaded(), property=f"b{number}", verify=True, jobs=1)
        assert alone.holds == (model._replace(bad=[model.bad[number]]).first_bad_step() is None)


def test_justice():
    for rng in seeds(60):
        model = random_live_model(rng)
        holding = [model.shortest_lasso(number) is None for number in range(len(model.justice))]
        assert qcir.prove(model.loaded(), verify=True, jobs=1).holds == all(holding)
        last = qcir.prove(model.loaded(), property=f"j{len(holding) - 1}", verify=True, jobs=1)
        assert last.holds == holding[-1]
