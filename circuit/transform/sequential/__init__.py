"""Transformations of safety models and games. Each result is in the same DAG as its input."""
