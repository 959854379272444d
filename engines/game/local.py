"""Local views of a circuit: the gates above some variables, with all else taken for free inputs."""

from collections.abc import Iterator
from typing import NamedTuple

from circuit.dag import Dag
from circuit.formula import AND, VAR, XOR, Formula
from circuit.steps import Steps

BATCH = 2000  # nodes between pauses


class Supports(NamedTuple):
    """For each node, the set of variables below it: bit i stands for the prefix's variable i."""

    dag: Dag
    variables: list[int]
    rising: dict[int, int]  # for each literal, the variables that can make it true by becoming true

    def of(self, literal: int) -> int:
        return self.rising[literal] | self.rising[literal ^ 1]

    def gates_above(self, roots: list[int], variables: int) -> tuple[list[int], list[int]]:
        """The gates from the variables up to the roots, inputs first, and the other nodes that they read."""
        gates, border = [], []
        seen, pending = set(), [root & ~1 for root in roots]
        while pending:
            if (node := pending.pop()) in seen:
                continue
            seen.add(node)
            if self.of(node) & variables and (inputs := self.dag.inputs(node)):
                gates.append(node)
                pending += [literal & ~1 for literal in inputs]
            else:
                border.append(node)
        return sorted(gates), border

    def rebuilt(self, gates: list[int], target: Dag, images: dict[int, int], roots: list[int]) -> int:
        """The conjunction of the roots in the target, given the images of the border."""
        for node in gates:
            inputs = [images[literal & ~1] ^ literal & 1 for literal in self.dag.inputs(node)]
            kind = self.dag.kind(node)
            images[node] = (
                target.and_(inputs) if kind == AND else (target.xor if kind == XOR else target.ite)(*inputs)
            )
        return target.and_([images[root & ~1] ^ root & 1 for root in roots])


def batches(nodes: list[int]) -> Iterator[list[int]]:
    return (nodes[start : start + BATCH] for start in range(0, len(nodes), BATCH))


def find_supports(formula: Formula) -> Steps[Supports]:
    dag, variables = formula.dag, formula.variables()
    rising = {0: 0, 1: 0}
    for i, variable in enumerate(variables):
        rising[variable], rising[variable ^ 1] = 1 << i, 0
    for nodes in batches(dag.cone([formula.root])):
        for node in nodes:
            if (kind := dag.kind(node)) > VAR:
                up = down = 0
                for literal in dag.inputs(node):
                    up |= rising[literal]
                    down |= rising[literal ^ 1]
                rising[node], rising[node ^ 1] = (up, down) if kind == AND else (up | down, up | down)
        yield 2 * len(nodes)
    return Supports(dag, variables, rising)
