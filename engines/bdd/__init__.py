"""Binary decision diagrams: quantifier elimination, and game search on a conjunction of them."""
