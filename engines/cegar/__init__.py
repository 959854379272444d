"""The refinement loop on the quantifier tree, which the engines `selection` and `expansion` both run."""
