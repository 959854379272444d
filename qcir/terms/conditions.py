"""Warnings for code that uses a comparison as a Python bool where it means a formula.

`==` must have a truth value, or dictionaries and `in` would not work. Python does not tell `__bool__` why it
is asked, so we look at the caller's current instruction. That decides only whether to warn, never a value.
"""

import dis
import os
import sys
import warnings
from collections.abc import Iterator
from itertools import chain, islice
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


def instructions(frame: FrameType, step: int) -> Iterator[tuple[str, int]]:
    """The current operation and its argument, and then those after it (1) or before it (-1)."""
    code, position = frame.f_code.co_code, max(frame.f_lasti, 0)
    while dis.opname[code[position]] == "CACHE":  # in a call, the frame may point into its cache
        position -= 2
    for at in range(position, len(code) if step > 0 else -1, 2 * step):
        if dis.opname[code[at]] not in ("CACHE", "EXTENDED_ARG"):
            yield dis.opname[code[at]], code[at + 1]


def operation(frame: FrameType) -> str:
    return next(instructions(frame, 1))[0]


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
    current, following = (name for name, _ in islice(chain(instructions(frame, 1), [("", 0)]), 2))
    if current.endswith("_OR_POP"):
        return True
    if current != "COMPARE_OP" and ("COPY", 1) in islice(instructions(frame, -1), 1, 2):  # since Python 3.12
        return True
    if "UNARY_NOT" not in (current, following):
        return False
    # pytest rewrites `assert not x == y`, which is a condition, to store the result under such a name.
    later = (each for each in dis.get_instructions(frame.f_code) if each.offset > frame.f_lasti)
    user = next(each for each in later if each.opname not in ("EXTENDED_ARG", "UNARY_NOT"))
    return not user.argrepr.startswith("@")
