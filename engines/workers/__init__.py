"""Several workers on one formula: first different members, then cube-and-conquer."""
