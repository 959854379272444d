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


class PackedVerdict(NamedTuple):
    """A verdict with a small DAG of its own, for a process that has the same formula but not our nodes."""

    verdict: Verdict
    dag: Dag
    variables: dict[int, int]  # ours -> the formula's

    def opened(self, dag: Dag) -> Verdict:
        plays = self.verdict.plays
        functions = dag.adopt(self.dag, plays.values(), dict(self.variables))
        return self.verdict._replace(plays=dict(zip(plays, functions, strict=True)))


def packed(problem: object, verdict: Verdict, want: Want) -> PackedVerdict:
    """With only the plays that are wanted. A problem that is no formula has none."""
    if not isinstance(problem, Formula) or want == Want.VALUE or verdict.value is None:
        return PackedVerdict(verdict._replace(plays={}), Dag(), {})
    if want == Want.MOVE:
        plays = {v: int(value) for v, value in (verdict.move(problem) or {}).items()}
    else:
        plays = {v: verdict.plays.get(v, FALSE) for v in problem.variables(verdict.value)}
    dag, variables = Dag(), dict[int, int]()
    functions = dag.adopt(problem.dag, plays.values(), variables)
    own = verdict._replace(plays=dict(zip(plays, functions, strict=True)))
    return PackedVerdict(own, dag, {ours: theirs for theirs, ours in variables.items()})


class Copy(NamedTuple):
    """The way back from another DAG."""

    original: Dag
    dag: Dag
    variables: dict[int, int]  # the copy's -> the original's

    def __call__(self, verdict: Verdict) -> Verdict:
        if verdict.evidence:  # an engine's `Replies`
            claims = tuple(claim.adopted(self.original, self.variables) for claim in verdict.evidence)
            verdict = verdict._replace(evidence=claims)
        plays = {self.variables[v]: play for v, play in verdict.plays.items() if v in self.variables}
        return PackedVerdict(verdict._replace(plays=plays), self.dag, self.variables).opened(self.original)


def isolated(formula: Formula) -> Reduction:
    """The formula in a DAG of its own, so that what an engine adds is freed with it and slows no other."""
    dag, variables = Dag(), sorted(formula.variables())
    ours = {v: dag.variable(formula.dag.names.get(v)) for v in variables}
    [root] = dag.adopt(formula.dag, [formula.root], ours)
    copy = Formula(dag, [Block(exists, [ours[v] for v in block]) for exists, block in formula.prefix], root)
    return Reduction(copy, Copy(formula.dag, dag, dict(zip(ours.values(), ours, strict=True))))
