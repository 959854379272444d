"""Definitions found by their meaning, with a SAT solver, where no pattern shows them."""
