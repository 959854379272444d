"""Building strategies, and moving them between processes."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from circuit.dag import Dag
from circuit.formula import FALSE, Block, Formula
from circuit.verdict import Reduction, Verdict, Want


def decision_list(
    dag: Dag, variables: list[int], rules: Iterable[tuple[int, Mapping[int, int]]]
) -> dict[int, int]:
    """Functions that make the plays of the first rule whose condition holds."""
    terms: dict[int, list[int]] = {variable: [] for variable in variables}
    earlier = FALSE
    for condition, plays in rules:
        chosen = dag.and2(condition, earlier ^ 1)
        earlier = dag.or2(earlier, condition)
        for variable, play in plays.items():
            if play != FALSE:
                terms[variable].append(dag.and2(chosen, play))
    return {variable: dag.or_(own) for variable, own in terms.items()}


class Parcel(NamedTuple):
    """A verdict with a small DAG of its own, for a process that has the same formula but not our nodes."""

    verdict: Verdict
    dag: Dag
    variables: dict[int, int]  # ours -> the formula's

    def opened(self, formula: Formula) -> Verdict:
        plays = self.verdict.plays
        functions = formula.dag.adopt(self.dag, plays.values(), dict(self.variables))
        return Verdict(self.verdict.value, dict(zip(plays, functions, strict=True)))


def packed(formula: Formula, verdict: Verdict, want: Want) -> Parcel:
    plays: dict[int, int] = {}
    if want == Want.STRATEGY and verdict.value is not None:
        plays = {v: verdict.plays.get(v, FALSE) for v in formula.variables(verdict.value)}
    elif want == Want.MOVE:
        plays = {v: int(value) for v, value in (verdict.move(formula) or {}).items()}
    dag = Dag()
    variables: dict[int, int] = {}
    functions = dag.adopt(formula.dag, plays.values(), variables)
    own = Verdict(verdict.value, dict(zip(plays, functions, strict=True)))
    return Parcel(own, dag, {ours: theirs for theirs, ours in variables.items()})


def isolated(formula: Formula) -> Reduction:
    """The formula in a DAG of its own, so that what an engine adds is freed with it and slows no other."""
    dag = Dag()
    ours = {v: dag.variable(formula.dag.names.get(v)) for v in sorted(formula.variables())}
    [root] = dag.adopt(formula.dag, [formula.root], ours)
    copy = Formula(dag, [Block(exists, [ours[v] for v in block]) for exists, block in formula.prefix], root)

    def back(verdict: Verdict) -> Verdict:
        theirs = {copy: v for v, copy in ours.items()}
        plays = {theirs[v]: function for v, function in verdict.plays.items() if v in theirs}
        return Parcel(Verdict(verdict.value, plays), dag, theirs).opened(formula)

    return Reduction(copy, back)
