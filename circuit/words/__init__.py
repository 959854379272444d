"""Bit-vector terms, what can be done to them, and their gates."""
