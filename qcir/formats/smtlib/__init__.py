"""Reads SMT-LIB 2.6 over Bool and bit-vectors: text to expressions, these to terms, commands to a problem."""
