"""The Python expression for each operation on words, with just the conversions that its width needs."""

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

from circuit.words import semantics as ops
from qcir.formats.naming import as_digits
from qcir.terms.operations import SUB

ATOM, UNARY, PRODUCT, SUM, BITWISE, COMPARISON = range(6)  # how loosely an expression binds
INFIX = {
    ops.ADD: ("+", SUM),
    SUB: ("-", SUM),
    ops.MUL: ("*", PRODUCT),
    ops.UDIV: ("//", PRODUCT),
    ops.UREM: ("%", PRODUCT),
    ops.AND: ("&", BITWISE),
    "or": ("|", BITWISE),
    ops.XOR: ("^", BITWISE),
}
OPPOSITE = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
MIRRORED = {"==": "==", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<="}
SIGNED = {"<": "slt", "<=": "sle", ">": "sgt", ">=": "sge"}


class Text(NamedTuple):
    """A formula; or a word, which has a stated width or else a bound on its value."""

    text: str
    level: int = ATOM
    width: int | None = None
    most: int | None = None
    is_number: bool = False
    chain: tuple[str, tuple["Text", ...]] | None = None  # the operator and the operands of an AND or OR
    original: str = ""  # the beginning of the text that this name stands for

    @property
    def is_formula(self) -> bool:
        return self.width is None and self.most is None

    def within(self, level: int) -> str:
        return self.text if self.level <= level else f"({self.text})"


def number(value: int) -> Text:
    return Text(as_digits(value), most=value, is_number=True)


def call(function: str, *arguments: Text | str) -> Text:
    return Text(
        f"{function}({', '.join(each if isinstance(each, str) else each.text for each in arguments)})"
    )


def listed(items: Sequence[Text]) -> str:
    return f"[{', '.join(item.text for item in items)}]"


def inverted(operand: Text) -> Text:
    return Text(f"~{operand.within(ATOM)}", UNARY, operand.width)


def as_word(operand: Text) -> Text:
    return Text(f"BitVector([{operand.text}])", width=1) if operand.is_formula else operand


def stated(word: Text, width: int) -> Text:
    """Its value fits the width."""
    if word.is_number:
        return Text(f"BitVector.constant({word.text}, {width})", width=width)
    word = as_word(word)
    if word.width == width:
        return word
    widened = f".widened({width})" * ((word.width or 0) < width)
    cut = f"[:{width}]" * ((word.width or (word.most or 0).bit_length()) > width)
    return Text(word.within(ATOM) + widened + cut, width=width)


def part(word: Text, width: int, low: int, length: int) -> Text:
    whole = stated(word, width)
    return whole if length == width else Text(f"{whole.within(ATOM)}[{low}:{low + length}]", width=length)


def bound(word: Text) -> int:
    return 1 if word.is_formula else (1 << word.width) - 1 if word.width is not None else word.most or 0


def aligned(operands: Sequence[Text], width: int) -> list[Text]:
    """None is wider than the width, and one of the first two has it. The operators pad the others."""
    words = [stated(each, width) if bound(each) >> width else as_word(each) for each in operands]
    if all(word.width != width for word in words[:2]):
        first = int(words[0].is_number and len(words) > 1)
        words[first] = stated(words[first], width)
    return words


def operation(op: str, operands: Sequence[Text], width: int) -> Text:
    if op == ops.ITE:
        condition, *branches = operands
        return choice(branches, width, f"ite({condition.text}, ", ")")
    if op == ops.NEG:
        return Text(f"-{stated(operands[0], width).within(ATOM)}", UNARY, width)
    if op in (ops.SHL, ops.LSHR, ops.ASHR):
        word, amount = stated(operands[0], width), as_word(operands[1])
        if op == ops.ASHR:
            return Text(f"{word.within(ATOM)}.ashr({amount.text})", width=width)
        symbol = "<<" if op == ops.SHL else ">>"
        return Text(f"{word.within(PRODUCT)} {symbol} {amount.within(UNARY)}", BITWISE, width)
    symbol, level = INFIX[op]
    most = None
    if op in (ops.ADD, ops.MUL) and all(each.width is None for each in operands):
        most = (sum if op == ops.ADD else prod)(map(bound, operands))
    if most is None or most >> width:
        most, operands = None, aligned(operands, width)
    left, right = (level, level - 1) if level < BITWISE else (UNARY, UNARY)
    text = f" {symbol} ".join([operands[0].within(left), *(each.within(right) for each in operands[1:])])
    return Text(text, level, width if most is None else None, most)


def choice(options: Sequence[Text], width: int, opening: str, closing: str) -> Text:
    """Of `ite` or `select`. Among formulas, 0 and 1 alone, those would give a formula."""
    most = max(map(bound, options))
    if most > 1 and all(each.width is None for each in options):
        return Text(opening + listed(options)[1:-1] + closing, most=most)
    if any(each.width == width for each in options) and not most >> width:
        return Text(opening + listed(options)[1:-1] + closing, width=width)
    return Text(opening + listed(aligned(options, width))[1:-1] + closing, width=width)


def comparison(symbol: str, a: Text, b: Text) -> Text:
    if a.is_number:
        symbol, a, b = MIRRORED[symbol], b, a
    return Text(f"{as_word(a).within(SUM)} {symbol} {as_word(b).within(SUM)}", COMPARISON)


def signed_comparison(symbol: str, a: Text, b: Text, width: int) -> Text:
    if a.is_number:
        symbol, a, b = MIRRORED[symbol], b, a
    value = bound(b) - (bound(b) >> width - 1 << width)
    other = "-" * (value < 0) + as_digits(abs(value)) if b.is_number else stated(b, width).text
    return Text(f"{stated(a, width).within(ATOM)}.{SIGNED[symbol]}({other})")
