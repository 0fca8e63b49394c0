"""Local search on any case: a plan that is changed in small moves and re-evaluated only where it changed."""
