"""Studies made of many solves, the simulation, and the generators of test cases."""
