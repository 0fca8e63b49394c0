"""A history of removals: the fit of a case to it, and the back-test of a plan on it."""
