"""The order in which the moves are tried, for cases that are not separable."""
