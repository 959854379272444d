"""Checks Skolem functions of a relation, which need to be right only for the inputs that have an answer.

They are a strategy for a formula in which the opponent also shows an answer: ∀X ∀Y' ∃Y (φ(X, Y') → φ(X, Y)).
"""

from collections.abc import Iterable

from circuit.dag import Dag
from circuit.formula import Block, Formula, merged
from circuit.relation import Relation
from circuit.steps import completed
from qcir.checking.errors import Invalid
from qcir.checking.play import in_doubt
from qcir.checking.search import Finder, Play, Strategy
from qcir.formats.errors import escaped


def check_functions(relation: Relation, functions: dict[int, int], domain: int | None, find: Finder) -> None:
    """With a domain, also that it holds just the inputs that have an answer. Raises `Invalid`."""
    dag, inputs, outputs, root, _ = relation
    if not set(dag.support([*functions.values(), domain or 0])) <= set(inputs):
        raise Invalid("a function reads a variable that is no input")
    shown = {output: dag.variable() for output in outputs}
    [answered] = dag.substitute([root], shown)
    holds = dag.and_(completed(in_doubt(dag, dag.conjuncts(root), functions)))
    claims = [(answered, holds)] if domain is None else [(answered, domain), (domain, holds)]
    prefix = merged([Block(False, [*inputs, *shown.values()]), Block(True, outputs)])
    for premise, conclusion in claims:
        formula = Formula(dag, prefix, dag.or2(premise ^ 1, conclusion))
        play = find(Strategy(formula, True, functions).without_idle_variables())
        if play is not None and domain is None:
            raise Invalid(f"the functions fail{at(dag, inputs, play)}, where there is an answer")
        if play is not None:
            raise Invalid(f"the formula without quantifiers is wrong{at(dag, inputs, play)}")


def check_equal(dag: Dag, inputs: list[int], claimed: int, known: int, find: Finder) -> None:
    formula = Formula(dag, merged([Block(False, inputs)]), dag.xor(claimed, known) ^ 1)
    if (play := find(Strategy(formula, True, {}).without_idle_variables())) is not None:
        [value] = dag.substitute([known], {v: play.get(v, 0) for v in inputs})
        raise Invalid(
            f"the formula is {str(bool(value)).lower()}{at(dag, inputs, play)}, and this one is not"
        )


def at(dag: Dag, inputs: Iterable[int], play: Play) -> str:
    values = [("" if play.get(v) else "-") + dag.names.get(v, f"#{v}") for v in inputs]
    return f" at {escaped(' '.join(values))}" if values else ""
