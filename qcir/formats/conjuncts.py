"""The conjuncts of a file's output, under the names that the file has for them."""

from typing import NamedTuple

from circuit.dag import Dag
from circuit.formula import Block
from qcir.formats.decoding import plain_text
from qcir.formats.qcir_reader import scanned
from qcir.formats.source import Source


class Conjuncts(NamedTuple):
    """Variables that the prefix leaves free are existential and outermost."""

    dag: Dag
    prefix: list[Block]
    literals: dict[str, int]


def conjuncts_of(source: Source, data: bytes, depth: int) -> Conjuncts:
    """`data` is the file, decompressed. Where gates have no names, the conjuncts have numbers."""
    dag, prefix, root = source.formula
    if source.format == "qcir":
        return of_qcir(plain_text(data, "formula"), depth)
    word, literals = (
        ("clause", source.written.clauses) if source.written else ("conjunct", dag.conjuncts(root))
    )
    return Conjuncts(dag, prefix, {f"{word} {number}": each for number, each in enumerate(literals, 1)})


def of_qcir(text: bytes, depth: int) -> Conjuncts:
    """Quantifier gates at the output join the prefix. Below them, `depth` levels of AND gates are opened."""
    scanner = scanned(text)
    dag, _, free, blocks, _ = scanner.build()
    prefix, top = [Block(True, free), *(Block(*block) for block in blocks)], scanner.output
    while True:
        _, _, keyword, operands = scanner.definition(top)
        if keyword in ("exists", "forall"):
            variables = [scanner.definition(operand)[1] for operand in operands[:-1]]
            if not {v for block in prefix for v in block.variables}.isdisjoint(variables):
                break
            prefix.append(Block((keyword == "exists") != top & 1, variables))
        elif len(operands) != 1:
            break
        top = operands[-1] ^ top & 1

    def opened(operand: int) -> list[int]:
        _, _, keyword, operands = scanner.definition(operand)
        is_conjunction = keyword == ("or" if operand & 1 else "and")
        return [each ^ operand & 1 for each in operands] if is_conjunction else [operand]

    level = [top]
    for _ in range(min(depth, scanner.gates)):
        level = list(dict.fromkeys(each for operand in level for each in opened(operand)))
    named = {operand: scanner.definition(operand) for operand in level}
    return Conjuncts(
        dag, prefix, {"-" * (operand & 1) + name: own for operand, (name, own, _, _) in named.items()}
    )
