"""First candidates for the outputs. Each reads only inputs and earlier outputs."""

from random import Random

from circuit.formula import FALSE, TRUE, VAR
from circuit.quantifiers.traversals import nnf
from circuit.relation import Relation
from circuit.steps import Steps
from circuit.transform.relations.partial import OutputSets
from engines.skolem.sampling import Sampler

SAMPLES = 64


def learned(relation: Relation, seed: int) -> Steps[dict[int, int]]:
    """Decision trees for random answers, as in Manthan (Golia, Roy and Meel 2020)."""
    sampler, random = Sampler(relation), Random(seed)
    for _ in range(SAMPLES):
        phases = [variable ^ random.getrandbits(1) for variable in relation.inputs]
        sampler.solver.prefer([*phases, *(output ^ 1 for output in relation.outputs)])
        yield len(phases) // 2
        if not (yield from sampler.sample()):
            return dict.fromkeys(relation.outputs, FALSE)
    return sampler.guess()


def relaxed(relation: Relation, seed: int) -> Steps[dict[int, int]]:
    """As in BFSS, an output is true unless the relation is then false with all later ones unknown.

    In the negation normal form, an unknown output has both its literals true. The guesses are right as they
    are if no AND gate has a literal of an output below one input, and its complement below another.
    """
    dag, _, outputs, root, _ = relation
    root, sets = nnf(dag, root), OutputSets(dag, outputs)
    rails = {v ^ sign: dag.variable() for v in outputs for sign in (0, 1)}
    images = dict(rails)
    for node in dag.cone([root]):
        if dag.kind(node) > VAR and sets.of(node):
            inputs = dag.inputs(node)
            images[node] = dag.and_([images.get(x, x) for x in inputs])
            images[node ^ 1] = dag.or_([images.get(x ^ 1, x ^ 1) for x in inputs])
    yield 8 * len(images)
    conjuncts = {images.get(c, c): sets.of(c) for c in dag.conjuncts(root)}
    values, guesses = dict.fromkeys(rails.values(), TRUE), {}
    for place, output in enumerate(outputs):
        own = [c for c, held in conjuncts.items() if held >> place & 1]
        values[rails[output ^ 1]] = FALSE
        guesses[output] = dag.and_(dag.substitute(own, values))
        values[rails[output]], values[rails[output ^ 1]] = output, output ^ 1
        yield dag.size(own) // 8
    return guesses


GUESSES = {"learned": learned, "relaxed": relaxed}
