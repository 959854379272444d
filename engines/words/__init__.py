"""Engines for problems on words."""
