"""From gates to clauses, and the one adapter for SAT solvers."""
