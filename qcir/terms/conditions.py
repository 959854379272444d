"""Warnings for code that uses a comparison as a Python bool where it means a formula.

`==` must have a truth value, or dictionaries and `in` would not work. Python does not tell `__bool__` why it
is asked, so we look at the caller's current instruction. That decides only whether to warn, never a value.
"""

import dis
import os
import sys
import warnings
from types import FrameType

API = os.path.dirname(__file__) + os.sep
PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep
NOT_A_BOOL = (
    "this comparison is a formula, but `and`, `or`, `not`, `if` and chained comparisons only ask whether both"
    " sides are the same circuit: combine formulas with &, | and ~, each comparison in parentheses"
)
Place = tuple[int, int]


def caller(ours: str = API) -> tuple[FrameType, int]:
    """The user's frame, and how many of ours lie above it."""
    frame, depth = sys._getframe(1), 0
    while frame.f_back and frame.f_code.co_filename.startswith(ours):
        frame, depth = frame.f_back, depth + 1
    return frame, depth


def warn(message: str) -> None:
    warnings.warn(message, stacklevel=caller(PACKAGE)[1] + 1)


def operation(frame: FrameType, offset: int = 0) -> str:
    code, position = frame.f_code.co_code, frame.f_lasti + 2 * offset
    return dis.opname[code[position]] if 0 <= position < len(code) else ""


def written_comparison() -> bool:
    """Whether the user wrote this `==`, and no container is searching by it."""
    return operation(caller()[0]) == "COMPARE_OP"


def searching_place() -> Place | None:
    """A container compares and asks for the truth value within one instruction: this one."""
    frame = caller()[0]
    return None if operation(frame) == "COMPARE_OP" else (id(frame), frame.f_lasti)


def used_as_operand() -> bool:
    """Whether an `and`, `or` or `not` is asking, whose result is then used as a value."""
    frame = caller()[0]
    if operation(frame).endswith("_OR_POP") or operation(frame, -1) == "COPY":  # the latter since Python 3.12
        return True
    if "UNARY_NOT" not in (operation(frame), operation(frame, 1)):
        return False
    # pytest rewrites `assert not x == y`, which is a condition, to store the result under such a name.
    later = (each for each in dis.get_instructions(frame.f_code) if each.offset > frame.f_lasti)
    return not next(each for each in later if each.opname != "EXTENDED_ARG").argrepr.startswith("@")
