"""The solver that `Formula.evaluate` is handed, for the quantifiers that are left once values are put in."""

from collections.abc import Callable

decide: Callable[[object], bool]  # set by the package as it is imported
