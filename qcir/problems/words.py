"""Moved to `circuit.words.gates`."""

from circuit.words.gates import Word, add, at_least, below, choose, constant, equal, fresh, less, select

__all__ = ["Word", "add", "at_least", "below", "choose", "constant", "equal", "fresh", "less", "select"]
