"""Moved to `circuit.words.gates`."""

from circuit.words.gates import divide, multiply, shift_left, shift_right, subtract, weighted_sum

__all__ = ["divide", "multiply", "shift_left", "shift_right", "subtract", "weighted_sum"]
