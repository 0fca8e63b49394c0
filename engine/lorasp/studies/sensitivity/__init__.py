"""Sensitivity: the case solved again with one input scaled at a time."""
