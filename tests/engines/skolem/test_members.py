"""Each algorithm and each step on relations, against brute force."""

import pickle
from collections import Counter

import pytest

from circuit.steps import completed
from circuit.transform.relations.cofactors import eliminate_outputs
from circuit.transform.relations.define import assign_pure, define_by_meaning, define_by_patterns
from circuit.transform.relations.partial import Partial
from circuit.transform.relations.unate import assign_unate
from engines.bdd.relation import RelationBdd
from engines.determinize.relation import RelationDeterminize
from engines.settings import Settings
from engines.skolem.cases import Cases
from engines.skolem.cofactors import Cofactors
from engines.skolem.repair import Repair
from tests.formulas import seeds
from tests.relations import assert_answers, random_relation

TECHNIQUES = {
    "patterns": define_by_patterns,
    "meaning": define_by_meaning,
    "pure": assign_pure,
    "unate": assign_unate,
    "cofactors": lambda partial, counts: eliminate_outputs(partial, counts, 0),
}


def random_settings(rng, kind):
    options = ((o.name, rng.choice(o.choices or "0124")) for o in kind.OPTIONS)
    return Settings(seed=rng.randrange(100), options=tuple(options))


@pytest.mark.parametrize("kind", [RelationBdd, RelationDeterminize, Cases, Cofactors, Repair])
def test_functions_are_right_wherever_there_is_an_answer(kind):
    for rng in seeds(250):
        relation = random_relation(rng, rng.choice([4, 11, 14]))
        work = kind(relation, random_settings(rng, kind))
        while not work.finished:
            work.run(rng.choice([1, 1000]))
        assert_answers(relation, pickle.loads(pickle.dumps(work.verdict)))


@pytest.mark.parametrize("name", TECHNIQUES)
def test_a_step_keeps_the_inputs_that_have_an_answer(name):
    chosen = 0
    for rng in seeds(250):
        relation = random_relation(rng)._replace(wants_domain=True)
        partial = Partial(relation)
        completed(TECHNIQUES[name](partial, Counter()))
        chosen += len(partial.choices)
        if rng.random() < 0.5:
            completed(rng.choice(list(TECHNIQUES.values()))(partial, Counter()))
        rest, back = pickle.loads(pickle.dumps(partial.reduction()))
        assert_answers(relation, back(Cases(rest, Settings()).run()))
    assert chosen
