"""Uncertain MTBFs: the chance that a plan meets its targets, and how field data narrows the doubt."""
