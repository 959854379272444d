"""Checkers for strategies and proofs. They import no engine, so they can be trusted alone."""
