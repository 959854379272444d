"""A relation between inputs and outputs, and the Skolem functions that answer it.

Functions are right if they satisfy the relation for every input for which some outputs do. Such functions
always exist, so a verdict on a relation is True or unknown. Its evidence is `Functions`.
"""

from collections.abc import Mapping
from typing import NamedTuple

from circuit.dag import Dag
from circuit.formula import FALSE, Block, Formula, merged
from circuit.verdict import Verdict


class Relation(NamedTuple):
    """The root holds no quantifier, and no variable but the inputs and the outputs."""

    dag: Dag
    inputs: list[int]
    outputs: list[int]
    root: int
    wants_domain: bool = False  # whether the caller is after ∃outputs root, rather than the functions

    @property
    def size(self) -> int:
        return self.dag.size([self.root])

    def traits(self) -> set[str]:
        return {"relation"}

    def formula(self) -> Formula:
        """It is true if every input has an answer."""
        prefix = merged([Block(False, self.inputs), Block(True, self.outputs)])
        return Formula(self.dag, prefix, self.root).with_root(self.root)

    def isolated(self) -> "Relation":
        """The same in a DAG of its own, so that what an algorithm adds is freed with it."""
        dag = Dag()
        ours = {v: dag.variable(self.dag.names.get(v)) for v in sorted([*self.inputs, *self.outputs])}
        [root] = dag.adopt(self.dag, [self.root], ours)
        inputs, outputs = ([ours[v] for v in part] for part in (self.inputs, self.outputs))
        return Relation(dag, inputs, outputs, root, self.wants_domain)

    def answered(self, functions: Mapping[int, int], domain: int | None = None) -> Verdict:
        """The functions read only inputs. An output that has none is false."""
        gates = [functions.get(output, FALSE) for output in self.outputs]
        if self.wants_domain and domain is None:
            [domain] = self.dag.substitute([self.root], dict(zip(self.outputs, gates, strict=True)))
        return Verdict(True, evidence=extracted(self.dag, self.inputs, gates, domain))


class Functions(NamedTuple):
    """One gate for each output, in a DAG of their own. Inputs and outputs go by their places."""

    dag: Dag
    inputs: list[int]
    outputs: list[int]
    domain: int | None = None  # true for the inputs that have an answer

    def over(self, dag: Dag, inputs: list[int]) -> "Functions":
        """The same, copied to another DAG, where any literals may stand for the inputs."""
        roots = [*self.outputs, self.domain or FALSE]
        *outputs, domain = dag.adopt(self.dag, roots, dict(zip(self.inputs, inputs, strict=True)))
        return Functions(dag, inputs, outputs, None if self.domain is None else domain)


def extracted(dag: Dag, inputs: list[int], outputs: list[int], domain: int | None = None) -> Functions:
    own = Dag()
    return Functions(dag, inputs, outputs, domain).over(own, [own.variable() for _ in inputs])


class Choices(NamedTuple):
    """The way back from a step that has chosen functions for some outputs.

    It has a gate for every output of the relation, over the inputs and then the outputs that were left.
    """

    functions: Functions

    def __call__(self, verdict: Verdict) -> Verdict:
        rest: Functions = verdict.evidence
        outputs = self.functions.over(rest.dag, [*rest.inputs, *rest.outputs]).outputs
        return Verdict(True, evidence=rest._replace(outputs=outputs))
