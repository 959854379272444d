"""Local views of a circuit: the gates above some variables, with all else taken for free inputs."""

from circuit.dag import Dag
from circuit.formula import AND, VAR, XOR, Formula


class Supports:
    """For each node, the set of variables below it: bit i stands for the prefix's variable i."""

    def __init__(self, formula: Formula) -> None:
        self.dag = dag = formula.dag
        self.variables = formula.variables()
        # For each literal, the variables that can make it true by becoming true.
        self.rising = rising = {0: 0, 1: 0}
        for i, variable in enumerate(self.variables):
            rising[variable], rising[variable ^ 1] = 1 << i, 0
        for node in dag.cone([formula.root]):
            if (kind := dag.kind(node)) > VAR:
                up = down = 0
                for literal in dag.inputs(node):
                    up |= rising[literal]
                    down |= rising[literal ^ 1]
                rising[node], rising[node ^ 1] = (up, down) if kind == AND else (up | down, up | down)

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
