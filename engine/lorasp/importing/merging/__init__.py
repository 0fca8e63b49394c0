"""Putting what was read into a new case or an existing one."""
