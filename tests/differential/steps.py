"""Transformations by themselves. In the portfolio, an engine on the input often answers before they do."""

import pickle
from collections import Counter

from circuit.steps import completed
from circuit.verdict import Reduction, Want
from circuit.words.semantics import EQ
from circuit.words.simplify import simplifying
from engines.preprocessing import STEPS, Context
from engines.registry import engine_class
from engines.settings import Settings
from engines.words.diagrams import Diagrams
from engines.words.instantiation import Instantiation
from engines.words.narrowing import Narrowing
from tests.differential.formulas import clusters
from tests.engines.words.test_engines import random_settings
from tests.formulas import hard_circuit, random_circuit
from tests.judges import assert_plays_win, depqbf
from tests.words import random_problem, sparse_problem

NAMES = [
    "clauses",
    "clauses",
    "grounded",
    "inner-grounded",
    "recovered",
    "simplified",
    "defined",
    "expanded",
]
BUDGET = 200_000  # steps


def compare_on_formula(trial):
    rng = trial.rng
    others = [hard_circuit(rng, rng.randint(20, 36), rng.randint(2, 6)), random_circuit(rng, 24, 50)]
    given = rng.choice([clusters(rng), rng.choice(others)])
    trial.judged("DepQBF", depqbf(given))
    for want in Want:
        reduction, names = Reduction(given), rng.choices(NAMES, k=rng.randint(1, 3))
        trial.job = want, names
        for name in names:
            context = Context(Settings(want), Counter(), rng.choice([0.001, 0.05, 1, 6]))
            if reduction.formula.root > 1:
                reduction = reduction.then(lambda f, name=name, c=context: completed(STEPS[name](f, c)))
        formula, (reduced, back) = pickle.loads(pickle.dumps((given, reduction)))
        verdict = engine_class("selection")(reduced, Settings(want, rng.randrange(9))).run(BUDGET)
        if verdict.value is not None:
            trial.answered(verdict.value)
            if (verdict := back(verdict)).value is not None:
                trial.agree(verdict.value)
                assert_plays_win(formula, verdict, want)


def by_diagrams(problem):
    return Diagrams(problem, Settings()).run(BUDGET)


def with_values(problem, values):
    terms = problem.terms
    equations = (terms.apply(EQ, x, terms.constant(value, terms.width(x))) for x, value in values.items())
    return problem._replace(root=terms.and_([problem.root, *equations]))


def compare_on_words(trial):
    """Beside BDDs of the problem as it is. Values for free variables make both answers as likely."""
    rng = trial.rng
    problem = (
        sparse_problem(rng, rng.choice([1, 2, 2, 3, 3, 4, 5])) if rng.random() < 0.8 else random_problem(rng)
    )
    share = rng.choice([0, 0.7, 1])
    problem = with_values(problem, {x: rng.getrandbits(8) for x in problem.free if rng.random() < share})
    trial.judged("BDDs", by_diagrams(problem).value)
    smaller, back = completed(simplifying(problem))
    verdicts = [verdict if (verdict := by_diagrams(smaller)).value is None else back(verdict)]
    verdicts.append(rng.choice([Instantiation, Narrowing])(problem, random_settings(rng)).run(BUDGET // 4))
    for verdict in verdicts:
        if verdict.value is not None:
            trial.answered(verdict.value)
        if verdict.value:
            trial.confirmed("BDDs", by_diagrams(with_values(problem, verdict.evidence)).value)
