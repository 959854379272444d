"""A relation in which one output after another gets its function."""

from collections.abc import Mapping

from circuit.dag import Dag
from circuit.formula import FALSE
from circuit.relation import Choices, Relation, extracted
from circuit.sat.sweep import Sweeper
from circuit.steps import Steps
from circuit.verdict import Reduction

SLICE = 10_000  # steps


class Partial:
    """A choice is never worse than the other value, so the inputs that have an answer stay the same."""

    def __init__(self, relation: Relation) -> None:
        self.relation, self.dag, self.root = relation, relation.dag, relation.root
        self.choices: dict[int, int] = {}  # each reads inputs, and outputs that were chosen later or not yet

    def open_outputs(self) -> list[int]:
        used = set(self.dag.support([self.root]))
        return [output for output in self.relation.outputs if output in used]

    def rest(self) -> Relation:
        return self.relation._replace(outputs=self.open_outputs(), root=self.root)

    def choose(self, choices: Mapping[int, int]) -> None:
        """None of these reads another."""
        self.choices |= choices
        [self.root] = self.dag.substitute([self.root], dict(choices))

    def functions(self) -> dict[int, int]:
        """For all outputs, over the inputs and the open outputs."""
        kept = set(self.open_outputs())
        chosen = {v: self.choices.get(v, FALSE) for v in self.relation.outputs if v not in kept}
        return {v: v for v in kept} | self.dag.compose(chosen)

    def reduction(self) -> Reduction[Relation]:
        if self.root == self.relation.root:
            return Reduction(self.relation)
        rest, functions = self.rest(), self.functions()
        gates = [functions[output] for output in self.relation.outputs]
        return Reduction(rest, Choices(extracted(self.dag, rest.inputs + rest.outputs, gates)))

    def sweep(self, budget: int) -> Steps[None]:
        sweeper, reported = Sweeper(self.dag, [self.root], budget), 0
        while sweeper.run(SLICE):
            yield sweeper.steps - reported
            reported = sweeper.steps
        self.root = sweeper.result(self.root)
        yield sweeper.steps - reported


class OutputSets:
    """For each gate, the outputs below it, as a number with one bit for each place in their list."""

    def __init__(self, dag: Dag, outputs: list[int]) -> None:
        self.dag = dag
        self.known = {output: 1 << place for place, output in enumerate(outputs)}

    def of(self, literal: int) -> int:
        known, pending = self.known, [literal & ~1]
        while pending:
            if (node := pending.pop()) in known:
                continue
            below, missing = 0, []
            for edge in self.dag.inputs(node):
                if edge & ~1 in known:
                    below |= known[edge & ~1]
                else:
                    missing.append(edge & ~1)
            if missing:
                pending += [node, *missing]
            else:
                known[node] = below
        return known[literal & ~1]
