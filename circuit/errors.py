"""Refusals that reach the user as a message."""

from collections.abc import Iterable


class TooLarge(Exception):
    """A transformation would pass a limit on size.

    >>> import qcir
    >>> qcir.count_true(qcir.variables("x y")) << 2**40
    Traceback (most recent call last):
    circuit.errors.TooLarge: a word with no stated width cannot grow by 1099511627776 bits
    """


class Unsupported(ValueError):
    """An engine cannot take this formula, or these options do not go together.

    >>> import qcir
    >>> qcir.solve(True, jobs=0)
    Traceback (most recent call last):
    circuit.errors.Unsupported: jobs is a positive number, not 0
    """


def suggestion(word: str, names: Iterable[str]) -> str:
    """Words to append to a refusal, which offer the name nearest to a mistyped one. Empty if none is near.

    A word with no dot is compared with what follows a name's dot. The first of equal names wins.
    """
    from difflib import get_close_matches

    known: dict[str, str] = {}
    for name in names:
        known.setdefault(name.lower() if "." in word else name.lower().rpartition(".")[2], name)
    longer = [name for name in known if len(word.lstrip("-")) > 2 and name.startswith(word.lower())]
    near = get_close_matches(word.lower(), longer or known, 1, 0 if longer else 0.7)
    return f"; did you mean {known[near[0]]}?" if near else ""
