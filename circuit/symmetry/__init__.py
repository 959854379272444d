"""Finding and breaking the symmetries of a prenex formula."""

from circuit.symmetry.breaking import break_symmetries

__all__ = ["break_symmetries"]
