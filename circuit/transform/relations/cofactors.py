"""Elimination by cofactors, also called self-substitution (Jiang 2009; Fried, Tabajara and Vardi 2016).

The conjuncts C that hold an output y are replaced by C[y=0] ∨ C[y=1], and y's function is C[y=1] or ¬C[y=0].
"""

from collections import Counter

from circuit.formula import FALSE, TRUE
from circuit.steps import Steps
from circuit.transform.relations.partial import OutputSets, Partial


def eliminate_outputs(partial: Partial, statistics: Counter[str], growth: int) -> Steps[None]:
    """Eliminates one output after another, but for those that would take the growth past that many edges."""
    dag, outputs = partial.dag, partial.open_outputs()
    sets = OutputSets(dag, outputs)
    conjuncts = {conjunct: sets.of(conjunct) for conjunct in dag.conjuncts(partial.root)}
    yield 3 * len(sets.known)
    for place, output in enumerate(outputs):
        own, known = [conjunct for conjunct, held in conjuncts.items() if held >> place & 1], len(sets.known)
        sides = [dag.and_(dag.substitute(own, {output: value})) for value in (FALSE, TRUE)]
        either, before = dag.or2(*sides), dag.size(own)
        if own and (added := max(dag.size([either]) - before, 0)) <= growth:
            statistics["eliminated outputs"] += 1
            growth -= added
            partial.choices[output] = min(sides[0] ^ 1, sides[1], key=lambda gate: dag.size([gate]))
            for conjunct in own:
                del conjuncts[conjunct]
            conjuncts |= {conjunct: sets.of(conjunct) for conjunct in dag.conjuncts(either)}
            partial.root = dag.and_(conjuncts)
        yield 10 + before // 8 + len(conjuncts) // 8 + 3 * (len(sets.known) - known)
