"""Any name as the rest of a line, in which a control character, or a blank at either end, is like `\\x0a`."""

import re


def escaped(name: str) -> str:
    return re.sub(
        r"[\x00-\x1f\x7f]|\A | \Z|\\(?=x[0-9a-f]{2})", lambda found: f"\\x{ord(found[0]):02x}", name
    )


def unescaped(symbol: str) -> str:
    return re.sub(r"\\x([01][0-9a-f]|20|5c|7f)", lambda found: chr(int(found[1], 16)), symbol)
