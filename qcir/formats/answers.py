"""Reads what a solver prints: its answer and its `V` lines. A user's own move is spelt like one of those."""

import re
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from qcir.formats.decoding import plain_text
from qcir.formats.errors import ParseError, as_token, printable
from qcir.formats.naming import words_among

MOVE_LINE = re.compile(r"^[ \t]*[Vv](?:[ \t]+(.*?))??(?:[ \t]+0)?[ \t]*$", re.MULTILINE)
VERDICT = re.compile(
    r"^[ \t]*(?:s[ \t]+cnf[ \t]+(?P<digit>[01])\b(?:[ \t]+(?P<variables>\d{1,18})\b)?.*"
    r"|(?:[rsc][ \t]+)?(?i:(?P<un>un)?sat(?:isfiable)?)[ \t]*)$",
    re.MULTILINE,
)
ITEM = re.compile(r"(?:\|[^|]*+\||[^\s,])++")
NUMBER = re.compile(r"(?:[#0]x(?P<h>[0-9a-f]+)|[#0]b(?P<b>[01]+)|(?P<d>[0-9]{1,4000}))", re.IGNORECASE)


class Output(NamedTuple):
    value: bool | None  # as the solver claims
    variables: int | None  # of the file that it has read
    lines: list[str]  # what its V lines hold


def as_output(data: bytes) -> Output | None:
    """None if it has neither an answer nor a V line. Lines of any other kind are passed over."""
    try:
        text = plain_text(data, "output").decode()
    except ParseError:
        return None
    verdict, lines = VERDICT.search(text), [line or "" for line in MOVE_LINE.findall(text)]
    if verdict is None:
        return Output(None, None, lines) if lines else None
    value = verdict["digit"] == "1" if verdict["digit"] else not verdict["un"]
    return Output(value, int(verdict["variables"]) if verdict["variables"] else None, lines)


def items_of(lines: Iterable[str], names: Collection[str]) -> Iterator[str]:
    """A name may hold blanks, if it has the line to itself or stands between bars."""
    for line in lines:
        yield from [line] if line in names or line.removeprefix("-") in names else ITEM.findall(line)


def values_of(items: Iterable[str], names: Collection[str]) -> dict[str, bool]:
    """From `x`, `-x`, and `a=5` or `a=#x05` for a word. Raises `ValueError`."""
    words, values = words_among(names), dict[str, bool]()
    tokens = {as_token(name): name for name in (*names, *words)}
    for item in items:
        for name, value in bits_of(item, names, words, tokens):
            if values.setdefault(name, value) != value:
                raise ValueError(f"{printable(name)} is given as both true and false")
    return values


def bits_of(
    item: str, names: Collection[str], words: dict[str, dict[int, str]], tokens: dict[str, str]
) -> list[tuple[str, bool]]:
    """Our own spelling of a name comes before any other reading."""
    if (own := tokens.get(item.removeprefix("-"))) is not None and own in names:
        return [(own, not item.startswith("-"))]
    for name, value in (item, True), (item.removeprefix("-"), False):
        if name in names or name.strip("|") in names:
            return [(name if name in names else name.strip("|"), value)]
    name, equals, text = item.rpartition("=")
    name = name.strip("|") if equals else item.removeprefix("-")
    name = tokens.get(name, name)
    if not (bits := {0: name} if name in names else words.get(name)):
        raise ValueError(f"the formula has no variable {printable(name)}")
    if not equals:
        raise ValueError(f"{printable(name)} is a word: give its value, as in {printable(name)}=5")
    if not (digits := NUMBER.fullmatch({"true": "1", "false": "0"}.get(text.lower(), text))):
        raise ValueError(f"{printable(item)}: expected a number, such as 5, 0x05 or 0b101")
    number = int(digits[digits.lastindex or 0], {"h": 16, "b": 2, "d": 10}[digits.lastgroup or "d"])
    if number >> max(bits) + 1:
        raise ValueError(f"{printable(item)} does not fit into {max(bits) + 1} bits")
    return [(bit, bool(number >> place & 1)) for place, bit in bits.items()]
