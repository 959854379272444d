"""Steps on a relation. Each chooses functions for some outputs, and keeps the inputs that have an answer."""
