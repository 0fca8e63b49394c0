"""Backorders, the evaluation of a plan, and stocking for fixed decisions."""
