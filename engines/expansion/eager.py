"""Eager elimination, as in Pigorsch and Scholl's AIGSolve: Shannon expansion from the inside.

The cheapest variable of the innermost block goes first, and SAT sweeping keeps the circuit small.
"""

from collections import Counter

from circuit.formula import FALSE, TRUE, Block, Formula, merged
from circuit.sat.sweep import sweep
from circuit.steps import Steps
from circuit.verdict import Reduction, Verdict, Want
from engines.expansion.kernel import cheapest, eliminate

CANDIDATES = 64
SWEEP_GROWTH = 1.3
SWEEP_STEPS_PER_EDGE = 10
LONGEST_SWEEP = 200_000


def eliminate_blocks(formula: Formula, want: Want, limit: int, statistics: Counter[str]) -> Steps[Reduction]:
    """Stops at the outermost block, or when the circuit has more than `limit` edges."""
    dag, root = formula.dag, formula.root
    prefix = merged(formula.prefix)
    eliminated: list[tuple[bool, int, int]] = []  # owner, variable, and the owner's goal before
    size = swept = dag.size([root])
    while len(prefix) > 1 and root > TRUE and size <= limit:
        exists, variables = prefix[-1]
        goal = root ^ (not exists)
        variable = cheapest(dag, goal, variables[-CANDIDATES:])
        variables.remove(variable)
        if not variables:
            prefix.pop()
        eliminated.append((exists, variable, goal))
        root = eliminate(dag, goal, variable) ^ (not exists)
        statistics["eliminated"] += 1
        size = dag.size([root])
        yield 20 + size // 3
        if size > SWEEP_GROWTH * swept:
            steps = min(SWEEP_STEPS_PER_EDGE * size, LONGEST_SWEEP)
            [root] = sweep(dag, [root], steps)
            yield steps
            size = swept = dag.size([root])

    def back(verdict: Verdict) -> Verdict:
        """A variable is played true if its owner's goal then held."""
        if want != Want.STRATEGY:
            return verdict
        kept = (v for block in prefix if block.exists == verdict.value for v in block.variables)
        plays = {v: verdict.plays.get(v, FALSE) for v in kept}
        for exists, variable, goal in eliminated:
            if exists == verdict.value:
                [plays[variable]] = dag.substitute([goal], {variable: TRUE})
        return Verdict(verdict.value, dag.compose(plays))

    return Reduction(Formula(dag, [Block(*block) for block in prefix], root), back)
