"""Techniques that read a formula as gates, and recovery of gates from clauses."""
