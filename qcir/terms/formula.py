"""Immutable formulas with operators."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, NoReturn, TypeAlias

from circuit import formula as core
from circuit.dag import Dag
from circuit.formula import Block
from circuit.quantifiers.rename import distinct_names
from qcir import oracle
from qcir.terms.conditions import NOT_A_BOOL, used_as_operand, warn, written_comparison
from qcir.terms.infix import formula_text
from qcir.terms.literal import NO_NAMES, Binder, Literal, as_literal
from qcir.terms.literal import name_of as name_of
from qcir.terms.operations import Operation
from qcir.terms.scalars import plain
from qcir.terms.store import LOCK, Store, current_store
from qcir.terms.substitution import substitute
from qcir.terms.values import (
    Values,
    bitwise,
    by_name,
    looked_up,
    names_a_word,
    warn_if_word,
    warn_of_strangers,
)


class Formula(Literal):
    """A quantified Boolean formula. Equal names are the same variable, and a free one counts as existential.

    >>> x, y = variables("x y")
    >>> forall([x], exists([y], x & ~y | (x == y)))
    forall([x], exists([y], (x & ~y) | ~(x ^ y)))

    `==` builds an equivalence. Used as a condition, it says whether both sides are the same circuit.

    >>> bool(x & y == y & x), bool(x == y)
    (True, False)

    0 and 1 are constants like `False` and `True`, and under `+`, `-` and `*` a formula counts as 0 or 1.

    >>> x == 0, (x + y == 2).evaluate({x: 1, y: 1})
    (~x, True)
    """

    __slots__ = ()
    # Words are made of formulas, so `vectors` supplies this. It and the arithmetic below give a `BitVector`.
    _as_word: ClassVar[Callable[[Formula], Any]]

    def __invert__(self) -> Formula:
        binder = self._binder and self._binder._replace(negated=not self._binder.negated)
        return Formula(self._store, self._literal ^ 1, binder, self._folded)

    def __neg__(self) -> NoReturn:
        raise TypeError("a formula is negated by ~, not by -")

    def __and__(self, other: Operand) -> Formula:
        return gate(Dag.and2, self, other) if is_scalar(other) else NotImplemented

    def __or__(self, other: Operand) -> Formula:
        return gate(Dag.or2, self, other) if is_scalar(other) else NotImplemented

    def __xor__(self, other: Operand) -> Formula:
        return gate(Dag.xor, self, other) if is_scalar(other) else NotImplemented

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __add__(self, other: Operand) -> Any:
        return self._as_word().__add__(other)

    def __mul__(self, other: Operand) -> Any:
        return self._as_word().__mul__(other)

    def __sub__(self, other: Operand) -> Any:
        return self._as_word().__sub__(other)

    def __rsub__(self, other: Operand) -> Any:
        return self._as_word().__rsub__(other)

    __radd__, __rmul__ = __add__, __mul__

    def __eq__(self, other: Operand) -> Formula:  # type: ignore[override]
        if not is_operand(other):
            return incomparable("a formula", other)  # type: ignore[no-any-return]
        return Comparison(self._difference(as_formula(other)), equal=True)

    def __ne__(self, other: Operand) -> Formula:  # type: ignore[override]
        if not is_operand(other):
            return incomparable("a formula", other)  # type: ignore[no-any-return]
        return Comparison(self._difference(as_formula(other)), equal=False)

    def __hash__(self) -> int:
        if self._literal < 2:
            return self._literal
        with LOCK:
            dag = self._store.dag
            return hash(frozenset(dag.names[v] for v in dag.support([self._literal])))

    def __bool__(self) -> bool:
        raise TypeError(
            "a formula has no truth value: combine with &, | and ~, write 1 < a < 5 as (1 < a) & (a < 5),"
            " and decide with qcir.solve"
        )

    def __repr__(self) -> str:
        with LOCK:
            return formula_text(self._store, *self._split()[1:])

    def __reduce__(self) -> tuple[Callable[..., Formula], tuple[core.Formula, frozenset[str]]]:
        with LOCK:
            return imported, (self._copy(close=False), self._folded)

    def _repr_svg_(self) -> str:
        from qcir.drawing.svg import to_svg
        from qcir.formats.diagram import diagram_of

        return to_svg(diagram_of(exported(self)))

    @property
    def prefix(self) -> list[tuple[str, list[Formula]]]:
        """The quantifiers at the top, outermost first.

        >>> x, y = variables("x y")
        >>> exists([x], ~exists([y], x & y)).prefix
        [('exists', [x]), ('forall', [y])]
        """
        return [
            ("exists" if kind else "forall", [Formula(self._store, v) for v in block])
            for kind, block in self._split().prefix
        ]

    @property
    def matrix(self) -> Formula:
        """What stands under the prefix. It may hold further quantifiers.

        >>> x, y = variables("x y")
        >>> forall([x], x | y).matrix
        x | y
        """
        return Formula(self._store, self._split().root, None, self._folded)

    @property
    def free_variables(self) -> list[Formula]:
        """The variables that no quantifier binds.

        >>> x, y = variables("x y")
        >>> forall([x], x | y).free_variables
        [y]
        """
        with LOCK:
            return [Formula(self._store, v) for v in self._free()]

    @property
    def is_prenex(self) -> bool:
        """Whether all quantifiers stand at the top.

        >>> x, y = variables("x y")
        >>> forall([x], x | y).is_prenex, (y | forall([x], x)).is_prenex
        (True, False)
        """
        return self._split().is_prenex

    @property
    def size(self) -> int:
        """The number of gate inputs in the matrix, with shared gates counted once.

        >>> x, y = variables("x y")
        >>> (x & (x ^ y)).size
        4
        """
        with LOCK:
            return self._store.dag.size([self._split().root])

    def substitute(self, replacements: Values) -> Formula:
        """Replaces free variables and words, all at once. A bound variable is renamed where it would capture.

        >>> x, y = variables("x y")
        >>> exists([x], x ^ y).substitute({y: x})
        exists([x_1], x ^ x_1)
        """
        images = {name_of(variable): as_formula(image) for variable, image in bitwise(replacements)}
        self._warn_if_all_bound(images)
        warn_of_strangers(replacements, lambda: mentioned(self))
        return self._substituted(images, keep_words=True)

    def evaluate(self, assignment: Values) -> bool:
        """The value under values for the free variables: by name, variable or word. Quantifiers are solved.

        >>> from qcir import BitVector
        >>> [x], b = variables("x"), BitVector.named("b", 4)
        >>> (x & (b > 2)).evaluate({b: 3, x: True})
        True
        """
        if self._binder:
            self._warn_if_all_bound(by_name(assignment))
        return evaluated([self], assignment, default=None)[0]

    def _warn_if_all_bound(self, given: Mapping[str, object]) -> None:
        """As happens with a loaded formula, whose free variables have joined the prefix."""
        if self._binder and not self.free_variables:
            names = self._store.dag.names
            if any(names[v] in given for v in self._split().variables()):
                warn("the formula binds all its variables, so these values change nothing: use its .matrix")

    def _substituted(self, replacements: Mapping[str, Operand], keep_words: bool = False) -> Formula:
        with LOCK:
            store = largest_store([self, *replacements.values()])
            _, prefix, root = self._moved(store)._split()
            images = {store.variable(name): literal_in(store, image) for name, image in replacements.items()}
            operations = store.operations.below(store.dag, root) if keep_words else []
            root, prefix = substitute(store, prefix, root, images, operations)
            folded = self._folded.difference(replacements) | folded_in(replacements.values())
            return assemble(store, root, prefix, folded)

    def _difference(self, other: Formula) -> Formula:
        """It does not matter in how many steps a block was bound."""
        with LOCK:
            a, b = (
                Formula(each._store, each._split().closed(), None, each._folded) for each in (self, other)
            )
            return a ^ b

    def _moved(self, store: Store) -> Formula:
        if store is self._store:
            return self
        dag = self._store.dag
        moved = assemble(store, *store.adopt(self._split(), dag.names))
        store.adopt_operations(dag, self._store.operations.below(dag, self._literal))
        return moved


class Comparison(Formula):
    """What `==` and `!=` return. Dictionaries and `in` need it to have a truth value."""

    __slots__ = ("_holds",)

    def __init__(self, difference: Formula, equal: bool) -> None:
        super().__init__(difference._store, difference._literal ^ equal, None, difference._folded)
        self._holds = (difference._literal == core.FALSE) == equal

    def __bool__(self) -> bool:
        if self._literal > core.TRUE and self._is_misused():
            warn(NOT_A_BOOL)
        return self._holds

    def _is_misused(self) -> bool:
        return used_as_operand()


Operand: TypeAlias = Formula | int  # True, False, 1 or 0
Variable: TypeAlias = Formula | str
Variables: TypeAlias = "Variable | Iterable[Variables]"

_CONSTANTS = Store()
FALSE, TRUE = Formula(_CONSTANTS, core.FALSE), Formula(_CONSTANTS, core.TRUE)


def variables(names: str | Iterable[str]) -> tuple[Formula, ...]:
    """A variable for each name. One string is split at spaces and commas.

    >>> variables("x y"), variables(f"cell{i}" for i in range(2))
    ((x, y), (cell0, cell1))
    """
    checked = [name_of(name) for name in (flattened(names) if isinstance(names, str) else names)]
    with LOCK:
        store = current_store()
        return tuple(Formula(store, store.variable(name)) for name in checked)


def exists(bound: Variables, body: Operand) -> Formula:
    """Binds variables: one, a word, names, or lists of these. It may stand anywhere in a formula.

    >>> x, y = variables("x y")
    >>> x & exists([y], x ^ y)
    exists([y], x ^ y) & x
    """
    return quantified(True, bound, body)


def forall(bound: Variables, body: Operand) -> Formula:
    """The dual of `exists`.

    >>> from qcir import BitVector
    >>> [x], a = variables("x"), BitVector.named("a", 2)
    >>> forall([a, x], x | (a > 1))
    forall([a, x], a_1 | x)
    """
    return quantified(False, bound, body)


def quantified(kind: bool, bound: Variables, body: Operand) -> Formula:
    names = dict.fromkeys(map(name_of, flattened(bound)))
    with LOCK:
        inner = as_formula(body)
        inner = inner._moved(current_store()) if inner._store is _CONSTANTS else inner
        known = inner._store.by_name
        for name in [name for name in names if name not in known and names_a_word(name, known)]:
            warn_if_word(name, mentioned(inner))
        return bind(Block(kind, [inner._store.variable(name) for name in names]), inner)


def bind(block: Block, body: Formula) -> Formula:
    literal = body._store.dag.quantify(block.exists, block.variables, body._literal)
    folded = body._folded and body._folded - {body._store.dag.names[v] for v in block.variables}
    return Formula(body._store, literal, Binder(block, body), folded) if block.variables else body


# The rest serves the other modules of the API.


def flattened(listed: Variables) -> Iterator[Variable]:
    """One string is split at spaces and commas, but a string in a list is one name."""
    if isinstance(listed, str):
        yield from listed.replace(",", " ").split()
    elif isinstance(listed, Iterable):
        for part in listed:
            yield from [part] if isinstance(part, str | Formula) else flattened(part)
    else:
        yield listed


def is_scalar(other: object) -> bool:
    return isinstance(other, Formula) or isinstance(plain(other), Formula | int)


def is_operand(other: object) -> bool:
    return isinstance(other, Formula) or (is_scalar(other) and plain(other) in (0, 1))


def incomparable(what: str, other: object) -> Any:
    """`==` then gives a Python bool, which passes for a formula."""
    if isinstance(plain(other), int | float | tuple | list) and written_comparison():
        warn(f"{what} is never equal to {other!r:.60}: this comparison is a Python bool, not a formula")
    return NotImplemented


def as_formula(operand: object) -> Formula:
    if isinstance(operand, Formula):
        return operand
    operand = plain(operand)
    if not isinstance(operand, Formula | int):
        raise TypeError(f"expected a formula, True or False, not {type(operand).__name__}")
    if isinstance(operand, int) and operand not in (0, 1):
        raise TypeError(
            f"expected a formula, 0 or 1, not {operand}. Comparisons need parentheses, as in (a == 3) & x;"
            " a Python bool is negated by `not`; DIMACS literals go through from_cnf"
        )
    return operand if isinstance(operand, Formula) else TRUE if operand else FALSE


def is_bare_constant(formula: Formula) -> bool:
    """Whether it is `TRUE` or `FALSE` itself, and not what is left of variables that folded away."""
    return formula._store is _CONSTANTS


def folded_in(operands: Iterable[Operand]) -> frozenset[str]:
    names = NO_NAMES
    for operand in operands:
        if isinstance(operand, Formula) and operand._folded:
            names = names | operand._folded if names else operand._folded
    return names


def largest_store(operands: Iterable[Operand]) -> Store:
    largest = _CONSTANTS
    for operand in operands:
        store = (operand if isinstance(operand, Formula) else as_formula(operand))._store
        if store is not largest and len(store.dag) > len(largest.dag):
            largest = store
    return current_store() if largest is _CONSTANTS else largest


def literal_in(store: Store, operand: Operand) -> int:
    own = operand if isinstance(operand, Formula) else as_formula(operand)
    literal, home = own._literal, own._store
    if (node := literal & ~1) in home.dag.names:
        home.used.add(node)
    return literal if home is store or literal < 2 else own._moved(store)._literal


def assemble(store: Store, root: int, prefix: list[Block], folded: frozenset[str] = NO_NAMES) -> Formula:
    formula = Formula(store, root, None, folded)
    for block in reversed(prefix):
        formula = bind(block, formula)
    return formula


def gates(build: Callable[..., list[int]], *groups: Iterable[Operand]) -> list[Formula]:
    """Calls `build` with a DAG and each group's literals in it."""
    return stored(lambda store, *literals: build(store.dag, *literals), *groups)


def stored(build: Callable[..., list[int]], *groups: Iterable[Operand]) -> list[Formula]:
    """Like `gates`, but `build` gets the store, in which it can note what its gates are for."""
    lists = [list(group) for group in groups]
    operands = [operand for group in lists for operand in group]
    with LOCK:
        store, folded = largest_store(operands), folded_in(operands)
        results = build(store, *[[literal_in(store, operand) for operand in group] for group in lists])
        return [Formula(store, literal, None, folded) for literal in results]


def gate(build: Callable[..., int], *operands: Operand) -> Formula:
    """Calls `build` with a DAG and the operands' literals in it."""
    with LOCK:
        store = largest_store(operands)
        literal = build(store.dag, *[literal_in(store, operand) for operand in operands])
        return Formula(store, literal, None, folded_in(operands))


def phrased(phrase: str, build: Callable[[Dag, list[int]], int], operands: Sequence[Operand]) -> Formula:
    """What `build` makes of the operands' literals. It prints as the phrase."""
    with LOCK:
        store = largest_store(operands)
        literals = [literal_in(store, operand) for operand in operands]
        result = build(store.dag, literals)
        if result > max(literals) | 1:
            store.operations.note_phrase(phrase, tuple(zip(literals)), result)
        return Formula(store, result, None, folded_in(operands))


def note_phrase(phrase: str, result: Iterable[Formula], *operands: Iterable[Operand]) -> None:
    """So that the result prints as it was written."""
    with LOCK:
        bits = list(result)
        store = bits[0]._store if len(bits) == 1 else largest_store(bits)
        words = [literals_in(store, operand) for operand in operands]
        store.operations.note(Operation(phrase, tuple(words), literals_in(store, bits)))


def literals_in(store: Store, operands: Iterable[Operand]) -> tuple[int, ...]:
    """Unlike `literal_in`, it does not count a variable as used."""
    return tuple(
        [
            f._literal if isinstance(f, Formula) and f._store is store else literal_in(store, f)
            for f in operands
        ]
    )


def mentioned(formula: Formula) -> set[str]:
    """The names of all its variables, bound or free."""
    with LOCK:
        dag, prefix, root = formula._split()
        listed = dag.support([root]) + [v for block in prefix for v in block.variables]
        return {dag.names[v] for v in listed} | formula._folded


def exported(formula: Operand) -> core.Formula:
    """A closed copy that nothing else uses."""
    with LOCK:
        return as_formula(formula)._copy(close=True)


def imported(formula: core.Formula, folded: frozenset[str] = NO_NAMES) -> Formula:
    store = Store()
    return assemble(store, *store.adopt(formula, distinct_names(formula)), folded)


def evaluated(formulas: Sequence[Formula], values: Values, default: bool | None) -> list[bool]:
    """`default` is for the variables that a plain mapping leaves out. With None, they must not matter."""
    if not isinstance(values, Mapping):
        values = by_name(values)
    free = [[v.name for v in formula.free_variables] for formula in formulas]
    given = looked_up({name for names in free for name in names}, values, default)
    results = []
    for formula, names in zip(formulas, free, strict=True):
        if (literal := as_literal(formula)) and literal[0] in given:
            results.append(given[literal[0]] == literal[1])
            continue
        rest = formula._substituted({name: given[name] for name in names if name in given})
        if rest._literal <= core.TRUE:
            results.append(rest._literal == core.TRUE)
        elif missing := ", ".join(v.name for v in rest.free_variables[:5]):
            if default is None:
                raise ValueError(f"the formula needs a value for {missing}")
            raise KeyError(f"no value for {missing}: a move holds only the variables that are set by then")
        else:
            results.append(oracle.decide(rest))
    return results
