"""Engines for safety models and safety games."""
