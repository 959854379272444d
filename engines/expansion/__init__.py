"""Expansion, guided by counterexamples."""
