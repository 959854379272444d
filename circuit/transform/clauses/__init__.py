"""Techniques that work on a formula as clauses."""
