"""Skolem functions for a relation that need not have an answer for every input."""
