"""Values of terms at one point, and the terms that matter there."""

from collections.abc import Callable, Iterable

from circuit.words.rewrite import Rewriter
from circuit.words.semantics import AND, CONST, EXISTS, ITE, NEED_WIDTHS, VALUES, VAR

STEPS_PER_VALUE = 2


class Model:
    """Terms are evaluated when asked for, unless `values` has them from the start, whatever their operands.

    A variable that is not there gets what `draw` gives for its width, and a quantifier is false.
    """

    def __init__(self, terms: Rewriter, values: dict[int, int], draw: Callable[[int], int]) -> None:
        self.terms, self.values, self.draw = terms, values, draw

    def __getitem__(self, term: int) -> int:
        if term not in self.values:
            self.evaluate([term])
        return self.values[term]

    def evaluate(self, roots: Iterable[int]) -> None:
        values, nodes, computed = self.values, self.terms.nodes, self.computed
        before, pending = len(values), list(roots)
        while pending:
            term = pending.pop()
            if term < 0:
                values[~term] = computed(~term)
            elif term not in values:
                op, width, operands, number = nodes[term]
                if op in (CONST, EXISTS):
                    values[term] = number
                elif op == VAR:
                    values[term] = self.draw(width)
                else:
                    pending.append(~term)
                    pending += operands
        self.terms.steps += STEPS_PER_VALUE * (len(values) - before)

    def computed(self, term: int) -> int:
        """From the values of its operands, which must have been asked for."""
        nodes = self.terms.nodes
        op, width, operands, low = nodes[term]
        widths = [nodes[operand].width for operand in operands] if op in NEED_WIDTHS else ()
        value = VALUES[op](list(map(self.values.__getitem__, operands)), widths)
        return value >> low & (1 << width) - 1

    def is_wrong(self, term: int) -> bool:
        """Whether the value that it was given does not follow from those of its operands."""
        self.evaluate(self.terms.nodes[term].operands)
        return self[term] != self.computed(term)

    def relevant(self, roots: Iterable[int], seen: set[int]) -> list[int]:
        """The terms whose values suffice for the roots', outside quantifiers. Skips and extends `seen`."""
        nodes, found, pending = self.terms.nodes, [], list(roots)
        while pending:
            term = pending.pop()
            if term in seen:
                continue
            seen.add(term)
            found.append(term)
            op, _, operands, _ = nodes[term]
            if op == AND and (reasons := [operand for operand in operands if not self[operand]]):
                pending.append(min(reasons, key=lambda x: (x not in seen, x in self.terms.quantified)))
            elif op == ITE:
                pending += [operands[0], operands[1 if self[operands[0]] else 2]]
            elif op != EXISTS:
                pending += operands
        self.terms.steps += len(found)
        return found
