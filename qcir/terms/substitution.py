"""Substitution without capture, in a DAG whose quantifiers may bind any name again."""

from circuit.formula import AND, EXISTS, XOR, Block
from circuit.quantifiers.traversals import free_variables
from qcir.terms.operations import Operation
from qcir.terms.store import Store


def substitute(
    store: Store, prefix: list[Block], root: int, images: dict[int, int], operations: list[Operation]
) -> tuple[int, list[Block]]:
    """Bound variables that are replaced, or are free in a replacement, get new names first.

    The operations on words are noted for the result too.
    """
    dag = store.dag
    bound = {v for block in prefix for v in block.variables}
    free = set(free_variables(dag, root)) - bound
    images = {v: image for v, image in images.items() if v in free}
    incoming = {v for image in set(images.values()) for v in free_variables(dag, image)}
    root = rebound(store, root, incoming | images.keys())
    renamed = {v: store.unused(dag.names[v]) for v in sorted(bound & incoming)}
    [root] = dag.substitute([root], images | renamed)
    store.operations.carry(dag, operations, lambda literals: dag.substitute(literals, images | renamed))
    return root, [Block(exists, [renamed.get(v, v) for v in block]) for exists, block in prefix]


def rebound(store: Store, root: int, avoided: set[int]) -> int:
    """The same formula, with no quantifier that binds one of these variables."""
    dag = store.dag
    nodes = [node for node in dag.cone([root]) if dag.quantified(node)]
    clashes = {v for node in nodes if dag.kind(node) == EXISTS for v in dag.inputs(node)[1:] if v in avoided}
    if not clashes:
        return root
    renamed = {v: store.unused(dag.names[v]) for v in sorted(clashes)}
    new: dict[int, int] = {}
    for node in nodes:
        kind, inputs = dag.kind(node), [new.get(e & ~1, e & ~1) ^ e & 1 for e in dag.inputs(node)]
        if kind == EXISTS:
            own = {v: renamed[v] for v in inputs[1:] if v in renamed}
            body = dag.substitute(inputs[:1], own)[0] if own else inputs[0]
            new[node] = dag.quantify(True, [own.get(v, v) for v in inputs[1:]], body)
        else:
            new[node] = dag.and_(inputs) if kind == AND else (dag.xor if kind == XOR else dag.ite)(*inputs)
    return new[root & ~1] ^ root & 1
