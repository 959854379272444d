"""A formula's `repr`: the Python expression that builds it, or its size if that would be long."""

from circuit.dag import Dag
from circuit.formula import AND, CONST, EXISTS, VAR, XOR, Block
from qcir.formats.errors import escaped

LONGEST = 400  # characters


def infix(dag: Dag, prefix: list[Block], root: int) -> str:
    census = dag.census([root])
    if census[EXISTS + 1] + sum(len(block.variables) for block in prefix) < LONGEST // 4:
        text = spellings(dag, root)[root]
        for exists, variables in reversed(prefix):
            text = binder(dag, exists, variables, text)
        if len(text) < LONGEST:
            return bare(text)
    return f"<formula of {census[VAR]:,} variables and {sum(census[AND : EXISTS + 1]):,} gates>"


def spellings(dag: Dag, root: int) -> dict[int, str]:
    """Both signs of each node, cut at the longest length. Operands are sorted, so history does not show."""
    texts: dict[int, str] = {}

    def joined(operator: str, inputs: list[int]) -> str:
        return f"({operator.join(sorted((texts[each] for each in inputs), key=lambda t: t.lstrip('~(')))})"

    for node in dag.cone([root]):
        kind, inputs = dag.kind(node), dag.inputs(node)
        for sign in (0, 1):
            if kind == CONST:
                text = "TRUE" if sign else "FALSE"
            elif kind == VAR:
                text = "~" * sign + escaped(dag.names[node])
            elif kind == AND:
                text = joined(" | " if sign else " & ", [each ^ sign for each in inputs])
            elif kind == XOR:
                text = "~" * sign + joined(" ^ ", inputs)
            elif kind == EXISTS:
                text = binder(dag, not sign, inputs[1:], texts[inputs[0] ^ sign])
            else:
                parts = (bare(texts[each]) for each in (inputs[0], inputs[1] ^ sign, inputs[2] ^ sign))
                text = f"ite({', '.join(parts)})"
            texts[node ^ sign] = text[: 2 * LONGEST]
    return texts


def binder(dag: Dag, exists: bool, variables: list[int], body: str) -> str:
    names = ", ".join(escaped(dag.names[v]) for v in variables)
    return f"{'exists' if exists else 'forall'}([{names}], {bare(body)})"


def bare(text: str) -> str:
    return text[1:-1] if text.startswith("(") and text.endswith(")") else text
