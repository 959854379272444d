"""The quantifier tree, and the ways to move quantifiers in it."""
