"""Finding and breaking the symmetries of a prenex formula."""
