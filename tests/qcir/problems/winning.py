"""Solves an encoder's formula in this process."""

from circuit.verdict import Want
from engines.pipeline import decide
from engines.settings import Settings


def win(formula, *_):
    """The outermost move of a true formula, and None for a false one."""
    verdict = decide(formula, "expansion", Settings(want=Want.MOVE)).verdict
    return (verdict.move(formula) or {}) if verdict.value else None
