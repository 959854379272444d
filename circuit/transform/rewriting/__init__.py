"""Makes circuits small. `minimize.py` has the entries."""
