"""A plan under the compiled moves of the local search, with the prices that guide them. It knows of no run."""
