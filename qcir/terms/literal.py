"""What a formula is made of: a literal in a store.

The quantifiers at its top are also kept outside the DAG, where constant folding would lose them:
`exists([x], x | ~x)` still has a witness for x. So are the free variables of a CNF, by name.
"""

from __future__ import annotations

from typing import NamedTuple

from circuit import formula as core
from circuit.formula import EXISTS, Block, merged
from circuit.quantifiers.traversals import free_variables
from qcir.terms.scalars import Element
from qcir.terms.store import Store

LONGEST_NAME = 4096
NO_NAMES = frozenset[str]()


class Binder(NamedTuple):
    block: Block
    body: Literal
    negated: bool = False  # the quantifier as a whole


class Literal(Element):
    """A `Formula` without its operators."""

    __slots__ = ("_binder", "_folded", "_literal", "_store")

    def __init__(
        self, store: Store, literal: int, binder: Binder | None = None, folded: frozenset[str] = NO_NAMES
    ) -> None:
        """Not for users: formulas come from `variables`, `load` and the operators."""
        self._store, self._literal, self._binder = store, literal, binder
        self._folded = folded  # variables that count as free, though they may not occur

    @property
    def name(self) -> str:
        """The name of a variable.

        >>> from qcir import variables
        >>> [v.name for v in variables("x y")]
        ['x', 'y']
        """
        if self._binder or self._literal not in self._store.dag.names:
            raise ValueError(f"{self!r} is not a variable")
        return self._store.dag.names[self._literal]

    def _free(self) -> list[int]:
        """Below the prefix, since `free_variables` takes a pass for each 64 variables that it sees bound."""
        split = dag, _, root = self._split()
        free = set(free_variables(dag, root) if dag.quantified(root) else dag.support([root]))
        free.update(map(self._store.variable, sorted(self._folded)))
        return sorted(free.difference(split.variables()))

    def _split(self) -> core.Formula:
        """Prefix and matrix, with free variables left open. The prefix ends where a name is bound again."""
        dag, blocks, bound = self._store.dag, [], set[int]()
        binder, root, sign = self._binder, self._literal, False
        while binder or dag.kind(root) == EXISTS:
            if binder:
                sign ^= binder.negated
                block = Block(binder.block.exists ^ sign, binder.block.variables)
                body, binder = binder.body._literal ^ sign, binder.body._binder
            else:
                body, *own = dag.inputs(root)
                block, body = Block(root & 1 == 0, own), body ^ root & 1
            if not bound.isdisjoint(block.variables):
                break
            bound.update(block.variables)
            blocks.append(block)
            root = body
        return core.Formula(dag, merged(blocks), root)

    def _copy(self, close: bool) -> core.Formula:
        """In a DAG of its own."""
        store, (dag, prefix, root) = Store(), self._split()
        if close:
            prefix = merged([Block(True, self._free()), *prefix])
        root, prefix = store.adopt(core.Formula(dag, prefix, root), dag.names)
        return core.Formula(store.dag, prefix, root)


def name_of(variable: Literal | str) -> str:
    if isinstance(variable, Literal):
        return variable.name
    if not isinstance(variable, str):
        raise TypeError(f"expected a variable or a name, not {type(variable).__name__}")
    if not 0 < len(variable) <= LONGEST_NAME:
        raise ValueError(f"a name has 1 to {LONGEST_NAME} characters")
    return str(variable)


def as_literal(formula: Literal) -> tuple[str, bool] | None:
    """The name and the sign, if it is a variable or a negated one."""
    name = formula._store.dag.names.get(formula._literal & ~1)
    return None if name is None or formula._binder else (name, not formula._literal & 1)
