"""The engines on words against enumeration."""

import pytest

from circuit.verdict import Want
from circuit.words import semantics as ops
from circuit.words.problem import WordProblem
from circuit.words.terms import Terms
from engines.settings import Settings
from engines.words.diagrams import Diagrams
from engines.words.instantiation import Instantiation
from engines.words.lemmas import facts, relation
from engines.words.narrowing import Narrowing
from tests.formulas import seeds
from tests.words import check_verdict, is_satisfiable, random_problem


def random_settings(random):
    options = {
        "instantiation.with": random.choice(["terms", "terms", "values"]),
        "instantiation.abstract": random.choice(["all", "all", "wide", "none"]),
    }
    return Settings(Want.MOVE, random.randrange(100), tuple(options.items()))


@pytest.mark.parametrize(("engine", "count"), [(Instantiation, 400), (Diagrams, 100), (Narrowing, 100)])
def test_random_problems(engine, count):
    decided = 0
    for random in seeds(count):
        problem = random_problem(random)
        verdict = engine(problem, random_settings(random)).run()
        if verdict.value is not None or engine is not Narrowing:
            check_verdict(problem, verdict)
            decided += 1
    assert decided > 5


@pytest.mark.parametrize("op", [ops.MUL, ops.UDIV, ops.UREM])
def test_lemmas_hold_for_all_small_operands(op):
    for width in (1, 2, 3, 4):
        terms = Terms()
        variables = [terms.variable(None, width) for _ in range(4 if width < 4 else 2)]
        first, second = terms.apply(op, *variables[:2]), terms.apply(op, *variables[-2:])
        lemmas = [*facts(terms, first, first), relation(terms, (first, first), (second, second))]
        assert not is_satisfiable(WordProblem(terms, tuple(variables), terms.not_(terms.and_(lemmas))))
