"""How bad input is reported, and how names are kept from breaking a line of output."""

import re

SHOWN = 100  # characters of a line or a name
EMPTY = "the file is empty"


def printable(text: str) -> str:
    """The text shortened, with control characters escaped, so that it is safe on a terminal."""
    if len(text) > SHOWN:
        text = text[:SHOWN] + "..."
    return escaped(text)


def escaped(text: str) -> str:
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def as_token(name: str) -> str:
    """A name as one word of an answer, which no other name, sign or value can be taken for."""
    if name.isalnum():
        return name
    return escaped(re.sub(r"\A-|[ =]|\\(?=[xuUnrt])", lambda found: f"\\x{ord(found[0]):02x}", name))


class ParseError(ValueError):
    """Bad input. Reads `FILE:LINE:COLUMN: cause`, then shows the line if there is one to show.

    >>> import qcir
    >>> try:
    ...     qcir.loads("output(g)\\ng = nand(x)")
    ... except qcir.ParseError as error:
    ...     print(error.file, error.line, error.column)
    <string> 2 5
    """

    def __init__(self, file: str, line: int, column: int, cause: str, text: str = "") -> None:
        super().__init__(file, line, column, cause, text)
        self.file, self.line, self.column, self.cause, self.text = file, line, column, cause, text

    def __str__(self) -> str:
        head = f"{escaped(self.file)}:{self.line}:{self.column}: {escaped(self.cause)}"
        if not self.text.strip():
            return head
        text = self.text.replace("\t", " ")
        start = max(0, self.column - 1 - SHOWN // 2) if len(text) > SHOWN else 0
        before = escaped(text[start : self.column - 1])
        return f"{head}\n  {printable(text[start:])}\n  {' ' * len(before)}^"
