"""Transformations. Each gives a `Reduction`: a problem in the same DAG, and the way back.

That is the very same problem if nothing was found. `effort` multiplies a transformation's budgets.
"""
