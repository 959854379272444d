"""Static variable orders, each listed from the top of the BDD."""

from math import gcd

from circuit.formula import Formula

NARROWEST_WORD = 8


def plain_orders(formula: Formula) -> list[list[int]]:
    """As the circuit meets the variables. If the blocks look like words of one width, first bit by bit."""
    met = formula.dag.support([formula.root])
    width = gcd(*(len(block.variables) for block in formula.prefix))
    if width < NARROWEST_WORD or not formula.is_prenex:
        return [met]
    bits = {v: i % width for block in formula.prefix for i, v in enumerate(block.variables)}
    interleaved = sorted(bits, key=bits.__getitem__)
    return [interleaved[::-1], interleaved, met]
