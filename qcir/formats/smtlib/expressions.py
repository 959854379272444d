"""S-expressions, from text that may arrive in pieces.

An expression is a token as it was written, or a list of expressions. None carries its position: that is
found by scanning again once there is a mistake to report.
"""

import re
from collections.abc import Callable, Generator, Iterator
from itertools import islice
from typing import Any, TypeAlias, TypeVar

from qcir.formats.errors import ParseError, printable

T = TypeVar("T")
Expression: TypeAlias = Any  # str | list[Expression]
Nested: TypeAlias = Generator[Any, T, T]  # a function that yields the argument of each call to itself
TOKEN = re.compile(r'[()]|[^\s()|";]++|\|[^|]*+\|?|"(?:[^"]++|"")*+"?|;[^\n]*+', re.ASCII)
SIMPLE_SYMBOL = re.compile(r"(?!\d)[\w~!@$%^&*+=<>.?/-]+", re.ASCII)
RESERVED = frozenset(["_", "!", "as", "let", "exists", "forall", "match", "par"])


class Mistake(Exception):
    """Bad input, at a list of the current command or at one of its elements."""

    def __init__(self, cause: str, within: Expression = None, index: int | None = None) -> None:
        super().__init__(cause)
        self.cause, self.within, self.index = cause, within, index


class Scanner:
    """Cuts text into commands, and knows where the last one stands."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.command: Expression = None
        self.open: list[list[Expression]] = []  # the lists that still lack their `)`
        self.rest = ""  # a token that the next piece may continue
        self.pieces: list[str] = []  # the text since the last piece that began between commands
        self.line, self.column = 1, 1  # where that text starts
        self.tokens = 0  # how many it has
        self.first = 0  # the index among them of the command's first
        self.cursor = (0, 0)  # a token's index and offset, from which to scan again

    def commands(self, piece: str, last: bool = False) -> Iterator[Expression]:
        """The commands that this piece completes. A token outside of all parentheses comes as one too."""
        if not self.open:
            self.forget()
        piece, self.rest = self.rest + piece, ""
        tokens = TOKEN.findall(piece)
        if not last and tokens and tokens[-1] not in "()" and piece.endswith(tokens[-1]):
            self.rest = tokens.pop()
        self.pieces.append(piece.removesuffix(self.rest))
        start, self.tokens, lists = self.tokens, self.tokens + len(tokens), self.open
        for index, token in enumerate(tokens, start):
            if token[0] == ";":
                continue
            if not lists:
                self.first, self.command = index, token
                if token == "(":
                    lists.append([])
                else:
                    yield token
            elif token == "(":
                lists.append([])
            elif token != ")":
                lists[-1].append(token)
            elif len(lists) > 1:
                lists[-2].append(lists.pop())
            else:
                self.command = lists.pop()
                yield self.command

    def finish(self) -> None:
        """Raises `ParseError` if the text has ended inside a command."""
        if self.open:
            final = self.open[-1][-1] if self.open[-1] else ""
            what = "a `)`"
            if isinstance(final, str) and final[:1] in ('"', "|") and final.count(final[0]) % 2:
                what = f"the closing {final[0]} of {printable(final[:20])}"
            raise self.located(Mistake(f"the text ends before this command does: {what} is missing"))

    def forget(self) -> None:
        text = "".join(self.pieces)
        self.line += text.count("\n")
        self.column = len(text) - text.rfind("\n") if "\n" in text else self.column + len(text)
        self.pieces, self.tokens, self.cursor = [], 0, (0, 0)

    def located(self, mistake: Mistake) -> ParseError:
        self.pieces = [text := "".join(self.pieces)]
        known, offset = self.cursor
        offset = next(islice(TOKEN.finditer(text, offset), self.first - known, None)).start()
        self.cursor = self.first, offset
        written = (token for token in TOKEN.finditer(text, offset) if token[0][0] != ";")
        offset = next(islice(written, tokens_before(self.command, mistake), None)).start()
        start, end = text.rfind("\n", 0, offset) + 1, text.find("\n", offset)
        shown = " " * (0 if start else self.column - 1) + text[start : end if end >= 0 else None]
        column = offset - start + (1 if start else self.column)
        return ParseError(self.name, self.line + text.count("\n", 0, offset), column, mistake.cause, shown)


def tokens_before(command: Expression, mistake: Mistake) -> int:
    """0 if its place is not in this command."""
    for count, each in enumerate(flattened(command)):
        if each is mistake.within and isinstance(each, list):
            return count if mistake.index is None else count + len(list(flattened(each[: mistake.index]))) - 1
    return 0


def unnested(function: Callable[[Any], Nested[T]], argument: Any) -> T:
    """Runs a recursive function without Python's stack, so that depth has no limit."""
    calls: list[Nested[T]] = [function(argument)]
    result: Any = None
    while calls:
        try:
            calls.append(function(calls[-1].send(result)))
            result = None
        except StopIteration as returned:
            calls.pop()
            result = returned.value
    return result  # type: ignore[no-any-return]


def flattened(expression: Expression) -> Iterator[Expression]:
    """One item for each token. A list stands for its own `(`."""
    pending = [expression]
    while pending:
        yield (each := pending.pop())
        if isinstance(each, list):
            pending += [")", *reversed(each)]


def spelt(expression: Expression) -> str:
    parts, spaced = [], False
    for each in flattened(expression):
        token = "(" if isinstance(each, list) else each
        parts.append(" " + token if spaced and token != ")" else token)
        spaced = token != "("
    return "".join(parts)


def symbol(within: list[Expression], index: int) -> str:
    """The name that stands there, without its bars."""
    token = within[index]
    if isinstance(token, list) or token[0] in '0123456789#:")' or token in RESERVED:
        raise Mistake(f"expected a name, not {printable(spelt(token))}", within, index)
    return str(token[1:-1] if token[0] == "|" else token)


def numeral(within: list[Expression], index: int) -> int:
    token = within[index]
    if isinstance(token, list) or not (token.isascii() and token.isdigit()):
        raise Mistake(f"expected a whole number, not {printable(spelt(token))}", within, index)
    if len(token) > 18:
        raise Mistake(f"{printable(token)} is too large", within, index)
    return int(token)


def quoted(name: str) -> str:
    return name if SIMPLE_SYMBOL.fullmatch(name) and name not in RESERVED else f"|{name}|"
