"""Words: unsigned numbers whose bits are formulas, lowest first."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from typing import Any, TypeAlias, overload

from circuit import formula as core
from circuit.errors import TooLarge
from circuit.words import gates as words
from circuit.words import semantics as ops
from qcir import oracle
from qcir.terms.conditions import searching_place, warn, written_comparison
from qcir.terms.formula import (
    FALSE,
    Comparison,
    Formula,
    Operand,
    as_formula,
    evaluated,
    gates,
    incomparable,
    is_operand,
    largest_store,
    literals_in,
    note_phrase,
    stored,
    variables,
)
from qcir.terms.infix import word_text
from qcir.terms.operations import SUB
from qcir.terms.scalars import plain, whole
from qcir.terms.store import DECLARED, LOCK, Store
from qcir.terms.values import Move, Values, Word, warn_of_strangers

Number: TypeAlias = "BitVector | int"
Operator: TypeAlias = "Callable[[BitVector, BitVector], BitVector]"
Method: TypeAlias = "Callable[[BitVector, Number | Formula], BitVector]"
OR = "or"
LONGEST_SHIFT = 1 << 20
PARENTHESES = "put each comparison in parentheses, as in (a == 1) & x"


def operators(apply: Operator, bitwise: bool = False) -> tuple[Method, Method]:
    """The method for an operator, and its reflection."""

    def operand(word: BitVector, other: object) -> BitVector | None:
        other = plain(other)
        if bitwise and isinstance(other, Formula):
            raise TypeError(f"&, | and ^ do not mix a word with a formula: {PARENTHESES}")
        if bitwise and isinstance(other, int) and other < 0 and word._most is None:
            other %= 1 << len(word)  # a mask, such as ~3
        return as_word(other) if isinstance(other, BitVector | Formula | int) else None

    def method(word: BitVector, other: Number | Formula) -> Any:
        return NotImplemented if (right := operand(word, other)) is None else apply(word, right)

    def reflected(word: BitVector, other: Number | Formula) -> Any:
        return NotImplemented if (left := operand(word, other)) is None else apply(left, word)

    return method, reflected


def applied(op: str, *operands: Iterable[Operand]) -> list[Formula]:
    """The bits of an operation, which the store notes."""
    return stored(lambda store, *words: store.operations.apply(store.dag, op, *words), *operands)


def combining(op: str, most: Callable[[BitVector, BitVector], int | None]) -> Operator:
    """`most` bounds the result for operands with no stated width. If it cannot, the result gets one."""

    def apply(a: BitVector, b: BitVector) -> BitVector:
        bound = None if a._most is None or b._most is None else most(a, b)
        left, right = padded([a, b], (bound or 0).bit_length())
        bits = ~BitVector(applied(ops.AND, ~left, ~right)) if op == OR else applied(op, left, right)
        word = sized_or_not(bits, bound)
        for own, other in (a, b), (b, a):
            word._is_cut |= own._is_cut and len(own) == len(word)
            if own._most is None and len(own) < len(other):
                check_padding(op, own, other, word)
        return word

    return apply


def check_padding(op: str, narrow: BitVector, wide: BitVector, result: BitVector) -> None:
    if wide._most is not None and op in (ops.ADD, ops.MUL):
        most = largest_sum(narrow, wide) if op == ops.ADD else largest(narrow) * largest(wide)
        result._is_cut |= most >> len(result) > 0
    if wide._most is None and not narrow._is_cut and (narrow._sign, op) in (("~", ops.AND), ("-", ops.ADD)):
        warn(
            f"{narrow._sign}word has the width of the word, {len(narrow)} bits, and then gets zeros on top:"
            f" write {narrow._sign}word.widened({len(wide)})"
        )


def largest_sum(a: BitVector, b: BitVector) -> int:
    return largest(a) + largest(b)


def largest_quotient(a: BitVector, b: BitVector) -> int:
    """By zero it is all ones, as wide as the wider operand."""
    return largest(a) if smallest(b) else (1 << max(len(a), len(b))) - 1


def largest_difference(a: BitVector, b: BitVector) -> int | None:
    if smallest(a) >= largest(b):
        return largest(a)
    warn(
        f"words are unsigned, so this difference wraps at {max(len(a), len(b))} bits if it is negative:"
        " add the term on the other side, or state a width with .widened"
    )
    return None


def shifting(op: str) -> Operator:
    """The result is as wide as the left operand. One with no stated width takes that of the amount."""
    grows = op == ops.SHL

    def apply(a: BitVector, amount: BitVector) -> BitVector:
        if a._most is None or amount._most is None:
            word = BitVector(applied(op, a if a._most is None else a.widened(len(amount)), amount))
            overflows = grows and bool(a._most) and len(a) + largest(amount) > len(word)
            word._is_cut = overflows or a._is_cut
            return word
        if grows and amount._most > LONGEST_SHIFT:
            raise TooLarge(f"a word with no stated width cannot grow by {amount._most} bits")
        most = a._most << amount._most if grows else a._most
        return sized_or_not(applied(op, a.widened(most.bit_length()), amount), most)

    return apply


class BitVector(Word):
    """An unsigned word. Its operators are SMT-LIB's: they wrap at the width, and comparisons give formulas.

    >>> from qcir import solve
    >>> a, b = BitVector.named("a", 4), BitVector.named("b", 4)
    >>> move = solve((a + b == 3) & (a - b == 1) & (a > 8)).witness
    >>> a.value(move), move[b], move[a * b], move[(a ^ 3) >> 1], move[a // 0], move[a % b]
    (10, 9, 10, 4, 15, 1)

    The narrower operand is padded with zeros. Integers have no stated width, and nor has what is made of them
    and of formulas alone. Such a word grows as needed, until it meets one with a width.

    >>> x, y = variables("x y")
    >>> (3 * x + y + 15).value({x: True, y: True})
    19
    """

    __slots__ = ("_bits", "_is_cut", "_most", "_sign")

    def __init__(self, bits: Iterable[Operand]) -> None:
        if isinstance(bits, str):
            raise TypeError("BitVector takes a list of bits: BitVector.named(name, width) makes variables")
        self._bits = tuple(map(as_formula, bits))
        self._most: int | None = None  # with no stated width: a bound on the value
        self._is_cut = False  # whether it may have wrapped at a width that nobody chose for it
        self._sign = ""  # ~ or -, if that was the last operation

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        self._bits, self._most = state[1]["_bits"], state[1].get("_most")
        self._is_cut, self._sign = state[1].get("_is_cut", False), ""

    @classmethod
    def named(cls, name: str, width: int) -> BitVector:
        """A word of variables.

        >>> BitVector.named("a", 2)
        BitVector([a_0, a_1])
        """
        if whole(width, "a width") < 0:
            raise ValueError(f"a width is not negative, as {width} is")
        DECLARED[str(name)] = int(width)
        return cls(variables(f"{name}_{i}" for i in range(width)))

    @classmethod
    def constant(cls, number: int, width: int | None = None) -> BitVector:
        """With no stated width, it does not wrap.

        >>> (BitVector.constant(3) + 1).value({}), (BitVector.constant(3, 2) + 1).value({})
        (4, 0)
        """
        number = whole(number, "a constant")
        if number < 0:
            raise ValueError(f"words are unsigned: subtract {-number}, or write {number} % 2**width")
        needed = number.bit_length() if width is None else whole(width, "a width")
        if number >> needed:
            raise ValueError(f"{number} is not an unsigned number of {width} bits")
        word = cls(words.constant(number, needed))
        word._most = number if width is None else None
        return word

    def value(self, assignment: Values, *, signed: bool = False) -> int:
        """The number under values for the variables, such as a witness. A variable that is left out is 0.

        >>> from qcir import solve
        >>> a = BitVector.named("a", 4)
        >>> move = solve(a >= 8).witness
        >>> move, a.value(move), a.value(move, signed=True)
        ({'a': 8}, 8, -8)
        """
        if isinstance(assignment, Move) and (known := assignment._known) is not None:
            warn_of_strangers([self], lambda: known)
        bits = evaluated(self._bits, assignment, default=False)
        number = sum(bit << position for position, bit in enumerate(bits))
        return number - (bits[-1] << len(bits)) if signed and bits and self._most is None else number

    def _stranger(self, known: Callable[[], Container[str]]) -> str | None:
        names = [bit._store.dag.names.get(bit._literal) for bit in self if bit._literal > core.TRUE]
        if not names or None in names or any(bit._literal in bit._store.used for bit in self):
            return None
        return None if any(map(known().__contains__, names)) else names[0]

    def _bitwise(self, value: object) -> Iterable[tuple[Formula, Formula]]:
        word = as_word(value)
        if largest(word) >> len(self):
            raise ValueError(f"{value!r} does not fit into a word of {len(self)} bits")
        return zip(self, word.widened(len(self)), strict=False)

    def __len__(self) -> int:
        return len(self._bits)

    def __iter__(self) -> Iterator[Formula]:
        return iter(self._bits)

    @overload
    def __getitem__(self, index: Number) -> Formula: ...
    @overload
    def __getitem__(self, index: slice) -> BitVector: ...
    def __getitem__(self, index: Number | slice) -> Formula | BitVector:
        """The index, or a slice's start, may be a word. Past the end there are zeros then.

        >>> a, i = BitVector.named("a", 8), BitVector.named("i", 3)
        >>> a[i].evaluate({a: 0b0100, i: 2}), a[i : i + 2].value({a: 0b1100, i: 1})
        (True, 2)
        """
        if isinstance(index, BitVector):
            return bits_from(self, index, 1)[0]
        if not isinstance(index, slice):
            return self._bits[index]
        if isinstance(index.start, BitVector) or isinstance(index.stop, BitVector):
            return bits_from(self, index.start, slice_length(index, len(self)))
        if index.step is None and None not in (index.start, index.stop) and index.start > index.stop >= 0:
            warn(f"this slice is empty: the lowest bit comes first, as in [{index.stop}:{index.start + 1}]")
        return BitVector(self._bits[index])

    def __repr__(self) -> str:
        with LOCK:
            store = largest_store(self._bits)
            return word_text(store, literals_in(store, self._bits))

    def __hash__(self) -> int:
        return hash(self._bits)

    def __bool__(self) -> bool:
        raise TypeError("a bit vector has no truth value: compare it with 0")

    def _compared(self, other: object, equal: bool) -> Any:
        other = plain(other)
        if isinstance(other, Formula) and written_comparison():
            if len(self) > 1:
                warn(f"a word is compared with a formula, as 0 or 1. If that is not meant, {PARENTHESES}")
        elif not isinstance(other, BitVector | int):
            return incomparable("a word", other)
        [same] = applied(ops.EQ, *padded([self, other]))
        return WordComparison(~same, equal, searched=isinstance(other, BitVector))

    def __eq__(self, other: Number) -> Formula:  # type: ignore[override]
        return self._compared(other, True)  # type: ignore[no-any-return]

    def __ne__(self, other: Number) -> Formula:  # type: ignore[override]
        return self._compared(other, False)  # type: ignore[no-any-return]

    def __lt__(self, other: Number) -> Formula:
        return ordered(self, "<", other) if is_ordered(other) else NotImplemented

    def __gt__(self, other: Number) -> Formula:
        return ordered(self, ">", other) if is_ordered(other) else NotImplemented

    def __le__(self, other: Number) -> Formula:
        return ordered(self, "<=", other) if is_ordered(other) else NotImplemented

    def __ge__(self, other: Number) -> Formula:
        return ordered(self, ">=", other) if is_ordered(other) else NotImplemented

    __add__, __radd__ = operators(combining(ops.ADD, largest_sum))
    __sub__, __rsub__ = operators(combining(SUB, largest_difference))
    __mul__, __rmul__ = operators(combining(ops.MUL, lambda a, b: largest(a) * largest(b)))
    __floordiv__, __rfloordiv__ = operators(combining(ops.UDIV, largest_quotient))
    __mod__, __rmod__ = operators(combining(ops.UREM, lambda a, _: largest(a)))
    __and__, __rand__ = operators(combining(ops.AND, largest_sum), bitwise=True)
    __or__, __ror__ = operators(combining(OR, largest_sum), bitwise=True)
    __xor__, __rxor__ = operators(combining(ops.XOR, largest_sum), bitwise=True)
    __lshift__, __rlshift__ = operators(shifting(ops.SHL))
    __rshift__, __rrshift__ = operators(shifting(ops.LSHR))

    def __invert__(self) -> BitVector:
        word = BitVector(~bit for bit in stated(self, "~"))
        word._is_cut, word._sign = self._is_cut, "" if self._sign == "~" else "~"
        return word

    def __neg__(self) -> BitVector:
        word = 0 - stated(self, "-")
        word._sign = "" if self._sign == "-" else "-"
        return word

    def widened(self, width: int) -> BitVector:
        """With zeros on top, up to that width: room for a carry.

        >>> (BitVector.constant(3, 2).widened(3) + 1).value({})
        4
        """
        if whole(width, "a width") > len(self) and self._is_cut:
            warn(
                f"this word has wrapped at {len(self)} bits, the width of a shift's amount or of an integer:"
                f" state one, as in BitVector.constant(1, {width}) << amount or 8 * word.widened({width})"
            )
        return BitVector([*self._bits, *[FALSE] * (width - len(self))])

    def sign_extended(self, width: int) -> BitVector:
        """With copies of the highest bit on top, up to that width.

        >>> BitVector.named("a", 2).sign_extended(4)
        BitVector([a_0, a_1, a_1, a_1])
        """
        sign = self._bits[-1] if self._bits and self._most is None else FALSE
        return BitVector([*self._bits, *[sign] * (whole(width, "a width") - len(self))])

    def ashr(self, amount: Number) -> BitVector:
        """`>>` for two's complement: copies of the highest bit come in.

        >>> BitVector.constant(0b1000, 4).ashr(2).value({}) == 0b1110
        True
        """
        word = self if self._most is None else self.widened(len(self) + 1)
        return sized_or_not(applied(ops.ASHR, word, as_word(amount)) if len(word) else [], self._most)

    def slt(self, other: Number) -> Formula:
        """`<` in two's complement. An integer may be negative, and a narrower word is sign-extended.

        >>> a = BitVector.named("a", 4)
        >>> a.slt(0), a.slt(-1).evaluate({a: 14})
        (a_3, True)
        """
        return applied(ops.SLT, *sign_padded(self, other))[0]

    def sgt(self, other: Number) -> Formula:
        """`>` in two's complement.

        >>> BitVector.named("a", 4).sgt(-1)
        ~a_3
        """
        return applied(ops.SLT, *reversed(sign_padded(self, other)))[0]

    def sle(self, other: Number) -> Formula:
        """`<=` in two's complement.

        >>> BitVector.named("a", 4).sle(7)
        TRUE
        """
        return ~self.sgt(other)

    def sge(self, other: Number) -> Formula:
        """`>=` in two's complement.

        >>> BitVector.named("a", 4).sge(0)
        ~a_3
        """
        return ~self.slt(other)


class WordComparison(Comparison):
    """As a condition it is nearly always a mistake, unless a list or a dictionary is looking for a word."""

    __slots__ = ("_search",)

    def __init__(self, difference: Formula, equal: bool, searched: bool) -> None:
        super().__init__(difference, equal)
        self._search = searching_place() if searched else None

    def _is_misused(self) -> bool:
        return self._search is None or self._search != searching_place()


def as_word(number: object) -> BitVector:
    """A formula counts as 0 or 1."""
    number = plain(number)
    if isinstance(number, Formula):
        return sized_or_not([number], 1)
    if not isinstance(number, BitVector | int):
        raise TypeError(f"expected a bit vector or a number, not {type(number).__name__}")
    return number if isinstance(number, BitVector) else BitVector.constant(number)


Formula._as_word = as_word


def sized_or_not(bits: Iterable[Formula], most: int | None) -> BitVector:
    """With a bound on its value, the word has no stated width, and only the bits that it needs."""
    word = BitVector(bits)
    if most is not None:
        word._most = min(most, largest(word))
        word._bits = word._bits[: word._most.bit_length()]
    return word


def smallest(word: BitVector) -> int:
    return sum((bit._literal == core.TRUE) << position for position, bit in enumerate(word))


def largest(word: BitVector) -> int:
    if word._most is not None:
        return word._most
    return sum((bit._literal != core.FALSE) << position for position, bit in enumerate(word))


def stated(word: BitVector, operation: str) -> BitVector:
    if word._most is not None:
        raise ValueError(f"{operation} needs a stated width: BitVector.constant(number, width), or .widened")
    return word


def padded(numbers: Iterable[object], width: int = 0) -> list[BitVector]:
    vectors = list(map(as_word, numbers))
    width = max(width, *map(len, vectors))
    return [each if len(each) == width and is_plain(each) else each.widened(width) for each in vectors]


def is_plain(word: BitVector) -> bool:
    """Whether it is no more than its bits."""
    return word._most is None and not word._is_cut and not word._sign


def is_ordered(other: object) -> bool:
    if isinstance(other, Formula):
        raise TypeError(f"a word cannot be ordered against a formula: {PARENTHESES}")
    return isinstance(plain(other), BitVector | int)


def ordered(a: BitVector, symbol: str, b: Number) -> Formula:
    def build(store: Store, left: list[int], right: list[int]) -> list[int]:
        pair = (left, right) if symbol in ("<", ">=") else (right, left)
        [less] = store.operations.apply(store.dag, ops.ULT, *pair)
        result = less ^ symbol.endswith("=")
        if len(left) > 1 and result > max(*left, *right) | 1:
            store.operations.note_phrase(symbol, (tuple(left), tuple(right)), result)
        return [result]

    return stored(build, *padded([a, b]))[0]


def sign_padded(a: BitVector, b: Number) -> list[BitVector]:
    """Both equally wide, in two's complement."""
    if isinstance(number := plain(b), int) and number < 0:
        width = (~number).bit_length() + 1
        b = BitVector.constant(number % (1 << width), width)
    pair = a, as_word(b)
    width = max(1, *(len(word) + (word._most is not None) for word in pair))
    return [word.sign_extended(width) for word in pair]


def bits_from(word: BitVector, start: BitVector, count: int) -> BitVector:
    is_computed = any(bit._literal not in bit._store.dag.names for bit in start)
    if start._most is None and is_computed and len(word) - count >> len(start) > 0:
        warn(
            f"this index has wrapped at its width, {len(start)} bits, and cannot reach all places:"
            " call .widened before the arithmetic"
        )
    return BitVector(applied(ops.LSHR, word, start)[:count]).widened(count)


def slice_length(index: slice, width: int) -> int:
    """Of `[start : start + n]` or `[start:]`, where `start` is a word."""
    if isinstance(index.start, BitVector) and index.step is None:
        if index.stop is None:
            return width
        start, stop = padded([index.start, index.stop])
        length = (stop - start).value({})
        differs = start + length != stop
        if differs._literal == core.FALSE or not oracle.decide(differs):
            return length
    raise TypeError("a word has a fixed width, so a slice by a word is [i : i + n] for a number n")


def chosen(index: Iterable[Operand], options: Iterable[object]) -> BitVector:
    rows = list(map(as_word, options))
    most = max(map(largest, rows)) if all(row._most is not None for row in rows) else None
    bits, wide = list(index), padded(rows)
    if len(bits) == 1 and len(rows) == 2:
        word = sized_or_not(applied(ops.ITE, bits, *reversed(wide)), most)
    else:
        word = sized_or_not(gates(lambda dag, own, *each: words.select(dag, own, each), bits, *wide), most)
        note_phrase("select", word, bits, *wide)
    word._is_cut = any(row._is_cut and len(row) == len(word) for row in rows)
    return word


@overload
def select(index: Number, options: Sequence[Formula | bool]) -> Formula: ...  # type: ignore[overload-overlap]
@overload
def select(index: Number, options: Sequence[Number]) -> BitVector: ...
def select(index: Number, options: Sequence[Formula | Number]) -> Formula | BitVector:
    """`options[index]`, among formulas or among words and numbers. Past the end it is false, or zero.

    >>> select(BitVector.constant(1), variables("x y"))
    y
    >>> select(BitVector.named("i", 2), [7, 5, 3]).value({"i_0": False, "i_1": True})
    3
    """
    listed = list(map(plain, options))
    if not listed:
        raise ValueError("there are no options to select from")
    word = chosen(index if isinstance(index, Iterable) else as_word(index), listed)
    if all(map(is_operand, listed)) and any(isinstance(each, Formula | bool) for each in listed):
        return word.widened(1)[0]
    return word


def concat(*parts: BitVector | Formula | bool) -> BitVector:
    """Words and single bits side by side. The first is highest, as in SMT-LIB.

    >>> concat(BitVector.named("a", 2), True, BitVector.named("b", 1))
    BitVector([b_0, TRUE, a_0, a_1])
    """
    rows = [BitVector([as_formula(part)]) if is_operand(part) else as_word(part) for part in parts]
    return BitVector(bit for row in reversed(rows) for bit in stated(row, "concat"))


def count_true(operands: Iterable[Operand]) -> BitVector:
    """How many of the formulas are true, as a word with no stated width.

    >>> x, y, z = variables("x y z")
    >>> count_true([x, y, ~z]).value({x: True, y: False, z: False})
    2
    """
    listed = list(operands)
    count = weighted([(operand, 1) for operand in listed])
    if len(listed) > 1:
        note_phrase("count_true", count, *([operand] for operand in listed))
    return count


def weighted(terms: Sequence[tuple[Operand, int]]) -> BitVector:
    """The sum of the true formulas' weights, of which none is negative."""
    weights = [weight for _, weight in terms]
    bits = gates(lambda dag, own: words.weighted_sum(dag, own, weights), [each for each, _ in terms])
    return sized_or_not(bits, sum(weights))
