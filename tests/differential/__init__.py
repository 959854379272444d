"""`auto` on one and two jobs and every engine, under random options, on problems too large for brute force.

They must agree with each other and with DepQBF, ABC or z3, and their evidence must pass the checker.
"""
