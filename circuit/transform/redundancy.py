"""Takes redundant gates off the output. They would hide a CNF, and conjuncts that are taken one by one."""

from circuit.dag import Dag
from circuit.formula import AND, FALSE, TRUE, VAR
from circuit.quantifiers.traversals import has_edges

CANDIDATES = 12
ROUNDS = 4
SMALL = 2000  # edges; in a larger circuit, only a gate that is used twice is worth the test
MOST_CONJUNCTS = 10_000


def bare_root(dag: Dag, root: int) -> int:
    """An equivalent of a quantifier-free root."""
    for _ in range(ROUNDS):
        before, root = root, inner_equal(dag, root)
        root = without_implied(dag, root & ~1) ^ root & 1
        if root == before:
            break
    return root


def inner_equal(dag: Dag, root: int) -> int:
    """A gate just below the root whose value alone decides it, or else the root."""
    near, is_small = [root & ~1], not has_edges(dag, [root], SMALL)
    for node in near:
        inputs = [literal & ~1 for literal in dag.inputs(node) if dag.kind(literal) > VAR]
        if len(near) + len(inputs) <= CANDIDATES:
            near += inputs
    for node in dict.fromkeys(node for node in near[1:] if is_small or near.count(node) > 1):
        [high] = dag.substitute([root], {node: TRUE})
        if high <= TRUE and dag.substitute([root], {node: FALSE}) == [high ^ 1]:
            return node ^ high ^ 1
    return root


def without_implied(dag: Dag, root: int) -> int:
    """Drops the disjunctions among the conjuncts that have a disjunct made of other conjuncts."""
    conjuncts = dag.conjuncts(root)
    if len(conjuncts) > MOST_CONJUNCTS:
        return root
    known = set(conjuncts)

    def is_implied(conjunct: int) -> bool:
        return dag.kind(conjunct) == AND and any(
            literal ^ 1 in known
            or (literal & 1 and dag.kind(literal) == AND and known.issuperset(dag.conjuncts(literal ^ 1)))
            for literal in dag.inputs(conjunct)
        )

    kept = [conjunct for conjunct in conjuncts if not is_implied(conjunct)]
    return root if len(kept) == len(conjuncts) else dag.and_(kept)
