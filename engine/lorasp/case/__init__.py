"""The case: its tables, their checks, and the arrays the calculations read."""
