"""Where the API's formulas live: a DAG in which a name is one variable.

Formulas that are built from one another share a store, so an operator costs one node. A store is freed with
its last formula. Solving works on a copy of the cone, and leaves nothing behind in the store.
"""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from itertools import count
from threading import RLock

from circuit.dag import Dag
from circuit.formula import Block, Formula
from qcir.formats.source import Source
from qcir.terms.operations import Operation, Operations

# A DAG has scratch space that every walk uses: hold this lock for any use of a store.
LOCK = RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=LOCK.acquire, after_in_parent=LOCK.release, after_in_child=LOCK.release)
DECLARED: dict[str, int] = {}  # the width that each word had when it was last named; only for printing
FULL = 1 << 20  # nodes; new variables then start another store, which lets this one be freed


class Store:
    def __init__(self) -> None:
        self.dag = Dag()
        self.by_name: dict[str, int] = {}
        # Of a loaded formula: its literal, and the file as it was read, on whose order a proof rests.
        self.sources: dict[int, Source] = {}
        self.operations = Operations()
        self.used: set[int] = set()  # the variables that have been an operand, which a misspelt one has not

    def variable(self, name: str) -> int:
        if name not in self.by_name:
            self.by_name[name] = self.dag.variable(name)
        return self.by_name[name]

    def unused(self, stem: str) -> int:
        """A variable that no formula in this store mentions."""
        names = (f"{stem}_{number}" for number in count(1))
        return self.variable(next(name for name in names if name not in self.by_name))

    def adopt(self, formula: Formula, names: dict[int, str]) -> tuple[int, list[Block]]:
        """Copies the root and the prefix from another DAG, whose variables have these names."""
        mapping = {v: self.variable(names[v]) for v in formula.variables()}
        mapping |= {v: self.variable(names[v]) for v in sorted(formula.dag.support([formula.root]))}
        [root] = self.dag.adopt(formula.dag, [formula.root], mapping)
        return root, [Block(exists, [mapping[v] for v in block]) for exists, block in formula.prefix]

    def adopt_operations(self, dag: Dag, operations: list[Operation]) -> None:
        def images(literals: Sequence[int]) -> list[int]:
            return self.dag.adopt(
                dag, literals, {v: self.variable(dag.names[v]) for v in dag.support(literals)}
            )

        self.operations.carry(dag, operations, images)


_current = Store()


def was_declared(name: str) -> bool:
    """Whether `variables` has made it lately, which tells a folded variable from a misspelt name."""
    return name in _current.by_name


def current_store() -> Store:
    global _current
    if len(_current.dag) > FULL:
        _current = Store()
    return _current


@contextmanager
def store_apart(exclusive: bool = True) -> Iterator[None]:
    """New variables go to an empty store, so the order of the gates does not depend on earlier formulas.

    Unless it is `exclusive`, other threads go on, and share that store.
    """
    global _current
    with LOCK if exclusive else nullcontext():
        earlier, _current = _current, Store()
        try:
            yield
        finally:
            _current = earlier
